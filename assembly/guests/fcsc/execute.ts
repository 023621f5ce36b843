// What each instruction does, and when it faults, on numbers of any size. word-paths.ts has only shortcuts to this.
// Every function that returns a number returns an FcscTrap, or 0; an instruction that traps has changed nothing.

import { REGISTERS } from '../../layout';
import { coprocessorProduct, workingBits } from './coprocessor';
import {
  OFFSET_RANGE,
  Opcode,
  Reg,
  codeOf,
  destinationOf,
  isCall,
  isRelative,
  leftOf,
  rightOf,
} from './instruction-set';
import { addSigned, compare } from './numbers/addition';
import { and, or, shiftLeft, shiftRight } from './numbers/bits';
import { divide, reduce } from './numbers/division';
import { spend } from './numbers/effort';
import { Integer } from './numbers/integer';
import { multiply } from './numbers/multiplication';
import { shortPower } from './numbers/power';
import { Scratch, slot } from './numbers/slots';
import { cell, codeWord, numberIn, takeResult } from './registers';
import { codeLength, followsReference, profile, registerBits, wordCount } from './settings';
import {
  AFTER_WILD_JUMP,
  C_TEST,
  DISCARDS_RESULT,
  FcscTrap,
  MAX_FP_SIZE,
  MAX_SUPER_RESTRICTED_FP_SIZE,
  Profile,
  TARGET,
  WILD_PC,
  Z_TEST,
} from './state';

/** What any instruction costs here, in the units of effort.ts. */
const BASE_EFFORT: i32 = 16;

/** A power is short if its exponent has at most so many bits, or if those bits times the modulus's are at most so many. */
const SHORT_EXPONENT_BITS: i32 = 3;
const SHORT_POWER_BITS: i32 = 4096;

/** Runs a decoded instruction that is neither a branch nor STP. Reg.RF and Reg.Immediate are set if it reads them. */
export function execute(instruction: u32): u32 {
  const code = codeOf(instruction);
  const a = numberIn(leftOf(instruction));
  const b = numberIn(rightOf(instruction));
  spend(BASE_EFFORT + a.length + b.length);
  if (code == Opcode.CMP) {
    setOrder(compare(a, b));
    return 0;
  }
  return complete(instruction, compute(code, slot(Scratch.Result), a, b));
}

/** Sets the flags from the number in Scratch.Result and writes it, unless computing it gave a trap. */
export function complete(instruction: u32, trap: u32): u32 {
  const code = codeOf(instruction);
  const result = slot(Scratch.Result);
  if (trap == 0 && result.length * 64 > registerBits() && result.bitLength > registerBits()) trap = FcscTrap.Overflow;
  const isDiscarded = load<u32>(REGISTERS + DISCARDS_RESULT) != 0;
  if (trap != 0 && !(isDiscarded && trap == FcscTrap.Overflow)) return trap;

  if (code == Opcode.SUB) setOrder(result.negative ? -1 : result.length);
  else if (code == Opcode.MUL || (code == Opcode.POW && followsReference()))
    store<i64>(REGISTERS + Z_TEST, result.length);
  if (!isDiscarded) write(destinationOf(instruction));
  return 0;
}

/** Completes a branch that is taken, to anywhere. */
export function branch(instruction: u32, next: u32): void {
  const code = codeOf(instruction);
  const operand = numberIn(rightOf(instruction));
  const base = slot(Scratch.Product);
  const goesBack = !operand.negative && operand.clamped >= i32(OFFSET_RANGE / 2);
  base.setWord(!isRelative(code) ? 0 : goesBack ? i64(next) - i64(OFFSET_RANGE) : i64(next));
  addSigned(slot(Scratch.Result), base, operand, operand.negative);
  write(Reg.RF);
  store<u32>(REGISTERS + AFTER_WILD_JUMP, next);
  if (isCall(code)) store<u64>(cell(Reg.RE), next);
}

function write(register: u32): void {
  takeResult(register);
  if (register != Reg.RF) return;
  const address = load<u64>(cell(Reg.RF));
  store<u32>(REGISTERS + TARGET, address <= codeLength() ? u32(address) : WILD_PC);
}

/** Z goes by the same cell: see Context.SharedTest. */
function setOrder(order: i32): void {
  store<i64>(REGISTERS + C_TEST, order);
}

/** The commonest instructions are found by comparisons, which cost less than a `switch`. */
function compute(code: Opcode, result: Integer, a: Integer, b: Integer): u32 {
  if (code == Opcode.ADD || code == Opcode.SUB) {
    addSigned(result, a, b, b.negative != (code == Opcode.SUB));
  } else if (code == Opcode.SLL || code == Opcode.SRL) {
    return shift(code, result, a, b);
  } else if (code >= Opcode.AND && code <= Opcode.XOR) {
    if (a.negative || b.negative) return FcscTrap.NegativeOperand;
    if (code == Opcode.AND) and(result, a, b);
    else or(result, a, b, code == Opcode.XOR);
  } else if (code == Opcode.MOV) {
    result.copy(b);
  } else if (code == Opcode.MUL) {
    multiply(result, a, b);
  } else {
    return computeRarer(code, result, a, b);
  }
  return 0;
}

function computeRarer(code: Opcode, result: Integer, a: Integer, b: Integer): u32 {
  switch (code) {
    case Opcode.BTL:
      result.setWord(b.bitLength);
      return 0;
    case Opcode.DIV:
      if (b.isZero) return FcscTrap.DivisionByZero;
      divide(result, a, b);
      return 0;
    case Opcode.EDIV:
      if (!b.isPositive) return FcscTrap.DivisorNotPositive;
      if (a.negative) return FcscTrap.NegativeOperand;
      return divide(result, a, b) ? 0 : FcscTrap.Inexact;
    case Opcode.MOD:
    case Opcode.POW:
    case Opcode.INV:
      return modular(code, result, b);
    case Opcode.RND:
      return a.isPositive ? FcscTrap.Hosted : FcscTrap.RandomSize;
    case Opcode.MOVCW:
      return readCode(result, a, 1, 0);
    case Opcode.MOVC:
      // The last word is out of its reach.
      return b.isPositive ? readCode(result, a, b.clamped, 1) : FcscTrap.WordCount;
    case Opcode.FP:
    case Opcode.FPRR:
      return checkFp(a, b);
    case Opcode.MOVRR:
    case Opcode.MM:
    case Opcode.MM1:
    case Opcode.MPOW:
      return useCoprocessor(code, result, a, b);
    default:
      return FcscTrap.Hosted;
  }
}

function shift(code: Opcode, result: Integer, value: Integer, count: Integer): u32 {
  if (count.negative || (count.isZero && followsReference())) return FcscTrap.ShiftCount;
  if (code == Opcode.SRL) shiftRight(result, value, count.clamped);
  else if (value.isZero) result.setWord(0);
  else if (count.clamped > registerBits()) return FcscTrap.Overflow;
  else shiftLeft(result, value, count.clamped);
  spend(result.length);
  return 0;
}

function modular(code: Opcode, result: Integer, value: Integer): u32 {
  const modulus = numberIn(Reg.RD);
  if (!modulus.isPositive) return FcscTrap.ModulusNotPositive;
  spend(modulus.length);
  if (code == Opcode.INV) return FcscTrap.Hosted;
  if (code == Opcode.MOD) {
    reduce(result, value, modulus);
    return 0;
  }
  const exponent = numberIn(Reg.RC);
  if (exponent.negative) return FcscTrap.NegativeExponent;
  const bits = exponent.bitLength;
  if (bits > SHORT_EXPONENT_BITS && bits > SHORT_POWER_BITS / modulus.bitLength) return FcscTrap.Hosted;
  if (bits == 0) result.setWord(i64(modulus.bitLength > 1));
  else shortPower(result, value, exponent, modulus);
  return 0;
}

/** `count` words, the first one highest, with `margin` more after them in the code. */
function readCode(result: Integer, address: Integer, count: i32, margin: u32): u32 {
  let first = u32(address.clamped);
  const end = first + count;
  if (address.negative || end + margin > codeLength() || end > wordCount()) return FcscTrap.ReadOutsideCode;
  spend(count);
  while (first < end && codeWord(first) == 0) first++;
  const words = i32(end - first);
  if ((words - 1) * 16 >= registerBits()) return FcscTrap.Overflow;
  result.setLimb(words >> 2, 0);
  for (let index = 0; index < words; index++) store<u16>(result.limbs + index * 2, codeWord(end - 1 - index));
  result.finish((words + 3) >> 2, false);
  return 0;
}

function checkFp(modulus: Integer, size: Integer): u32 {
  if (!modulus.isPositive || modulus.bit(0) == 0) return FcscTrap.FpModulus;
  const largest = profile() == Profile.SuperRestricted ? MAX_SUPER_RESTRICTED_FP_SIZE : MAX_FP_SIZE;
  return size.isPositive && u32(size.clamped) <= largest ? FcscTrap.Hosted : FcscTrap.FpSize;
}

function useCoprocessor(code: Opcode, result: Integer, a: Integer, b: Integer): u32 {
  if (workingBits() == 0) return FcscTrap.NoCoprocessor;
  if (code == Opcode.MPOW) return numberIn(Reg.RC).negative ? FcscTrap.NegativeExponent : FcscTrap.Hosted;
  if (code == Opcode.MOVRR) {
    result.copy(numberIn(Reg.FpRr));
    spend(result.length);
    return 0;
  }
  // The reference's MM1 reads Rj, and checks both. The specification's reads Ri alone.
  const x = code == Opcode.MM1 && !followsReference() ? b : a;
  if (x.negative || b.negative) return FcscTrap.NegativeOperand;
  const one = slot(Reg.Base);
  one.setWord(1);
  coprocessorProduct(result, x, code == Opcode.MM ? b : one);
  return 0;
}
