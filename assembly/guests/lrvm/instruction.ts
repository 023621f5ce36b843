import { Value } from '../../ir/micro-op';
import { OPCODE_SHIFT, Opcode, operandShift, registerBit } from './architecture';

/** How control leaves an instruction. */
export enum Flow {
  /** To the next one, in the same block. */
  Next,
  Jump,
  Call,
  Return,
}

/** The instruction being lowered, and what its ops so far mean for the end of the block. */
export class Instruction {
  word: u32 = 0;
  address: u32 = 0;
  flow: Flow = Flow.Next;
  /** Where it goes on. No op that follows may change the value. */
  target: Value = 0;
  /** It writes a register on which the context depends, with a value that is not known yet. */
  changesContext: bool = false;
  /** It raises an exception whatever the registers hold. */
  alwaysRaises: bool = false;

  reset(word: u32, address: u32, next: Value): void {
    this.word = word;
    this.address = address;
    this.flow = Flow.Next;
    this.target = next;
    this.changesContext = this.alwaysRaises = false;
  }

  get opcode(): Opcode {
    return this.word >> OPCODE_SHIFT;
  }

  /** Operands count from 1. */
  isRegister(position: u32): bool {
    return (this.word & registerBit(position)) != 0;
  }

  literal(position: u32, bytes: u32): u32 {
    return (this.word >> operandShift(position, bytes)) & ((1 << (8 * bytes)) - 1);
  }

  registerCode(position: u32): u32 {
    return this.literal(position, 1);
  }

  leave(flow: Flow, target: Value): void {
    this.flow = flow;
    this.target = target;
  }

  endBlock(): void {
    if (this.flow == Flow.Next) this.flow = Flow.Jump;
  }
}
