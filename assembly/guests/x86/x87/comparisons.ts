import { Extended, SIGN } from './extended';
import { acceptsDenormals } from './operand-checks';
import { Status, raise } from './status';

/** A bit for less and a bit for equal, as `setOrderingFlags` takes them. */
export enum Order {
  Greater,
  Less,
  Equal,
  Unordered,
}

export function compare(a: Extended, b: Extended, allowsQuietNans: bool): Order {
  const hasNan = a.isNan || b.isNan;
  const isInvalid = a.isUnsupported || b.isUnsupported || (allowsQuietNans ? a.isSignaling || b.isSignaling : hasNan);
  if (isInvalid) raise(Status.Invalid);
  if (isInvalid || hasNan) return Order.Unordered;
  acceptsDenormals(a, b);
  if (a.isZero && b.isZero) return Order.Equal;
  return compareNumbers(a.sign | max(a.exponent, 1), a.significand, b.sign | max(b.exponent, 1), b.significand);
}

export function compareNumbers(headOfA: u32, a: u64, headOfB: u32, b: u64): Order {
  if (headOfA == headOfB && a == b) return Order.Equal;
  if ((headOfA ^ headOfB) >= SIGN) return i32(headOfA >= SIGN);
  return i32(headOfA < headOfB + u32(a < b)) ^ i32(headOfA >= SIGN);
}

export function conditionsOf(order: Order): u32 {
  if (order == Order.Unordered) return Status.C0 | Status.C2 | Status.C3;
  return (order & Order.Less) * Status.C0 + (order >> 1) * Status.C3;
}

/** The conditions that `fxam` gives. */
export function classify(x: Extended, isFull: bool): u32 {
  return (x.sign != 0 ? Status.C1 : 0) | (isFull ? classOf(x) : Status.C3 | Status.C0);
}

function classOf(x: Extended): u32 {
  if (x.isNormal) return Status.C2;
  if (x.isZero) return Status.C3;
  if (x.isDenormal) return Status.C3 | Status.C2;
  if (x.isInfinite) return Status.C2 | Status.C0;
  return x.isNan ? Status.C0 : 0;
}
