// A decoded instruction. There is one, which the decoder fills anew.

import { Value } from '../../../ir/micro-op';
import { Address, loadInteger, locate, locateConstant, storeInteger } from '../address';
import { ir } from '../builder';
import { gpr, readGpr, readHighByte, writeGpr, writeHighByte } from '../registers';
import { Segment } from '../state';
import { DWORD, Width, widthOf } from '../width';
import { Bank, Form } from './forms';

export const NO_REGISTER: i32 = -1;

export enum Place {
  None,
  Register,
  /** ah, ch, dh or bh. The index is that of the whole register. */
  HighByte,
  Memory,
  Immediate,
}

export class MemoryOperand {
  segment: Segment = Segment.Ds;
  /** The address size. */
  width: Width = DWORD;
  base: i32 = NO_REGISTER;
  index: i32 = NO_REGISTER;
  scaleShift: u32 = 0;
  /** Of a rip-relative operand, this is the whole offset. */
  displacement: i64 = 0;
  private located: Address = 0;
  private isLocated: bool = false;

  clear(width: Width): void {
    this.segment = Segment.Ds;
    this.width = width;
    this.base = this.index = NO_REGISTER;
    this.scaleShift = 0;
    this.displacement = 0;
    this.isLocated = false;
  }

  get isConstant(): bool {
    return this.base == NO_REGISTER && this.index == NO_REGISTER;
  }

  /** Computed at its first use. It may name a register, so write none of those until the last access is made. */
  get address(): Address {
    if (this.isLocated) return this.located;
    this.isLocated = true;
    this.located = this.isConstant
      ? locateConstant(this.segment, this.width, this.displacement)
      : locate(this.segment, this.width, this.registerSum(this.width), this.displacement);
    return this.located;
  }

  /** What `lea` gives. `width` is the address size or less. */
  offset(width: Width): Value {
    if (this.isConstant) return width.constant(this.displacement);
    const sum = this.registerSum(width);
    return this.displacement == 0 ? sum : width.plus(sum, this.displacement);
  }

  private registerSum(width: Width): Value {
    if (this.index == NO_REGISTER) return readGpr(width, this.base);
    const scaled =
      this.scaleShift == 0 ? readGpr(width, this.index) : width.shl(gpr(this.index), width.constant(this.scaleShift));
    return this.base == NO_REGISTER ? scaled : width.add(gpr(this.base), scaled);
  }
}

export const memoryOperand = new MemoryOperand();

/** `read` and `write` serve general registers, immediates, and memory of one to eight bytes. */
export class Operand {
  place: Place = Place.None;
  bank: Bank = Bank.General;
  /** In bytes. */
  size: u32 = 0;
  /** A register's number. */
  index: u32 = 0;
  /** An immediate, or where a relative jump goes. */
  value: i64 = 0;

  get width(): Width {
    return widthOf(this.size);
  }

  get isMemory(): bool {
    return this.place == Place.Memory;
  }

  get isImmediate(): bool {
    return this.place == Place.Immediate;
  }

  get address(): Address {
    return memoryOperand.address;
  }

  isSameRegister(other: Operand): bool {
    return this.place == Place.Register && other.place == Place.Register && this.index == other.index;
  }

  /** A register of four or eight bytes is not copied: the value changes when the register does. */
  read(): Value {
    if (this.place == Place.Register) return readGpr(this.width, this.index);
    if (this.place == Place.HighByte) return readHighByte(this.index);
    return this.isMemory ? loadInteger(this.width, this.address) : this.width.constant(this.value);
  }

  /** A value that no later write changes. */
  readCopy(): Value {
    return this.place == Place.Register && this.size >= 4 ? this.width.copy(this.read()) : this.read();
  }

  /** Returns where the value now is. */
  write(value: Value): Value {
    if (this.place == Place.Register) return writeGpr(this.width, this.index, value);
    if (this.isMemory) storeInteger(this.width, this.address, value);
    else writeHighByte(this.index, value);
    return value;
  }
}

export class Instruction {
  form: Form = changetype<Form>(0);
  length: u32 = 0;
  /** The operand size. */
  width: Width = DWORD;
  /** F2h, F3h or 0. */
  repeatPrefix: u32 = 0;
  hasRexW: bool = false;
  /** The segment of a memory operand that the opcode implies, after any override. */
  dataSegment: Segment = Segment.Ds;
  readonly first: Operand = new Operand();
  readonly second: Operand = new Operand();
  readonly third: Operand = new Operand();

  get mnemonic(): i32 {
    return this.form.mnemonic;
  }

  get addressWidth(): Width {
    return memoryOperand.width;
  }

  /** Once the instruction has begun. */
  get start(): u32 {
    return ir.pc - this.length;
  }
}
