// Where the guest is, for a person.

import { Gpr, Segment } from '../../../../assembly/guests/x86/state.js';
import { printable } from '../../../asm/excerpt.js';
import { showLine } from '../../../asm/origin.js';
import type { SourceLine } from '../../../asm/program.js';
import type { InstructionPlace, Whereabouts } from '../../../machine/guest.js';
import { toHex } from '../../../machine/integer-text.js';
import { formatReport } from '../../../machine/report.js';
import type { ElfFile } from '../../../os/elf/elf.js';
import { vectorAt } from './bios/rom.js';
import { hex } from './numbers.js';
import type { PcOptions } from './options.js';
import type { PcCpu } from './processor/index.js';
import type { SourceMap } from './source-map.js';

const INT = 0xcd;

interface Place {
  selector: number;
  offset: bigint;
  linear: bigint;
}

export class Explainer {
  constructor(
    private readonly cpu: PcCpu,
    private readonly sources: SourceMap,
    private readonly syntax: NonNullable<PcOptions['syntax']>,
    private readonly elf?: ElfFile,
  ) {}

  whereabouts(): Whereabouts {
    const { cpu } = this;
    const vector = vectorAt(Number(cpu.linearPc));
    const instruction = vector === undefined ? cpu.instructionAtPc(this.syntax) : undefined;
    const place = this.placeOfProgram(cpu.linearPc);
    const line = this.lineOf(place, instruction?.bytes.length);
    const what = vector === undefined ? instruction?.text : `interrupt ${hex(vector)}, which the BIOS is serving`;
    const details = [
      ...(line ? showLine(line) : []),
      `at ${this.describe(place)}, in ${cpu.mode} mode${what ? `: ${what}` : ', where there is no memory'}`,
    ];
    return { pc: toHex(cpu.linearPc), ...(line && { file: line.file, line: line.line }), details };
  }

  instructionAtPc(): InstructionPlace | undefined {
    const { cpu } = this;
    const instruction = cpu.instructionAtPc(this.syntax);
    if (!instruction) return undefined;
    const found = this.find(this.placeAt(cpu.linearPc), instruction.bytes.length);
    const isInBios = vectorAt(Number(cpu.linearPc)) !== undefined;
    const symbol = isInBios ? 'the BIOS' : this.elf?.symbolAt(Number(cpu.linearPc))?.name;
    return { text: instruction.text, ...found, symbol };
  }

  /** About the instruction whose linear address has these low 32 bits. */
  warning(message: string, address: number): string {
    const { linearPc } = this.cpu;
    const place = this.placeOfProgram(linearPc - BigInt.asUintN(32, linearPc) + BigInt(address));
    const line = this.lineOf(place);
    return formatReport('warning', line ? { ...line, message } : { message: `at ${this.describe(place)}: ${message}` });
  }

  private placeAt(linear: bigint): Place {
    const { cpu } = this;
    return { selector: cpu.selectors[Segment.Cs], offset: BigInt.asUintN(64, cpu.rip + linear - cpu.linearPc), linear };
  }

  /** In a handler of the BIOS, that is the `int` which called it, or the instruction that it will return to. */
  private placeOfProgram(linear: bigint): Place {
    const { cpu } = this;
    const vector = vectorAt(Number(linear));
    const frame = cpu.peekLinear(cpu.segmentBases[Segment.Ss] + BigInt(cpu.read(Gpr.Sp, 2)), 4);
    if (vector === undefined || cpu.codeBits !== 16 || frame.length < 4) return this.placeAt(linear);
    const [offset, selector] = [frame[0] | (frame[1] << 8), frame[2] | (frame[3] << 8)];
    const before = offset < 2 ? [] : cpu.peekLinear(BigInt(16 * selector + offset - 2), 2);
    const start = before[0] === INT && before[1] === vector ? offset - 2 : offset;
    return { selector, offset: BigInt(start), linear: BigInt(16 * selector + start) };
  }

  private find({ linear, offset }: Place, length: number): ReturnType<SourceMap['find']> {
    const physical = this.cpu.physicalAddress(linear);
    if (physical === undefined) return undefined;
    return this.sources.find([Number(linear), physical, Number(offset)], this.cpu.peekLinear(linear, length));
  }

  private lineOf(place: Place, length = 1): SourceLine | undefined {
    return this.find(place, length)?.line;
  }

  private describe({ selector, offset, linear }: Place): string {
    const digits = (value: number | bigint, count: number): string => value.toString(16).padStart(count, '0');
    const symbol = this.elf?.symbolAt(Number(linear));
    const name = symbol ? printable(` <${symbol.name}${symbol.offset ? `+${toHex(symbol.offset)}` : ''}>`) : '';
    return `${digits(selector, 4)}:${digits(offset, this.cpu.codeBits === 16 ? 4 : 8)}${name}`;
  }
}
