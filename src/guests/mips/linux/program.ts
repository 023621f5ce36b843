import { Setting } from '../../../../assembly/guests/mips/state.js';
import { RejectedError } from '../../../machine/errors.js';
import type { Program, System } from '../../../machine/guest.js';
import type { Processor } from '../../../machine/processor.js';
import { parseElf, type ElfFile } from '../../../os/elf/elf.js';
import type { Environment } from '../../../os/environment.js';
import { LinuxProcess } from '../../../os/linux/process.js';
import { disassembleRange } from '../code-lines.js';
import { MipsCpu } from '../cpu.js';
import { WINDOW_SIZE } from '../simulator/memory-map.js';
import { o32Abi } from './abi.js';
import { O32Port } from './port.js';
import { MipsLinuxSystem } from './system.js';

const PT_MIPS_ABIFLAGS = 0x70000003;
const FP_ABI_OFFSET = 7;
/** The floating-point conventions that need 64-bit registers: FP64 and FP64A. */
const WIDE_FP_ABIS = [6, 7];

/** Bits of `e_flags` that ask for what a MIPS32 release 2 processor does not have. */
const UNSUPPORTED: [mask: number, value: number, what: string][] = [
  [0x20, 0x20, 'the n32 ABI'],
  [0x400, 0x400, 'IEEE 754-2008 NaNs'],
  [0x02000000, 0x02000000, 'microMIPS'],
  [0x04000000, 0x04000000, 'MIPS16'],
  [0xf0000000, 0x90000000, 'MIPS32 release 6'],
  [0xf0000000, 0xa0000000, 'MIPS64 release 6'],
];

/** A Linux o32 executable. */
export class LinuxProgram implements Program {
  // The simulators' size, so that a batch of both kinds can reuse one memory.
  readonly windowSize = WINDOW_SIZE;
  private readonly elf: ElfFile;

  constructor(private readonly bytes: Uint8Array) {
    const elf = (this.elf = parseElf(bytes));
    elf.checkRunnable(o32Abi(elf.bigEndian));
    const needs = UNSUPPORTED.find(([mask, value]) => (elf.flags & mask) >>> 0 === value)?.[2];
    if (needs)
      throw new RejectedError('foreign-elf', `the program needs ${needs}: build it for MIPS32 release 2 and o32`);
  }

  image(): Uint8Array {
    return this.bytes;
  }

  identity(): Uint8Array[] {
    return [this.bytes];
  }

  listing(): Iterable<string> {
    return this.disassembly();
  }

  *disassembly(): Iterable<string> {
    const labelAt = (address: number): string | undefined => {
      const symbol = this.elf.symbolAt(address);
      return symbol?.offset === 0 ? symbol.name : undefined;
    };
    for (const range of this.elf.code()) yield* disassembleRange(range, this.elf.bigEndian, labelAt);
  }

  start(processor: Processor, environment: Environment): System {
    const { elf } = this;
    const abiFlags = elf.findHeader(PT_MIPS_ABIFLAGS);
    const wide = abiFlags !== undefined && WIDE_FP_ABIS.includes(elf.bytesOf(abiFlags)[FP_ABI_OFFSET]);
    const settings =
      Setting.DelayedBranches | (elf.bigEndian ? Setting.BigEndian : 0) | (wide ? Setting.WideFloatRegisters : 0);
    const port = new O32Port(new MipsCpu(processor, settings));
    return new MipsLinuxSystem(port, new LinuxProcess(elf, processor.memory, environment, o32Abi(elf.bigEndian), port));
  }
}
