import { printable } from '../../asm/excerpt.js';
import { RejectedError, hex32 } from '../../machine/errors.js';
import { type ElfFile, type SymbolOffset, parseElf } from '../elf/elf.js';
import { readWholeFile } from '../files/file-system.js';
import { baseName } from '../files/path.js';
import { SystemError } from '../system-error.js';
import { MAX_LIBRARY_BYTES } from './loader.js';
import type { LinuxProcess } from './process.js';

interface Place {
  symbol?: SymbolOffset;
  library?: { name: string; offset: number };
}

/** A library is read again only for a message or a profile, so a run pays nothing for its symbols. */
const libraries = new WeakMap<LinuxProcess, Map<string, ElfFile | undefined>>();

/** Such as `0x00401007, main+0x7`, or `0x9b7e1f00, strlen+0x10 in libc.so.6`. */
export function nameAddress(process: LinuxProcess, address: number): string {
  const { symbol, library } = placeOf(process, address);
  if (!symbol) return library ? `${hex32(address)}, ${library.name}+0x${library.offset.toString(16)}` : hex32(address);
  return `${hex32(address)}, ${symbol.name}+0x${symbol.offset.toString(16)}${library ? ` in ${library.name}` : ''}`;
}

/** Such as `main`, or `strlen in libc.so.6`. */
export function nameFunction(process: LinuxProcess, address: number): string | undefined {
  const { symbol, library } = placeOf(process, address);
  return library ? `${symbol?.name ?? '(unnamed)'} in ${library.name}` : symbol?.name;
}

export function placeOf(process: LinuxProcess, address: number): Place {
  const origin = process.space.originOf(address);
  if (!origin) return { symbol: process.program.elf.symbolAt(address - process.program.bias) };
  const { path, offset: at } = origin;
  const elf = libraryAt(process, path);
  const segment = elf?.segments.find(({ offset, fileSize }) => at >= offset && at < offset + fileSize);
  return {
    symbol: segment && elf!.symbolAt(segment.address + at - segment.offset),
    library: { name: printable(baseName(path)), offset: at },
  };
}

function libraryAt(process: LinuxProcess, path: string): ElfFile | undefined {
  if (!libraries.has(process)) libraries.set(process, new Map());
  const known = libraries.get(process)!;
  try {
    if (!known.has(path)) known.set(path, parseElf(readWholeFile(process.environment.files, path, MAX_LIBRARY_BYTES)));
  } catch (error) {
    if (!(error instanceof SystemError || error instanceof RejectedError)) throw error;
    known.set(path, undefined);
  }
  return known.get(path);
}
