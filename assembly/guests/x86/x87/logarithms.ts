import { LN_2, LOG2_E } from './constants';
import {
  Pair,
  deliver,
  fromConstant,
  majorOf,
  mantissaOf,
  minus,
  over,
  pair,
  plus,
  powerOf,
  powerOfMajor,
  scaled,
  times,
  valueOf,
} from './double-double';
import { BIAS, Extended, INTEGER_BIT, SIGN } from './extended';
import { acceptsDenormals, divisionByZero, invalid, settlesNan } from './operand-checks';
import { exponentialRatio, hyperbolicArctangentRatio } from './series';
import { Status, raise } from './status';

const NATURAL_LOG_OF_2 = fromConstant(LN_2);
const BINARY_LOG_OF_E = fromConstant(LOG2_E);

/** Adding 1 to a value of 2^this or more changes nothing that its logarithm shows. */
const HUGE_POWER: i32 = 100;

function hasMagnitudeOne(x: Extended): bool {
  return x.exponent == BIAS && x.significand == INTEGER_BIT;
}

/** `f2xm1`. The manuals define it from -1 to 1; beyond, processors give the operand back. */
export function powerOfTwoLessOne(x: Extended): void {
  if (settlesNan(x, x, x) || x.isZero || !acceptsDenormals(x, x)) return;
  if (x.isInfinite) {
    if (x.sign != 0) x.setInteger(-1);
  } else if (hasMagnitudeOne(x)) {
    deliver(x, x.sign, pair(x.sign != 0 ? 0.5 : 1), 0);
  } else if (x.exponent >= BIAS) {
    raise(Status.Inexact);
  } else {
    const ratio = times(NATURAL_LOG_OF_2, exponentialRatio(times(valueOf(x), NATURAL_LOG_OF_2)));
    deliver(x, x.sign, times(mantissaOf(x), ratio), powerOf(x));
  }
}

/** log2(1 + x) / x, for 1 + x from √½ to √2. */
function logarithmRatio(x: Pair): Pair {
  const inverse = over(pair(1), plus(pair(2), x));
  return times(times(scaled(BINARY_LOG_OF_E, 1), inverse), hyperbolicArctangentRatio(times(x, inverse)));
}

/** Of `mantissa`, from 1 to 2, times 2^power. */
function logarithm(mantissa: Pair, power: i32): Pair {
  const halvings = i32(majorOf(mantissa) > Math.SQRT2);
  const excess = minus(scaled(mantissa, -halvings), pair(1));
  return plus(pair(power + halvings), times(excess, logarithmRatio(excess)));
}

/** Settles y times a logarithm, unless both are finite and not zero. */
function settlesProduct(y: Extended, x: Extended, signOfLog: u32, logIsZero: bool, logIsInfinite: bool): bool {
  const sign = y.sign ^ signOfLog;
  if (logIsZero ? y.isInfinite : logIsInfinite && y.isZero) invalid(y);
  else if (logIsInfinite && signOfLog != 0 && !y.isInfinite) divisionByZero(y, sign);
  else if (!acceptsDenormals(x, y)) return true;
  else if (logIsInfinite || y.isInfinite) y.setInfinity(sign);
  else if (logIsZero || y.isZero) y.setZero(sign);
  else return false;
  return true;
}

function deliverProduct(y: Extended, factor: Pair, power: i32): void {
  deliver(y, y.sign, times(mantissaOf(y), factor), powerOf(y) + power);
}

/** `fyl2x` */
export function multiplyByLogarithm(y: Extended, x: Extended): void {
  if (settlesNan(y, x, y)) return;
  if (x.sign != 0 && !x.isZero) return invalid(y);
  if (settlesProduct(y, x, x.exponent < BIAS ? SIGN : 0, hasMagnitudeOne(x), x.isZero || x.isInfinite)) return;
  deliverProduct(y, logarithm(mantissaOf(x), powerOf(x)), 0);
}

/** `fyl2xp1`. The manuals define it up to 1 - √½ either way; this serves wherever the logarithm exists. */
export function multiplyByLogarithmOfNext(y: Extended, x: Extended): void {
  if (settlesNan(y, x, y)) return;
  if (x.sign != 0 && x.isInfinite) return invalid(y);
  if (settlesProduct(y, x, x.sign, x.isZero, x.isInfinite)) return;
  const power = powerOf(x);
  if (power < -2) {
    y.head ^= u16(x.sign);
    deliverProduct(y, times(mantissaOf(x), logarithmRatio(valueOf(x))), power);
  } else if (power >= 0 && x.sign != 0) {
    y.copy(x);
    raise(Status.Inexact);
  } else if (power >= HUGE_POWER) {
    deliverProduct(y, logarithm(mantissaOf(x), power), 0);
  } else {
    const sum = plus(valueOf(x), pair(1));
    const powerOfSum = powerOfMajor(sum);
    deliverProduct(y, logarithm(scaled(sum, -powerOfSum), powerOfSum), 0);
  }
}
