// Tells a person where the guest is: the source line, the instruction, and the registers that it names.

import { Exception, Opcode, OPCODE_SHIFT, Reg, WORD, causeOf } from '../../../assembly/guests/lrvm/architecture.js';
import { showLine } from '../../asm/origin.js';
import type { AssembledProgram } from '../../asm/program.js';
import { hex32 } from '../../machine/errors.js';
import type { InstructionPlace, Whereabouts } from '../../machine/guest.js';
import { toHex } from '../../machine/integer-text.js';
import { isMemory } from './board/catalogue.js';
import type { Motherboard } from './board/motherboard.js';
import type { LrvmCpu } from './cpu.js';
import { disassembleLrvm, wordAt } from './disassembler.js';
import { operandsOf } from './encodings.js';
import { REGISTER_NAMES } from './names.js';

const STACK_OPCODES = [Opcode.Push, Opcode.Pop, Opcode.Call];

export interface ExplainedProgram {
  readonly assembled?: AssembledProgram;
  image(): Uint8Array;
}

export class Explainer {
  constructor(
    private readonly cpu: LrvmCpu,
    private readonly board: Motherboard,
    private readonly program: ExplainedProgram,
  ) {}

  /** For the instruction at the pc. `cause` is that of its exception, if it raised one. */
  whereabouts(userland: boolean, cause?: number): Whereabouts {
    const { bus, imageAddress } = this.board;
    const { pc } = this.cpu.processor;
    const physical = this.physicalAddress(pc, userland);
    if (physical === undefined) return { pc: toHex(pc), details: [`the pc is ${hex32(pc)}`] };

    const offset = physical - (imageAddress ?? Infinity);
    const source = this.program.assembled?.lineAt(offset);
    const details = source ? showLine(source) : [];
    const slot = bus.slotAt(physical);
    if (slot && isMemory(slot.type)) details.push(this.describe(pc, wordAt(bus.peek(physical, WORD), 0), userland));
    else details.push(`the pc is ${hex32(pc)}, ${slot ? `in device ${slot.id}` : 'where the board has nothing'}`);
    if (cause === causeOf(Exception.UnknownOpcode, 0) && offset === this.program.image().length) {
      details.push('the program ran past its end: is a halt missing?');
    }
    return { pc: toHex(pc), ...(source && { file: source.file, line: source.line }), details };
  }

  instructionAtPc(userland: boolean): InstructionPlace | undefined {
    const { bus, imageAddress = 0 } = this.board;
    const physical = this.physicalAddress(this.cpu.processor.pc, userland);
    const slot = physical === undefined ? undefined : bus.slotAt(physical);
    if (physical === undefined || !slot || !isMemory(slot.type)) return undefined;
    const address = physical - imageAddress;
    return {
      text: disassembleLrvm(wordAt(bus.peek(physical, WORD), 0)),
      line: this.program.assembled?.lineAt(address),
      address,
    };
  }

  physicalAddress(pc: number, userland: boolean): number | undefined {
    if (pc % WORD !== 0) return undefined;
    return this.cpu.get(Reg.Mtt) === 0 ? pc : this.cpu.locateCode(pc, userland);
  }

  private describe(pc: number, word: number, userland: boolean): string {
    const codes = operandsOf(word).flatMap(({ isRegister, value }) => (isRegister ? value : []));
    if (STACK_OPCODES.includes(word >>> OPCODE_SHIFT)) codes.push(userland ? Reg.Usp : Reg.Ssp);
    const values = [...new Set(codes)]
      .filter((code) => code < Reg.Count && code !== Reg.Pc)
      .map((code) => `${REGISTER_NAMES[code]} = ${toHex(this.cpu.get(code))}`);
    return `at ${hex32(pc)}: ${disassembleLrvm(word)}${values.length > 0 ? `, with ${values.join(', ')}` : ''}`;
  }
}
