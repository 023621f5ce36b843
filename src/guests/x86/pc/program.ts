import { formatListing } from '../../../asm/listing.js';
import type { AssembledProgram } from '../../../asm/program.js';
import { counted } from '../../../asm/wording.js';
import { RejectedError } from '../../../machine/errors.js';
import type { Contents, Program, System } from '../../../machine/guest.js';
import type { Processor } from '../../../machine/processor.js';
import { hexBytes } from '../../../os/bytes.js';
import type { Environment } from '../../../os/environment.js';
import { MAX_INSTRUCTION_LENGTH, disassemble, disassemblyLine } from '../disassembler.js';
import { BOOT_ADDRESS } from './bios/bios.js';
import { PARAGRAPH, formatExecutable, parseExecutable, type DosExecutable } from './dos/executable.js';
import { MODULE_SEGMENT, PSP_BYTES, PSP_SEGMENT, executableOfCom } from './dos/loader.js';
import { SIGNATURE_OFFSET, hasBootSignature, pcFormatOf } from './formats.js';
import { parseKernel } from './multiboot/kernel.js';
import type { PcOptions } from './options.js';
import { WINDOW_SIZE } from './processor/index.js';
import { moved } from './source-map.js';
import { PcSystem, type Software } from './system.js';

export type { DosExecutable };

/** What an assembler knows of a program. Addresses are those that its labels have. */
export interface PcSource extends AssembledProgram {
  /** The mode that an instruction which starts at the address was assembled for; undefined for data. */
  bitsAt?(address: number): 16 | 32 | 64 | undefined;
}

type Medium = { format: 'disk' | 'com' | 'multiboot' } | { format: 'exe'; executable: DosExecutable };

/** A boot disk, a `.com` or MZ `.exe` file, or a Multiboot kernel. Anything else is taken for a disk. */
export function pcProgramOfFile(name: string, bytes: Uint8Array, options: PcOptions): Program {
  const format = pcFormatOf(name, bytes) ?? 'disk';
  return new PcProgram(bytes, format === 'exe' ? { format, executable: parseExecutable(bytes) } : { format }, options);
}

/** Flat bytes, or a linked ELF kernel, from an assembler. With an origin of 100h and no boot signature they are a `.com`. */
export function pcProgramOfSource(bytes: Uint8Array, options: PcOptions, source: PcSource): Program {
  const isCom = source.segments.at(0)?.address === PSP_BYTES && !hasBootSignature(bytes);
  const format = isCom ? 'com' : pcFormatOf('', bytes) === 'multiboot' ? 'multiboot' : 'disk';
  return new PcProgram(bytes, { format }, options, source);
}

/** The addresses of `source` are offsets in the load module. */
export function pcProgramOfDos(executable: DosExecutable, options: PcOptions, source?: PcSource): Program {
  return new PcProgram(formatExecutable(executable), { format: 'exe', executable }, options, source);
}

class PcProgram implements Program {
  readonly windowSize = WINDOW_SIZE;
  /** At the linear addresses where it first runs. */
  readonly assembled?: AssembledProgram;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly medium: Medium,
    private readonly options: PcOptions,
    private readonly source?: PcSource,
  ) {
    const isAtZero = source?.segments.at(0)?.address === 0;
    const segments = {
      disk: isAtZero ? BOOT_ADDRESS / PARAGRAPH : 0,
      com: PSP_SEGMENT,
      exe: MODULE_SEGMENT,
      multiboot: 0,
    };
    this.assembled = source && moved(source, segments[medium.format] * PARAGRAPH);
  }

  image(): Uint8Array {
    return this.bytes;
  }

  identity(): Uint8Array[] {
    return [this.bytes];
  }

  listing(): Iterable<string> {
    const { source } = this;
    if (!source) return this.disassembly();
    return formatListing(source, ({ address, bytes }, offset) => {
      const bits = source.bitsAt?.(address + offset);
      if (!bits) return undefined;
      const code = bytes.subarray(offset, offset + MAX_INSTRUCTION_LENGTH);
      const [first] = disassemble(code, address + offset, bits, this.options.syntax ?? 'nasm');
      return { length: first.bytes.length, code: hexBytes(first.bytes), text: first.text };
    });
  }

  *disassembly(): Iterable<string> {
    const { syntax = 'nasm' } = this.options;
    const bits = this.options.bits ?? (this.medium.format === 'multiboot' ? 32 : 16);
    for (const range of this.code()) {
      for (const instruction of disassemble(range.bytes, range.address, bits, syntax))
        yield disassemblyLine(instruction, syntax);
    }
  }

  start(processor: Processor, environment: Environment, warn: (message: string) => void): System {
    const software = { ...this.software(), assembled: this.assembled };
    return new PcSystem(processor, environment, this.options, software, warn);
  }

  private code(): Contents[] {
    const { medium, bytes } = this;
    if (medium.format === 'exe') return [{ address: 0, bytes: medium.executable.bytes }];
    if (medium.format === 'com') return [{ address: PSP_BYTES, bytes }];
    if (medium.format === 'disk')
      return [{ address: BOOT_ADDRESS, bytes: bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1) }];
    const { elf, pieces } = parseKernel(bytes);
    return elf?.code() ?? pieces;
  }

  private software(): Software {
    const { medium, bytes } = this;
    if (medium.format === 'exe') return { executable: medium.executable };
    if (medium.format === 'com') return { executable: executableOfCom(bytes) };
    if (medium.format === 'multiboot') return { kernel: parseKernel(bytes) };
    if (hasBootSignature(bytes)) return { disk: bytes };
    throw new RejectedError('no-boot-signature', `the disk has no boot signature: ${describeSignature(bytes)}`);
  }
}

function describeSignature(bytes: Uint8Array): string {
  const expected = `bytes ${SIGNATURE_OFFSET} and ${SIGNATURE_OFFSET + 1} must be 55 aa`;
  const found = bytes.subarray(SIGNATURE_OFFSET, SIGNATURE_OFFSET + 2);
  if (found.length < 2) return `${expected}, but it has only ${counted(bytes.length, 'byte')}`;
  return `${expected} (the word AA55h), but they are ${hexBytes(found)}`;
}
