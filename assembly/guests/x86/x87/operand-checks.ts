// The exceptions that an operation finds in its operands, from the highest priority to the lowest.
// A function of one operand passes it twice.

import { Extended, QUIET_BIT } from './extended';
import { Status, raise } from './status';

/** If an operand is a NaN or has no meaning, gives the operation's result and returns true. */
export function settlesNan(target: Extended, a: Extended, b: Extended): bool {
  if (a.isUnsupported || b.isUnsupported) {
    invalid(target);
    return true;
  }
  if (!a.isNan && !b.isNan) return false;
  if ((a.isSignaling || b.isSignaling) && !raise(Status.Invalid)) return true;
  const chosen = !b.isNan || (a.isNan && outranks(a, b)) ? a : b;
  target.set(chosen.head, chosen.significand | QUIET_BIT);
  return true;
}

/** A quiet NaN has a greater significand than any signaling one. */
function outranks(a: Extended, b: Extended): bool {
  return a.significand == b.significand ? a.sign == 0 : a.significand > b.significand;
}

export function invalid(target: Extended): void {
  if (raise(Status.Invalid)) target.setIndefinite();
}

export function divisionByZero(target: Extended, sign: u32): void {
  if (raise(Status.DivisionByZero)) target.setInfinity(sign);
}

/** Returns whether the operation goes on. */
export function acceptsDenormals(a: Extended, b: Extended): bool {
  return !(a.isDenormal || b.isDenormal) || raise(Status.Denormal);
}
