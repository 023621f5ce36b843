import { printable } from '../../../asm/excerpt.js';
import { RejectedError } from '../../../machine/errors.js';
import type { Program, System } from '../../../machine/guest.js';
import type { Processor } from '../../../machine/processor.js';
import { type ElfFile, isElf, parseElf } from '../../../os/elf/elf.js';
import { wrapCode } from '../../../os/elf/wrap-code.js';
import type { Environment } from '../../../os/environment.js';
import type { LinuxAbi } from '../../../os/linux/abi.js';
import { LinuxProcess } from '../../../os/linux/process.js';
import { X86Cpu } from '../cpu.js';
import { disassemble, disassemblyLine } from '../disassembler.js';
import type { Bits, X86Options } from '../options.js';
import { I386, WINDOW_SIZE, X86_64 } from './abi.js';
import type { ProgramSource } from './explainer.js';
import { X86Port } from './port.js';
import { X86LinuxSystem } from './system.js';

/** Where GNU ld puts `.text`, and so where raw code goes. */
const TEXT_ADDRESS = { 32: 0x804_9000, 64: 0x40_1000 };

/** A Linux executable for x86-64 or i386, or raw code to be run as one. */
export class LinuxProgram implements Program {
  readonly windowSize = WINDOW_SIZE;
  private readonly elf: ElfFile;
  private readonly abi: LinuxAbi;
  private readonly bits: Bits;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly options: X86Options,
    private readonly source?: ProgramSource,
  ) {
    if (bytes.length === 0) throw new RejectedError('empty-program', 'the program has no code');
    const given = isElf(bytes) ? parseElf(bytes) : undefined;
    const bits = given ? (given.machine === I386.machine ? 32 : 64) : (options.bits ?? 64);
    if (bits === 16) throw LinuxProgram.not16Bit();
    this.bits = bits;
    this.abi = this.bits === 32 ? I386 : X86_64;
    this.elf = given ?? parseElf(wrapCode(this.abi, TEXT_ADDRESS[this.bits], bytes));
    this.elf.checkRunnable(this.abi);
  }

  static not16Bit(): RejectedError {
    return new RejectedError('bad-option', 'Linux runs no 16-bit programs: set bits to 32 or 64, or machine to pc');
  }

  image(): Uint8Array {
    return this.bytes;
  }

  identity(): Uint8Array[] {
    return [this.bytes, Uint8Array.of(this.bits)];
  }

  listing(): Iterable<string> {
    return this.disassembly();
  }

  *disassembly(): Iterable<string> {
    const { syntax } = this.options;

    for (const range of this.elf.code()) {
      for (const instruction of disassemble(range.bytes, range.address, this.bits, syntax)) {
        const symbol = this.elf.symbolAt(instruction.address);
        if (symbol?.offset === 0) yield printable(`${symbol.name}:`);
        yield disassemblyLine(instruction, syntax);
      }
    }
  }

  start(processor: Processor, environment: Environment): System {
    const port = new X86Port(new X86Cpu(processor, this.bits));
    const process = new LinuxProcess(this.elf, processor.memory, environment, this.abi, port);
    return new X86LinuxSystem(port, process, this.options.syntax, this.source);
  }
}
