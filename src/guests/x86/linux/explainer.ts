// Tells a person where a program is: the source line, the instruction with its registers, and the call that led there.

import { Gpr } from '../../../../assembly/guests/x86/state.js';
import { showLine } from '../../../asm/origin.js';
import type { AssembledProgram, SourceLine } from '../../../asm/program.js';
import { Rights } from '../../../machine/guest-memory.js';
import type { Whereabouts } from '../../../machine/guest.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { nameAddress, nameFunction } from '../../../os/linux/symbols.js';
import { instructionAt } from '../causes.js';
import type { X86Cpu } from '../cpu.js';
import { callIntoLibrary, type LibraryCall } from '../libc/caller.js';
import type { X86Options } from '../options.js';
import { registersOf } from '../registers.js';
import type { X86Port } from './port.js';

const MAX_SEARCHED_WORDS = 64;
const WILD_RETURN =
  'ret may have taken that address from the stack: a function must pop all that it pushes, and _start cannot return';

const REGISTER_NAME = /\b(?:[re]?(?:[abcd]x|[sd]i|[sb]p)|[abcd][lh]|r\d+[bwd]?)\b/g;

/** What is known of a program that came from the assembler. */
export interface ProgramSource {
  assembled: AssembledProgram;
  /** The addresses of the built-in library's code. */
  library: { start: number; end: number } | undefined;
}

export class Explainer {
  private readonly cpu: X86Cpu;

  constructor(
    private readonly port: X86Port,
    private readonly process: LinuxProcess,
    private readonly syntax: X86Options['syntax'],
    private readonly source?: ProgramSource,
  ) {
    this.cpu = port.cpu;
  }

  whereabouts(): Whereabouts {
    const { cpu } = this;
    const instruction = instructionAt(cpu, this.syntax);
    const call = this.libraryCall();
    const isAstray = !((this.process.memory.rightsAt(cpu.processor.pc) ?? Rights.None) & Rights.Execute);
    const line = isAstray
      ? this.unfinishedCall()
      : this.source?.assembled.lineAt(call ? call.returnAddress - 1 : cpu.processor.pc);
    const details = line ? showLine(line) : [];
    if (isAstray && line) details.push('this line made the last call that has not returned');
    if (isAstray && this.stackWord(-1) === cpu.processor.pc) details.push(WILD_RETURN);
    if (call && line)
      details.push(`in the C library's ${nameFunction(this.process, call.inside)}, which this line called`);
    if (instruction) details.push(`at ${nameAddress(this.process, instruction.address)}: ${instruction.text}`);
    if (instruction) details.push(...this.showRegisters(instruction.text));
    const caller = call ? undefined : this.returnAddress();
    if (caller !== undefined) details.push(`the stack may return to ${nameAddress(this.process, caller)}`);
    return { ...(line && { file: line.file, line: line.line }), details };
  }

  /** A line with the general registers that an instruction names, or none. */
  private showRegisters(text: string): string[] {
    const registers = registersOf(this.cpu);
    const shown = [...new Set(text.match(REGISTER_NAME))].flatMap((name) => {
      const value = registers.get(name)?.get();
      return value === undefined ? [] : `${name} = 0x${value.toString(16)}`;
    });
    return shown.length > 0 ? [`with ${shown.join(', ')}`] : [];
  }

  private libraryCall(): LibraryCall | undefined {
    const library = this.source?.library;
    if (library === undefined) return undefined;
    const { processor, gpr } = this.cpu;
    const { wordSize } = this.process.abi;
    return callIntoLibrary(library, {
      pc: processor.pc,
      stackPointer: this.port.stackPointer,
      framePointer: Number(gpr[Gpr.Bp]),
      wordSize,
      codeAt: (address, length) => processor.memory.peek(address, length),
      wordAt: (address) => this.wordAt(address),
    });
  }

  /** After a call through a bad pointer, or in a function that keeps no frame, this is the only trace of the caller. */
  private returnAddress(): number | undefined {
    const address = this.stackWord(0);
    const rights = (address !== undefined && this.process.memory.rightsAt(address)) || Rights.None;
    return rights & Rights.Execute && !(rights & Rights.Write) ? address : undefined;
  }

  /** No engine records where a wild jump came from, but the stack may still hold the way back to a call. */
  private unfinishedCall(): SourceLine | undefined {
    for (let index = 0, word; index < MAX_SEARCHED_WORDS && (word = this.stackWord(index)) !== undefined; index++) {
      const line = this.source?.assembled.lineAt(word - 1);
      if (line && /\bcall[lq]?\b/i.test(line.text)) return line;
    }
    return undefined;
  }

  /** Counted from the stack pointer. Undefined where there is no stack. */
  private stackWord(index: number): number | undefined {
    return this.wordAt(this.port.stackPointer + index * this.process.abi.wordSize);
  }

  private wordAt(address: number): number | undefined {
    const { user, abi } = this.process;
    if (address < 0 || user.writableLength(address, abi.wordSize) < abi.wordSize) return undefined;
    return Number(user.readIntegers(address, 1)[0]);
  }
}
