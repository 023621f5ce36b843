// What each instruction does with the stack: which registers it needs, where its results go, and what it pops.
// A `request` is the form's Detail, with the number of st(i) at INDEX_SHIFT.

import { X87_STATUS } from '../state';
import { add, divide, multiply, squareRoot } from './arithmetic';
import { Order, classify, compare, conditionsOf } from './comparisons';
import { loadConstant } from './constants';
import { fromMemory, roundToIntegral, toMemory } from './conversions';
import { Extended, SIGN } from './extended';
import { Detail, Format, X87 } from './forms';
import { multiplyByLogarithm, multiplyByLogarithmOfNext, powerOfTwoLessOne } from './logarithms';
import { acceptsDenormals, settlesNan } from './operand-checks';
import { Rounding, rounding } from './rounding';
import { extract, reduce, scale } from './scaling';
import { NEXT_STATUS, NEXT_TAGS, NEXT_TOP, OPERAND } from './scratch';
import {
  BELOW_TOP,
  free,
  isFull,
  markFull,
  moveTop,
  physical,
  pop,
  push,
  raiseOverflow,
  raiseUnderflow,
  st,
  tags,
  underflowInto,
} from './stack';
import { Status, isAbandoned, pendingExceptions, setStatus, status } from './status';
import { arctangent, circularFunction } from './trigonometry';

export const INDEX_SHIFT: u32 = 16;

/** Any instruction but a control instruction or a store to memory. Returns the Order that a comparison finds. */
export function execute(mnemonic: X87, bits: u64, request: u32): Order {
  if (mnemonic < X87.Fcomi || mnemonic > X87.Fnop) setStatus(Status.C1, 0);
  const index = request >> INDEX_SHIFT;
  const format: Format = request & Detail.Format;
  const other = format == Format.Register ? st(index) : fromMemory(format, bits);
  const hasOther = format != Format.Register || isFull(index);

  // Comparisons find the common instructions sooner than a jump table would.
  let order = Order.Greater;
  if (mnemonic <= X87.Fdivr) {
    if (!hasOther || !isFull(0)) underflowInto(request & Detail.ToOther ? index : 0);
    else if (request & Detail.ToOther) calculate(mnemonic, other, st(0));
    else calculate(mnemonic, st(0), other);
  } else if (mnemonic <= X87.Fld) {
    pushCopy(other, hasOther, format == Format.Single || format == Format.Double);
  } else if (mnemonic <= X87.Fst) {
    if (isFull(0) || (request & Detail.AllowsEmpty) == 0) copyTop(index);
  } else if (mnemonic <= X87.Fxch) {
    exchange(index);
  } else if (mnemonic <= X87.Fucomi) {
    order = compareTop(mnemonic, other, hasOther);
  } else if (mnemonic <= X87.Fcmov) {
    if (!hasOther || !isFull(0)) underflowInto(0);
    else if (u32(bits) != 0) st(0).copy(other);
  } else if (mnemonic > X87.Fnop) {
    executeOnStack(mnemonic, index);
  }

  if (request & Detail.Pops && !isAbandoned()) {
    pop();
    if (request & Detail.PopsAgain) pop();
  }
  return order;
}

function calculate(mnemonic: X87, target: Extended, source: Extended): void {
  const isReversed = mnemonic == X87.Fsubr || mnemonic == X87.Fdivr;
  const a = isReversed ? source : target;
  const b = isReversed ? target : source;
  if (mnemonic == X87.Fmul) multiply(target, a, b);
  else if (mnemonic <= X87.Fsubr) add(target, a, b, mnemonic == X87.Fadd ? 0 : SIGN);
  else divide(target, a, b);
}

/** If the stack is full, gives a push's response to that and returns false. */
function hasRoom(): bool {
  if (!isFull(BELOW_TOP)) return true;
  if (raiseOverflow()) push().setIndefinite();
  return false;
}

function pushCopy(source: Extended, hasSource: bool, isWidened: bool): void {
  if (!hasSource) {
    if (raiseUnderflow()) push().setIndefinite();
  } else if (hasRoom()) {
    if (isWidened) {
      if (settlesNan(source, source, source) && isAbandoned()) return;
      // A load alone completes in spite of an unmasked denormal.
      acceptsDenormals(source, source);
    }
    push().copy(source);
  }
}

function copyTop(index: u32): void {
  if (!isFull(0)) return underflowInto(index);
  st(index).copy(st(0));
  markFull(index);
}

function exchange(index: u32): void {
  if (!isFull(0) || !isFull(index)) {
    if (!isFull(0)) underflowInto(0);
    if (!isFull(index)) underflowInto(index);
    if (isAbandoned()) return;
  }
  const top = st(0);
  const other = st(index);
  const head = top.head;
  const significand = top.significand;
  top.copy(other);
  other.set(head, significand);
}

function compareTop(mnemonic: X87, other: Extended, hasOther: bool): Order {
  let order = Order.Unordered;
  if (hasOther && isFull(0)) order = compare(st(0), other, mnemonic == X87.Fucom || mnemonic == X87.Fucomi);
  else raiseUnderflow();
  if (mnemonic < X87.Fcomi) setStatus(Status.Conditions, conditionsOf(order));
  return order;
}

function executeOnStack(mnemonic: X87, index: u32): void {
  if (mnemonic <= X87.Fldz) {
    if (hasRoom()) loadConstant(push(), mnemonic);
  } else if (mnemonic <= X87.Fptan) {
    if (mnemonic >= X87.Fsin && mnemonic != X87.Fxtract) setStatus(Status.C2, 0);
    if (mnemonic >= X87.Fxtract) split(mnemonic);
    else if (isFull(0)) replaceTop(mnemonic, st(0));
    else underflowInto(0);
  } else if (mnemonic <= X87.Fpatan) {
    if (mnemonic <= X87.Fprem1) setStatus(Status.C2, 0);
    if (isFull(0) && isFull(1)) combine(mnemonic, st(0), st(1));
    else underflowInto(mnemonic <= X87.Fscale ? 0 : 1);
  } else if (mnemonic == X87.Ftst) {
    Extended.at(OPERAND).setZero(0);
    compareTop(X87.Fcom, Extended.at(OPERAND), true);
  } else if (mnemonic <= X87.Fxam) {
    setStatus(Status.Conditions, classify(st(0), isFull(0)));
  } else if (mnemonic <= X87.Ffree) {
    free(index);
  } else {
    moveTop(mnemonic == X87.Fincstp ? 1 : BELOW_TOP);
  }
}

function replaceTop(mnemonic: X87, x: Extended): void {
  if (mnemonic <= X87.Fabs) x.head = u16(mnemonic == X87.Fabs ? x.exponent : x.head ^ SIGN);
  else if (mnemonic <= X87.Fsqrt) squareRoot(x);
  else if (mnemonic <= X87.Frndint) roundToIntegral(x, rounding());
  else if (mnemonic <= X87.F2xm1) powerOfTwoLessOne(x);
  else circularFunction(mnemonic, x, x);
}

/** An instruction with two results. If the first is a NaN, so is the second. */
function split(mnemonic: X87): void {
  const x = st(0);
  const second = st(BELOW_TOP);
  if (!isFull(0)) underflowInto(0);
  else if (isFull(BELOW_TOP)) {
    if (raiseOverflow()) x.setIndefinite();
  } else if (mnemonic != X87.Fxtract) circularFunction(mnemonic, x, second);
  else if (!settlesNan(x, x, x)) extract(x, second);

  if (isAbandoned() || (mnemonic != X87.Fxtract && status() & Status.C2)) return;
  if (x.isNan) second.copy(x);
  push();
}

function combine(mnemonic: X87, x: Extended, y: Extended): void {
  if (mnemonic <= X87.Fprem1) reduce(x, y, mnemonic == X87.Fprem1);
  else if (mnemonic <= X87.Fscale) scale(x, y);
  else if (mnemonic <= X87.Fyl2x) multiplyByLogarithm(y, x);
  else if (mnemonic <= X87.Fyl2xp1) multiplyByLogarithmOfNext(y, x);
  else arctangent(y, x);
}

/** Fills OUTPUT and the NEXT words, and changes nothing else. Returns whether an unmasked exception forbids the store. */
export function prepareStore(request: u32, truncates: bool): bool {
  const before = status();
  setStatus(Status.C1, 0);
  let source = st(0);
  if (!isFull(0)) {
    raiseUnderflow();
    source = Extended.at(OPERAND);
    source.setIndefinite();
  }
  toMemory(source, request & Detail.Format, truncates ? Rounding.Zero : rounding());
  const isForbidden = (pendingExceptions() & ~Status.Inexact) != 0;
  store<u32>(NEXT_STATUS, status());
  store<u32>(X87_STATUS, before);
  store<u32>(NEXT_TOP, physical(1));
  store<u32>(NEXT_TAGS, tags() & ~(1 << physical(0)));
  return isForbidden;
}
