// The commonest instructions, on operands that no check can find fault with. Nothing then stops an instruction, so it
// can settle the stack first, and needs no call after its arithmetic.

import { X87_TAGS, X87_TOP } from '../state';
import { addFinite, divideFinite, multiplyFinite } from './arithmetic';
import { Order, compareNumbers, conditionsOf } from './comparisons';
import { DOUBLE_EXPONENT_BITS, SINGLE_EXPONENT_BITS, headOfNormalFloat, significandOfFloat } from './conversions';
import { INDEX_SHIFT, execute } from './execute';
import { SIGN, exponentIn, isNormal } from './extended';
import { Detail, Format, X87 } from './forms';
import { BELOW_TOP, physicalRegister } from './stack';
import { Status, setStatus } from './status';

/** Does what `execute` does. */
export function executeQuickly(mnemonic: X87, bits: u64, request: u32): Order {
  const top = load<u32>(X87_TOP);
  const tags = load<u32>(X87_TAGS);
  const number = (top + (request >> INDEX_SHIFT)) & 7;
  const format: Format = request & Detail.Format;
  const other = physicalRegister(number);
  const first = physicalRegister(top);

  let head: u32 = 0;
  let significand: u64 = 0;
  let isReady: bool = false;
  if (format == Format.Register) {
    head = other.head;
    significand = other.significand;
    isReady = ((tags >> number) & 1) != 0;
  } else if (format <= Format.Single) {
    const isDouble = format == Format.Double;
    head = inline.always(
      isDouble ? headOfNormalFloat(bits, DOUBLE_EXPONENT_BITS) : headOfNormalFloat(bits << 32, SINGLE_EXPONENT_BITS),
    );
    significand = isDouble
      ? significandOfFloat(bits, DOUBLE_EXPONENT_BITS)
      : significandOfFloat(bits << 32, SINGLE_EXPONENT_BITS);
    isReady = head != 0;
  }

  if (mnemonic == X87.Fld) {
    const below = (top + BELOW_TOP) & 7;
    if (!isReady || (tags >> below) & 1) return execute(mnemonic, bits, request);
    setStatus(Status.C1, 0);
    physicalRegister(below).set(head, significand);
    store<u32>(X87_TAGS, tags | (1 << below));
    store<u32>(X87_TOP, below);
    return 0;
  }

  if (!isReady || ((tags >> top) & 1) == 0) return execute(mnemonic, bits, request);
  const headOfTop: u32 = first.head;
  const ofTop = first.significand;
  if (mnemonic == X87.Fst || mnemonic == X87.Fxch) {
    if (mnemonic == X87.Fxch) first.set(head, significand);
    other.set(headOfTop, ofTop);
  } else if (
    mnemonic > X87.Fucomi ||
    request & Detail.PopsAgain ||
    !isNormal(head, significand) ||
    !isNormal(headOfTop, ofTop)
  ) {
    return execute(mnemonic, bits, request);
  }
  if (request & Detail.Pops) {
    store<u32>(X87_TAGS, tags ^ (1 << top));
    store<u32>(X87_TOP, (top + 1) & 7);
  }

  if (mnemonic >= X87.Fcom) {
    const order = inline.always(compareNumbers(headOfTop, ofTop, head, significand));
    if (mnemonic < X87.Fcomi) setStatus(Status.Conditions, conditionsOf(order));
    return order;
  }
  setStatus(Status.C1, 0);
  if (mnemonic > X87.Fdivr) return 0;

  const target = select(other, first, request & Detail.ToOther);
  const sign = (head ^ headOfTop) & SIGN;
  if (mnemonic == X87.Fmul) {
    inline.always(multiplyFinite(target, sign, exponentIn(headOfTop) + exponentIn(head), ofTop, significand));
    return 0;
  }
  const startsWithTop = (mnemonic == X87.Fsubr || mnemonic == X87.Fdivr) == ((request & Detail.ToOther) != 0);
  if (mnemonic <= X87.Fsubr) {
    const negation = mnemonic == X87.Fadd ? 0 : SIGN;
    const signOfTop = (headOfTop & SIGN) ^ (startsWithTop ? 0 : negation);
    const signOfOther = (head & SIGN) ^ (startsWithTop ? negation : 0);
    inline.always(
      addFinite(target, signOfTop, exponentIn(headOfTop), ofTop, signOfOther, exponentIn(head), significand),
    );
  } else if (startsWithTop) {
    divideFinite(target, sign, exponentIn(headOfTop) - exponentIn(head), ofTop, significand);
  } else {
    divideFinite(target, sign, exponentIn(head) - exponentIn(headOfTop), significand, ofTop);
  }
  return 0;
}
