import { formatListing } from '../../../asm/listing.js';
import type { AssembledProgram } from '../../../asm/program.js';
import { RejectedError } from '../../../machine/errors.js';
import type { OutputFile, Program, ProgramFile, System } from '../../../machine/guest.js';
import type { Processor } from '../../../machine/processor.js';
import { hexBytes } from '../../../os/bytes.js';
import { isElf } from '../../../os/elf/elf.js';
import type { Environment } from '../../../os/environment.js';
import type { ElfProgram, FlatProgram } from '../assembler/link/index.js';
import { MAX_INSTRUCTION_LENGTH, disassemble } from '../disassembler.js';
import type { X86Options } from '../options.js';
import { WINDOW_SIZE } from './abi.js';
import { LinuxProgram } from './program.js';

/** Bytes of machine code that a listing leaves room for. */
const LISTED_BYTES = 7;

const STARTS_IN_16_BITS =
  'this is 16-bit code, but it runs on Linux: a boot sector needs dw 0xaa55 at offset 510, and a DOS program org 100h';

/** A Linux program from the assembler. Whether it can run is asked only when it starts, so that anything assembles. */
export class LinuxSourceProgram implements Program {
  readonly windowSize = WINDOW_SIZE;
  readonly assembled: AssembledProgram;
  private executable: LinuxProgram | undefined;

  constructor(
    private readonly linked: FlatProgram | ElfProgram,
    /** Its code has the addresses of the C library's functions in it. */
    readonly sources: readonly ProgramFile[],
    private readonly options: X86Options,
    /** The folder that the source files are named from. */
    private readonly directory: string,
  ) {
    this.assembled = linked.source;
  }

  image(): Uint8Array {
    return this.linked.format === 'elf' ? this.linked.text() : this.linked.bytes;
  }

  identity(): Uint8Array[] {
    return [this.linked.bytes, Uint8Array.of(this.options.bits!)];
  }

  listing(): Iterable<string> {
    return formatListing(this.assembled, ({ address, bytes }, offset) => {
      const instruction = this.instructionAt(address + offset, bytes.subarray(offset));
      if (!instruction) return undefined;
      const code = hexBytes(instruction.bytes).padEnd(3 * LISTED_BYTES - 1);
      return { length: instruction.bytes.length, code, text: instruction.text };
    });
  }

  disassembly(): Iterable<string> {
    if (this.linked.format === 'elf' || isElf(this.linked.bytes)) return this.runnable().disassembly();
    const { bytes, origin, source } = this.linked;
    const bits = source.bitsAt(origin) ?? this.options.bits!;
    return Array.from(disassemble(bytes, origin, bits, this.options.syntax), ({ text }) => `        ${text}`);
  }

  async outputFiles(path: string): Promise<OutputFile[] | undefined> {
    if (this.linked.format === 'bin' || /\.bin$/i.test(path)) return undefined;
    return [{ path, contents: this.linked.withLines(this.directory) }];
  }

  start(processor: Processor, environment: Environment, warn: (message: string) => void): System {
    const executable = this.runnable();
    if (this.linked.format === 'elf' && this.linked.entryWarning) warn(this.linked.entryWarning);
    if (this.linked.format === 'elf' && this.linked.is16Bit) warn(STARTS_IN_16_BITS);
    return executable.start(processor, environment);
  }

  private runnable(): LinuxProgram {
    const { linked, options } = this;
    if (linked.format === 'bin' && !isElf(linked.bytes)) {
      return (this.executable ??= new LinuxProgram(linked.bytes, options));
    }
    if (linked.format === 'elf' && options.bits === 16) throw LinuxProgram.not16Bit();
    if (linked.format === 'elf' && linked.source.segments.length === 0) {
      throw new RejectedError('empty-program', 'the program has no code');
    }
    const library = linked.format === 'elf' ? linked.library : undefined;
    return (this.executable ??= new LinuxProgram(linked.bytes, options, { assembled: this.assembled, library }));
  }

  private instructionAt(address: number, bytes: Uint8Array): { bytes: Uint8Array; text: string } | undefined {
    const bits = this.linked.source.bitsAt(address);
    if (bits === undefined) return undefined;
    const [first] = disassemble(bytes.subarray(0, MAX_INSTRUCTION_LENGTH), address, bits, this.options.syntax);
    return first;
  }
}
