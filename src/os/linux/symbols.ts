import { printable } from '../../asm/excerpt.js';
import { RejectedError, hex32 } from '../../machine/errors.js';
import { type SymbolOffset, parseElf } from '../elf/elf.js';
import { readWholeFile } from '../files/file-system.js';
import { baseName } from '../files/path.js';
import { SystemError } from '../system-error.js';
import { MAX_LIBRARY_BYTES } from './loader.js';
import type { LinuxProcess } from './process.js';

/** Such as `0x00401007, main+0x7`, or `0x9b7e1f00, strlen+0x10 in libc.so.6`. */
export function nameAddress(process: LinuxProcess, address: number): string {
  const { elf, bias } = process.program;
  const origin = process.space.originOf(address);
  const symbol = origin ? symbolInFile(process, origin.path, origin.offset) : elf.symbolAt(address - bias);
  const library = origin && printable(baseName(origin.path));
  if (!symbol) return origin ? `${hex32(address)}, ${library}+0x${origin.offset.toString(16)}` : hex32(address);
  return `${hex32(address)}, ${symbol.name}+0x${symbol.offset.toString(16)}${library ? ` in ${library}` : ''}`;
}

/** A library is read again only for a message, so a run pays nothing for its symbols. */
function symbolInFile({ environment }: LinuxProcess, path: string, at: number): SymbolOffset | undefined {
  try {
    const elf = parseElf(readWholeFile(environment.files, path, MAX_LIBRARY_BYTES));
    const segment = elf.segments.find(({ offset, fileSize }) => at >= offset && at < offset + fileSize);
    return segment && elf.symbolAt(segment.address + at - segment.offset);
  } catch (error) {
    if (error instanceof SystemError || error instanceof RejectedError) return undefined;
    throw error;
  }
}
