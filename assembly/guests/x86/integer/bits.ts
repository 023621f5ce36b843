// Testing, finding and counting bits, and swapping bytes.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { loadInteger, locate, storeInteger } from '../address';
import { ir } from '../builder';
import { Instruction, Operand, memoryOperand } from '../decode/instruction';
import { Base } from '../flag-recipe';
import { setCarry, setExplicitFlags, setResultFlags } from '../flags';
import { FLAG_A, Flag } from '../state';
import { DWORD, QWORD, Width } from '../width';
import { Integer } from './forms';
import { writeGprIf } from './transfers';

export function lowerBitOperation(insn: Instruction): void {
  const target = insn.first;
  const width = target.width;
  if (insn.mnemonic <= Integer.Btc) return lowerBitTest(insn.mnemonic, target, insn.second);
  if (insn.mnemonic == Integer.Bswap) {
    target.write(width.size == 2 ? ir.const32(0) : swapped(width, target.read()));
    return;
  }
  const source = insn.second.readCopy();
  const wide = QWORD.from(width, source);
  if (insn.mnemonic == Integer.Popcnt) {
    target.write(width.from(QWORD, ir.compute(Op.Popcnt64, wide)));
    return setExplicitFlags(DWORD.mul(width.isZero(source), ir.const32(Flag.Zero)));
  }
  if (insn.mnemonic <= Integer.Bsr) {
    const index =
      insn.mnemonic == Integer.Bsf ? ir.compute(Op.Ctz64, wide) : QWORD.xor(ir.compute(Op.Clz64, wide), ir.const64(63));
    setResultFlags(Base.Logic, width, source);
    return writeGprIf(width.below(ir.const64(0), FLAG_A), width, target.index, width.from(QWORD, index));
  }
  const zeros =
    insn.mnemonic == Integer.Tzcnt
      ? ir.compute(Op.Ctz64, QWORD.or(wide, ir.const64(~width.mask)))
      : QWORD.plus(ir.compute(Op.Clz64, wide), i64(width.bits) - 64);
  setResultFlags(Base.Logic, width, target.write(width.from(QWORD, zeros)));
  setCarry(width.isZero(source));
}

function lowerBitTest(mnemonic: Integer, target: Operand, offset: Operand): void {
  const width = target.width;
  const last = width.bits - 1;
  const index = offset.isImmediate
    ? width.constant(offset.value & last)
    : width.and(offset.read(), width.constant(last));
  const address = !target.isMemory ? 0 : offset.isImmediate ? target.address : unitHolding(width, offset.read());
  const value = target.isMemory ? loadInteger(width, address) : target.read();
  const carry = width.bit(width.shr(value, index), 0);
  if (mnemonic != Integer.Bt) {
    const mask = width.shl(ir.const64(1), index);
    const result =
      mnemonic == Integer.Bts
        ? width.or(value, mask)
        : mnemonic == Integer.Btc
          ? width.xor(value, mask)
          : width.and(value, width.not(mask));
    if (target.isMemory) storeInteger(width, address, result);
    else target.write(result);
  }
  setCarry(carry);
}

/** An offset in a register is signed, and reaches beyond the memory operand. */
function unitHolding(width: Width, bitOffset: Value): u64 {
  const bytes = width.and(width.sar(bitOffset, ir.const64(3)), width.constant(-i64(width.size)));
  const addressWidth = memoryOperand.width;
  const offset = addressWidth.add(memoryOperand.offset(addressWidth), addressWidth.fromSigned(width, bytes));
  return locate(memoryOperand.segment, addressWidth, offset, 0);
}

function swapped(width: Width, value: Value): Value {
  if (width.isWide) {
    const low = QWORD.from(DWORD, swapped(DWORD, ir.compute(Op.High32, value)));
    return QWORD.or(QWORD.shl(QWORD.from(DWORD, swapped(DWORD, DWORD.from(QWORD, value))), ir.const64(32)), low);
  }
  const evenBytes = ir.const32(0x00ff00ff);
  const odd = DWORD.and(ir.withImmediate(Op.Rotr32, value, 24), evenBytes);
  return DWORD.or(ir.withImmediate(Op.Rotr32, DWORD.and(value, evenBytes), 8), odd);
}
