// Multiplication and division.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { wideQuotient } from '../../../ir/wide-integers';
import { ir } from '../builder';
import { signedHighProduct } from '../conditions';
import { Instruction, Operand, Place } from '../decode/instruction';
import { Base } from '../flag-recipe';
import { setFlags } from '../flags';
import { gpr, readGpr, readHighByte, writeGpr, writeHighByte } from '../registers';
import { FLAG_A, FLAG_B, Gpr, Helper, X86Trap } from '../state';
import { DWORD, QWORD, Width } from '../width';
import { Integer } from './forms';

export function lowerProduct(insn: Instruction): void {
  if (insn.mnemonic == Integer.Imul) {
    const width = insn.width;
    const left = insn.third.place == Place.None ? insn.first.read() : insn.third.read();
    setFlags(Base.SignedProduct, width, left, insn.second.read());
    insn.first.write(width.mul(FLAG_A, FLAG_B));
  } else if (insn.mnemonic <= Integer.ImulWide) {
    lowerWideProduct(insn.first, insn.mnemonic == Integer.ImulWide);
  } else if (insn.first.size == 8) {
    lowerWideDivision(insn.first, insn.mnemonic == Integer.Idiv);
  } else {
    lowerDivision(insn.first, insn.mnemonic == Integer.Idiv);
  }
}

function writeHalves(width: Width, low: Value, high: Value): void {
  writeGpr(width, Gpr.Ax, low);
  if (width.size == 1) writeHighByte(Gpr.Ax, high);
  else writeGpr(width, Gpr.Dx, high);
}

function lowerWideProduct(source: Operand, isSigned: bool): void {
  const width = source.width;
  const right = source.read();
  const left = readGpr(width, Gpr.Ax);
  const low = width.mul(left, right);
  let high: Value;
  if (width.isWide) {
    high = isSigned ? signedHighProduct(left, right) : ir.compute(Op.MulHighU64, left, right);
  } else {
    const product = isSigned
      ? ir.compute(Op.MulWideS32, width.signed(left), width.signed(right))
      : ir.compute(Op.MulWideU32, left, right);
    high = width.from(QWORD, QWORD.shr(product, ir.const64(width.bits)));
  }
  if (isSigned) setFlags(Base.SignedProduct, width, left, right);
  else setFlags(Base.UnsignedProduct, width, low, high);
  writeHalves(width, low, high);
}

function extended(width: Width, value: Value, isSigned: bool): Value {
  return isSigned ? QWORD.fromSigned(width, value) : QWORD.from(width, value);
}

/** The flags are undefined, and stay as they were. */
function lowerDivision(source: Operand, isSigned: bool): void {
  const width = source.width;
  const divisor = extended(width, source.read(), isSigned);
  const high = width.size == 1 ? readHighByte(Gpr.Ax) : readGpr(width, Gpr.Dx);
  const upperPart = QWORD.shl(extended(width, high, isSigned), ir.const64(width.bits));
  const dividend = QWORD.or(upperPart, QWORD.from(width, readGpr(width, Gpr.Ax)));
  const quotient = ir.compute(isSigned ? Op.DivS64 : Op.DivU64, dividend, divisor);
  const unsignedQuotient = isSigned ? QWORD.plus(quotient, width.signBit) : quotient;
  const fails = DWORD.or(QWORD.isZero(divisor), QWORD.below(ir.const64(width.mask), unsignedQuotient));
  ir.trapIf(fails, X86Trap.DivideError);
  const remainder = QWORD.sub(dividend, QWORD.mul(quotient, divisor));
  writeHalves(width, width.from(QWORD, quotient), width.from(QWORD, remainder));
}

/** Compilers nearly always give a dividend that fits 64 bits. A helper takes the rest. */
function lowerWideDivision(source: Operand, isSigned: bool): void {
  const divisor = source.readCopy();
  const dividend = gpr(Gpr.Ax);
  const excess = isSigned ? QWORD.xor(gpr(Gpr.Dx), QWORD.signFill(dividend)) : gpr(Gpr.Dx);
  const isAwkward = isSigned ? QWORD.below(QWORD.plus(divisor, 1), ir.const64(2)) : QWORD.isZero(divisor);
  const isRare = DWORD.or(QWORD.below(ir.const64(0), excess), isAwkward);
  ir.fallbackIf(isRare, isSigned ? Helper.DivideSigned : Helper.DivideUnsigned, divisor);
  const quotient = ir.compute(isSigned ? Op.DivS64 : Op.DivU64, dividend, divisor);
  writeGpr(QWORD, Gpr.Dx, QWORD.sub(dividend, QWORD.mul(quotient, divisor)));
  writeGpr(QWORD, Gpr.Ax, quotient);
}

/** Of rdx:rax. Returns a trap, or 0. */
export function divide(divisor: u64, isSigned: bool): u32 {
  const low = load<u64>(gpr(Gpr.Ax));
  const high = load<u64>(gpr(Gpr.Dx));
  const dividendIsNegative = isSigned && i64(high) < 0;
  const divisorIsNegative = isSigned && i64(divisor) < 0;
  const highMagnitude = dividendIsNegative ? ~high + u64(low == 0) : high;
  const divisorMagnitude = divisorIsNegative ? -divisor : divisor;
  if (highMagnitude >= divisorMagnitude) return X86Trap.DivideError;

  const magnitude = wideQuotient(highMagnitude, dividendIsNegative ? -low : low, divisorMagnitude);
  const isNegative = dividendIsNegative != divisorIsNegative;
  if (isSigned && magnitude > u64(i64.MAX_VALUE) + u64(isNegative)) return X86Trap.DivideError;
  const quotient = isNegative ? -magnitude : magnitude;
  store<u64>(gpr(Gpr.Ax), quotient);
  store<u64>(gpr(Gpr.Dx), low - quotient * divisor);
  return 0;
}
