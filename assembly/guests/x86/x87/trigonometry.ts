import { highProduct, wideQuotient } from '../../../ir/wide-integers';
import { PI } from './constants';
import {
  Pair,
  deliver,
  fromConstant,
  fromWideInteger,
  majorOf,
  mantissaOf,
  minus,
  negated,
  over,
  pair,
  plus,
  powerOf,
  scaled,
  times,
} from './double-double';
import { BIAS, Extended, SIGN } from './extended';
import { X87 } from './forms';
import { acceptsDenormals, invalid, settlesNan } from './operand-checks';
import { arctangentRatio, cosine, sineRatio } from './series';
import { Status, setStatus } from './status';

/** An angle must be below 2^this. */
const ANGLE_BITS: i32 = 63;

// Processors reduce an angle by a π of 66 bits, which shows near its multiples. This is π/2 in units of 2^-65.
const UNIT_POWER: i32 = -65;
const RIGHT_ANGLE_HIGH: u64 = PI.high >> 62;
const RIGHT_ANGLE_LOW: u64 = (PI.high << 2) | (PI.low >> 62);
const RIGHT_ANGLE = fromWideInteger(RIGHT_ANGLE_HIGH, RIGHT_ANGLE_LOW);

const HALF_TURN = fromConstant(PI);
const QUARTER_TURN = scaled(HALF_TURN, -1);

/** The angles whose tangents are 0, 1/8, ... 1. */
const STEPS: i32 = 8;
const STEP_ANGLES = new StaticArray<Pair>(STEPS + 1);
for (let step = 0; step < STEPS; step++) {
  const tangentOfGap = over(pair(STEPS), pair(STEPS * STEPS + step * (step + 1)));
  STEP_ANGLES[step + 1] = plus(STEP_ANGLES[step], times(tangentOfGap, arctangentRatio(tangentOfGap)));
}

/** The magnitude of an angle, as some right angles and a rest within π/4, which is `rest` times 2^restPower. */
class Angle {
  quadrant: u32 = 0;
  rest: Pair = pair(0);
  restPower: i32 = 0;

  reduce(x: Extended): void {
    const power = powerOf(x);
    this.quadrant = 0;
    this.rest = mantissaOf(x);
    this.restPower = power;
    if (power < -1) return;

    // The top 64 bits of the right angle give the quotient, or one more.
    const bits = x.significand;
    const quotient = power < 0 ? 0 : wideQuotient((bits >> 1) >> (63 - power), bits << power, PI.high);
    const low = (bits << 1) << (power + 1);
    const taken = quotient * RIGHT_ANGLE_LOW;
    const takenHigh = quotient * RIGHT_ANGLE_HIGH + highProduct(quotient, RIGHT_ANGLE_LOW);
    const rest = fromWideInteger(i64((bits >> (62 - power)) - takenHigh - u64(low < taken)), low - taken);
    const extra = nearest(majorOf(rest) / majorOf(RIGHT_ANGLE));
    this.quadrant = u32(quotient) + u32(i32(extra));
    this.rest = minus(rest, times(RIGHT_ANGLE, pair(extra)));
    this.restPower = UNIT_POWER;
  }

  /** Of the angle plus `turns` right angles. It is to be multiplied by 2^powerOfSine. */
  sine(turns: u32): Pair {
    const quadrant = this.quadrant + turns;
    const rest = scaled(this.rest, this.restPower);
    const magnitude = quadrant & 1 ? cosine(rest) : times(this.rest, sineRatio(rest));
    return quadrant & 2 ? negated(magnitude) : magnitude;
  }

  powerOfSine(turns: u32): i32 {
    return (this.quadrant + turns) & 1 ? 0 : this.restPower;
  }
}

const angle = new Angle();

/**
 * `fsin`, `fcos`, `fsincos` or `fptan`. The last two also give `second`, unless x is a NaN by then.
 * An angle that is too large is left as it is, with C2 set.
 */
export function circularFunction(mnemonic: X87, x: Extended, second: Extended): void {
  if (settlesNan(x, x, x) || !acceptsDenormals(x, x)) return;
  if (x.isInfinite) return invalid(x);
  if (x.exponent >= BIAS + ANGLE_BITS) return setStatus(0, Status.C2);
  if (mnemonic >= X87.Fsincos) second.setInteger(1);
  if (x.isZero) {
    if (mnemonic == X87.Fcos) x.setInteger(1);
    return;
  }

  angle.reduce(x);
  if (mnemonic == X87.Fcos) return deliver(x, 0, angle.sine(1), angle.powerOfSine(1));
  if (mnemonic == X87.Fptan)
    return deliver(x, x.sign, over(angle.sine(0), angle.sine(1)), angle.powerOfSine(0) - angle.powerOfSine(1));
  deliver(x, x.sign, angle.sine(0), angle.powerOfSine(0));
  if (mnemonic == X87.Fsin) return;
  setStatus(Status.C1, 0);
  deliver(second, 0, angle.sine(1), angle.powerOfSine(1));
}

/** `fpatan`: y becomes the angle of the point (x, y). */
export function arctangent(y: Extended, x: Extended): void {
  if (settlesNan(y, x, y) || !acceptsDenormals(x, y)) return;
  let result = QUARTER_TURN;
  if (y.isZero || (x.isInfinite && !y.isInfinite)) {
    if (x.sign == 0) return y.setZero(y.sign);
    result = pair(0);
  } else if (x.isInfinite) {
    result = scaled(QUARTER_TURN, -1);
  } else if (!x.isZero && !y.isInfinite) {
    const power = powerOf(y) - powerOf(x);
    const isSteep = power + i32(y.normalSignificand > x.normalSignificand) > 0;
    const slope = isSteep ? over(mantissaOf(x), mantissaOf(y)) : over(mantissaOf(y), mantissaOf(x));
    const tangent = scaled(slope, -abs(power));
    const step = i32(nearest(majorOf(tangent) * STEPS));
    // Only this angle can be too small for a Pair.
    if (step == 0 && !isSteep && x.sign == 0) return deliver(y, y.sign, times(slope, arctangentRatio(tangent)), power);
    result = isSteep ? minus(QUARTER_TURN, angleNear(step, tangent)) : angleNear(step, tangent);
  }
  deliver(y, y.sign, x.sign == SIGN ? minus(HALF_TURN, result) : result, 0);
}

function angleNear(step: i32, tangent: Pair): Pair {
  const known = pair(f64(step) / STEPS);
  const gap = over(minus(tangent, known), plus(pair(1), times(tangent, known)));
  return plus(STEP_ANGLES[step], times(gap, arctangentRatio(gap)));
}
