import { formatListing } from '../../../asm/listing.js';
import type { AssembledProgram } from '../../../asm/program.js';
import { RejectedError } from '../../../machine/errors.js';
import type { Program, System } from '../../../machine/guest.js';
import { disassemble, hexBytes, MAX_INSTRUCTION_LENGTH } from '../disassembler.js';
import { formatExecutable, parseExecutable, type DosExecutable } from './dos/executable.js';
import { hasBootSignature, pcFormatOf } from './formats.js';
import type { PcOptions } from './options.js';

export type { DosExecutable };

/** What an assembler knows of a program. Addresses are those that its labels have. */
export interface PcSource extends AssembledProgram {
  /** The mode that an instruction which starts at the address was assembled for; undefined for data. */
  bitsAt?(address: number): 16 | 32 | 64 | undefined;
}

export type Medium = { format: 'disk' | 'com' | 'multiboot' } | { format: 'exe'; executable: DosExecutable };

const COM_ORIGIN = 0x100;

/** A boot disk, a `.com` or MZ `.exe` file, or a Multiboot kernel. Anything else is taken for a disk. */
export function pcProgramOfFile(name: string, bytes: Uint8Array, options: PcOptions): Program {
  const format = pcFormatOf(name, bytes) ?? 'disk';
  return new PcProgram(bytes, format === 'exe' ? { format, executable: parseExecutable(bytes) } : { format }, options);
}

/** Flat bytes, or a linked ELF kernel, from an assembler. With an origin of 100h and no boot signature they are a `.com`. */
export function pcProgramOfSource(bytes: Uint8Array, options: PcOptions, source: PcSource): Program {
  const isCom = source.segments.at(0)?.address === COM_ORIGIN && !hasBootSignature(bytes);
  const format = isCom ? 'com' : pcFormatOf('', bytes) === 'multiboot' ? 'multiboot' : 'disk';
  return new PcProgram(bytes, { format }, options, source);
}

/** The addresses of `source` are offsets in the load module. */
export function pcProgramOfDos(executable: DosExecutable, options: PcOptions, source?: PcSource): Program {
  return new PcProgram(formatExecutable(executable), { format: 'exe', executable }, options, source);
}

class PcProgram implements Program {
  readonly windowSize: number;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly medium: Medium,
    private readonly options: PcOptions,
    readonly assembled?: PcSource,
  ) {
    this.windowSize = options.ramMiB << 20;
  }

  image(): Uint8Array {
    return this.bytes;
  }

  identity(): Uint8Array[] {
    return [this.bytes];
  }

  listing(): Iterable<string> {
    const { assembled } = this;
    if (!assembled) return this.disassembly();
    return formatListing(assembled, ({ address, bytes }, offset) => {
      const bits = assembled.bitsAt?.(address + offset);
      if (!bits) return undefined;
      const code = bytes.subarray(offset, offset + MAX_INSTRUCTION_LENGTH);
      const [first] = disassemble(code, address + offset, bits, this.options.syntax ?? 'nasm');
      return { length: first.bytes.length, code: hexBytes(first.bytes), text: first.text };
    });
  }

  *disassembly(): Iterable<string> {
    const code = this.medium.format === 'exe' ? this.medium.executable.bytes : this.bytes;
    for (const { text } of disassemble(code, 0, 16, this.options.syntax ?? 'nasm')) yield text;
  }

  start(): System {
    throw new RejectedError('not-executable', 'the PC cannot run programs yet');
  }
}
