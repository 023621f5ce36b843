import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { ir, is64BitMode } from '../builder';
import { Instruction, Operand } from '../decode/instruction';
import { Base, Rotation, arithmeticFlags, bit, replace } from '../flag-recipe';
import { setExplicitFlags, setFlags, setFlagsIf, setRotationFlags, setRotationFlagsIf } from '../flags';
import { gpr } from '../registers';
import { Flag, Gpr, Helper, PENDING_FLAGS } from '../state';
import { DWORD, QWORD, Width } from '../width';
import { Integer } from './forms';

/** A shift's count, masked as the processor does. */
class Count {
  width: Width = DWORD;
  isConstant: bool = false;
  amount: u32 = 0;
  /** In 32 bits. */
  value: Value = 0;

  read(source: Operand, width: Width): void {
    const mask = width.holder.bits - 1;
    this.width = width.holder;
    this.isConstant = source.isImmediate;
    this.amount = u32(source.value) & mask;
    this.value = this.isConstant ? ir.const32(this.amount) : ir.withImmediate(Op.And32, gpr(Gpr.Cx), mask);
  }

  plus(amount: i32): Value {
    if (this.isConstant) return this.width.constant(this.amount + amount);
    return this.width.from(DWORD, amount == 0 ? this.value : DWORD.plus(this.value, amount));
  }

  takenFrom(total: i32): Value {
    if (this.isConstant) return this.width.constant(total - this.amount);
    return this.width.from(DWORD, DWORD.sub(ir.const32(total), this.value));
  }
}

const count = new Count();

function widestWidth(): Width {
  return is64BitMode() ? QWORD : DWORD;
}

export function lowerShift(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  const target = insn.first;
  const width = target.width;
  const value = target.read();
  count.read(mnemonic >= Integer.Shld ? insn.third : insn.second, width);
  if (count.isConstant && count.amount == 0) {
    target.write(value);
  } else if (mnemonic <= Integer.Ror) {
    lowerRotation(target, value, mnemonic == Integer.Rol ? Rotation.Left : Rotation.Right);
  } else if (mnemonic <= Integer.Rcr) {
    const turn = DWORD.or(count.value, ir.const32((width.bits << 8) | (u32(mnemonic == Integer.Rcl) << 16)));
    const result = ir.helper(Helper.RotateThroughCarry, QWORD.from(width, value), QWORD.from(DWORD, turn));
    target.write(width.from(QWORD, result));
    setExplicitFlags(PENDING_FLAGS);
  } else {
    const isLeft = mnemonic == Integer.Shl || mnemonic == Integer.Sal || mnemonic == Integer.Shld;
    const base = isLeft ? Base.LeftShift : Base.RightShift;
    const allButLast = shifted(mnemonic, width, value, count.plus(-1));
    let result = shifted(mnemonic, width, value, count.plus(0));
    if (mnemonic >= Integer.Shld) result = width.or(result, shiftedIn(isLeft, width, insn.second.read()));
    result = target.write(result);
    if (count.isConstant) setFlags(base, width, result, allButLast);
    else setFlagsIf(count.value, widestWidth(), base, width, result, allButLast);
  }
}

function shifted(mnemonic: Integer, width: Width, value: Value, by: Value): Value {
  if (mnemonic == Integer.Sar) return width.sar(value, by);
  return mnemonic == Integer.Shr || mnemonic == Integer.Shrd ? width.shr(value, by) : width.shl(value, by);
}

/** The bits that a double shift takes from its source. In two steps, so that a count of zero takes none. */
function shiftedIn(isLeft: bool, width: Width, source: Value): Value {
  // A count may be as much as a word's whole width.
  if (width.size == 2) {
    const bits = ir.const32(width.bits);
    const moved = isLeft
      ? DWORD.shr(DWORD.shl(source, count.value), bits)
      : DWORD.shr(DWORD.shl(source, bits), count.value);
    return width.truncate(moved);
  }
  const rest = count.takenFrom(width.bits - 1);
  const one = ir.const64(1);
  return isLeft ? width.shr(width.shr(source, one), rest) : width.shl(width.shl(source, one), rest);
}

function lowerRotation(target: Operand, value: Value, rotation: Rotation): void {
  const width = target.width;
  // A narrow value that is repeated across 32 bits rotates as they do.
  const repeated = width.size < 4 ? DWORD.mul(value, ir.const32(u32.MAX_VALUE / u32(width.mask))) : value;
  const rightward = rotation == Rotation.Left ? count.takenFrom(0) : count.plus(0);
  const result = target.write(width.truncate(ir.compute(width.choose(Op.Rotr32, Op.Rotr64), repeated, rightward)));
  if (count.isConstant) setRotationFlags(rotation, width, result);
  else setRotationFlagsIf(count.value, widestWidth(), rotation, width, result);
}

/** `turn` has a byte each for the count, the width in bits, and 1 to go left. Leaves the flags in PENDING_FLAGS. */
export function rotateThroughCarry(value: u64, turn: u32): u64 {
  const top = ((turn >> 8) & 0xff) - 1;
  const isLeft = turn >> 16 != 0;
  let flags = arithmeticFlags();
  for (let steps = (turn & 0xff) % (top + 2); steps > 0; steps--) {
    const carry = u64(flags & Flag.Carry);
    const turned = isLeft ? (value << 1) | carry : (value >> 1) | (carry << top);
    flags = replace(flags, Flag.Carry, bit(value, isLeft ? top : 0));
    flags = replace(flags, Flag.Overflow, bit(value ^ turned, top));
    value = turned;
  }
  store<u32>(PENDING_FLAGS, flags);
  return value;
}
