// Results, beside a model in exact fractions.

import { describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { code, hexValue, littleEndian } from './support/bytes.js';
import { AT_END, DATA, finish, load } from './support/examples.js';
import { Random } from './support/random.js';

const [NEAREST, DOWN, UP] = [0, 1, 2];
const [OVERFLOW, UNDERFLOW, INEXACT, C1] = [8, 0x10, 0x20, 0x200];
const BIAS = 16383;
const EXTENDED = { leastPower: 1 - BIAS, greatestPower: BIAS };
/** Of the precision control's settings. */
const PRECISIONS = { 0: 24, 2: 53, 3: 64 };

const CASES = 200;
const RECORD_SIZE = 34;
const { seed, numRuns } = propertySettings(1);

/** Runs `instructions` with each case's `a` in st0 and `b` in st1. Gives st0 and the status word. */
async function resultsOf(engine, instructions, cases) {
  const body = code`
    db e3 d9 2e db 6e 0c db 6e 02  ; fninit; fldcw [rsi]; fld tword [rsi+12]; fld tword [rsi+2]
    ${instructions}
    dd 7e 20 db 7e 16              ; fnstsw [rsi+32]; fstp tword [rsi+22]
    83 c6 ${[RECORD_SIZE]}`;
  const records = cases.flatMap(({ a, b = a, precision = 3, mode = NEAREST }) => [
    ...littleEndian(0x7f | (precision << 8) | (mode << 10), 2),
    ...littleEndian(a, 10),
    ...littleEndian(b, 10),
    ...littleEndian(0, 12),
  ]);
  const machine = await load(code`${body} e2 ${[254 - body.length]}`, {
    engine,
    registers: { rsi: DATA, rcx: cases.length },
    memory: { [DATA]: records },
  });
  expect(await finish(machine)).toMatchObject(AT_END);
  const read = (address, size) => BigInt(`0x${hexValue(machine.readMemory(address, size))}`);
  return cases.map((_, index) => ({
    bits: read(DATA + RECORD_SIZE * index + 22, 10),
    status: Number(read(DATA + RECORD_SIZE * index + 32, 2)),
  }));
}

// A fraction is a signed numerator and a positive denominator.

const lengthOf = (value) => value.toString(2).length;
const magnitudeOf = (value) => (value < 0n ? -value : value);
const scaled = ([n, d], power) => (power < 0 ? [n, d << BigInt(-power)] : [n << BigInt(power), d]);
const quotient = ([n, d], [m, e]) => (m < 0n ? [-n * e, d * -m] : [n * e, d * m]);

function fractionOf(bits) {
  const significand = BigInt.asUintN(64, bits);
  return scaled(
    [bits >> 79n ? -significand : significand, 1n],
    Math.max(Number((bits >> 64n) & 0x7fffn), 1) - BIAS - 63,
  );
}

/** Of `magnitude` times 2^power, which the format must be able to hold. */
function encode(isNegative, magnitude, power) {
  const exponent = magnitude === 0n ? 0 : Math.max(lengthOf(magnitude) - 1 + power + BIAS, 0);
  const significand = magnitude << BigInt(power - (Math.max(exponent, 1) - BIAS - 63));
  return (BigInt(isNegative) << 79n) | (BigInt(exponent) << 64n) | significand;
}

/** What IEEE 754 makes of a fraction that is not zero, where a result is tiny only if it is so after rounding. */
function round([n, d], precision, mode, { leastPower, greatestPower } = EXTENDED) {
  const isNegative = n < 0n;
  const magnitude = [magnitudeOf(n), d];
  const isOutward = mode === (isNegative ? DOWN : UP);
  const inUnits = (unit) => {
    const [top, bottom] = scaled(magnitude, -unit);
    const [whole, rest] = [top / bottom, top % bottom];
    const isAway = mode === NEAREST ? 2n * rest + (whole & 1n) > bottom : rest > 0n && isOutward;
    return { units: whole + BigInt(isAway), status: (rest > 0n ? INEXACT : 0) | (isAway ? C1 : 0) };
  };
  let power = lengthOf(magnitude[0]) - lengthOf(d);
  const [top, bottom] = scaled(magnitude, -power);
  if (top < bottom) power--;

  const roundedPower = power + lengthOf(inUnits(power + 1 - precision).units) - precision;
  if (roundedPower > greatestPower) {
    const greatest = encode(isNegative, (1n << BigInt(precision)) - 1n, greatestPower + 1 - precision);
    const infinity = encode(isNegative, 1n, BIAS + 1);
    const isInfinite = mode === NEAREST || isOutward;
    return { bits: isInfinite ? infinity : greatest, status: OVERFLOW | INEXACT | (isInfinite ? C1 : 0) };
  }
  const unit = Math.max(power, leastPower) + 1 - precision;
  const { units, status } = inUnits(unit);
  return {
    bits: encode(isNegative, units, unit),
    status: status | (status && roundedPower < leastPower ? UNDERFLOW : 0),
  };
}

/** Near enough to round as the root itself does. */
function rootOf([n, d]) {
  const radicand = (n * d) << 400n;
  const length = lengthOf(radicand);
  const shift = BigInt((length >> 1) - 100);
  const top = radicand >> (2n * shift);
  let root = 1n << 101n;
  while (root * root > top) root = (root + top / root) / 2n;
  return scaled([2n * root + BigInt((root * root) << (2n * shift) !== radicand), d], Number(shift) - 201);
}

/** Runs of ones and zeros make ties and carries common. */
function randomValue(random, power, isNegative = random.oneIn(2)) {
  const run = (1n << BigInt(random.pick([11, 40, 63, random.below(64)]))) - 1n;
  const bits = random.bits(64) | (1n << 63n);
  const shaped = random.pick([bits, bits | run, bits & ~run, (bits & ~run) | ((run + 1n) >> 1n)]);
  const lost = Math.max(EXTENDED.leastPower - power, 0);
  return encode(isNegative, shaped >> BigInt(lost), power - 63 + lost);
}

function randomPower(random, limit = BIAS) {
  return random.pick([0, 0, random.between(-70, 70), limit - 2, -limit, -limit - 20]) + random.between(-2, 2);
}

const POINT_AT_RESULT = code`48 8d 7e 16`; // lea rdi, [rsi+22]
const sum = ([n, d], [m, e]) => [n * e + m * d, d * e];
const difference = (a, [m, e]) => sum(a, [-m, e]);

const ARITHMETIC = [
  ['fadd', code`d8 c1`, sum],
  ['fsub', code`d8 e1`, difference],
  ['fsubr', code`d8 e9`, (a, b) => difference(b, a)],
  ['fsubp', code`de e9`, (a, b) => difference(b, a)],
  ['fsubrp', code`de e1`, difference],
  ['fmul', code`d8 c9`, ([n, d], [m, e]) => [n * m, d * e]],
  ['fdiv', code`d8 f1`, quotient],
  ['fdivp', code`de f9`, (a, b) => quotient(b, a)],
  ['fsqrt', code`d9 e1 d9 fa`, ([n, d]) => rootOf([magnitudeOf(n), d])],
];

const STORES = [
  ['a float', code`${POINT_AT_RESULT} d9 1f d9 07`, 24, { leastPower: -126, greatestPower: 127 }],
  ['a double', code`${POINT_AT_RESULT} dd 1f dd 07`, 53, { leastPower: -1022, greatestPower: 1023 }],
];

function casesOf(name, make) {
  return Array.from({ length: numRuns }, (_, run) => {
    const random = new Random(seed, name, run);
    return Array.from({ length: CASES }, () => make(random));
  });
}

const show = (cases, results, mask) =>
  results.map(({ bits, status }, index) =>
    [...Object.values(cases[index]), bits, status & mask].map((part) => part.toString(16)).join(' '),
  );

// The transcendentals' model is in fixed point.

const POINT = 400n;
const ONE = 1n << POINT;
const fixed = ([n, d]) => (n << POINT) / d;
const times = (a, b) => (a * b) / ONE;
const over = (a, b) => (a << POINT) / b;

function series(first, next, weight = () => 1n) {
  let total = 0n;
  for (let n = 1n, term = first; term !== 0n; term = next(term, n++)) total += term / weight(n);
  return total;
}

const exponential = (x) => series(ONE, (term, n) => times(term, x) / n);
const sine = (x) => series(x, (term, n) => -times(term, times(x, x)) / (2n * n * (2n * n + 1n)));
const cosine = (x) => series(ONE, (term, n) => -times(term, times(x, x)) / (2n * n * (2n * n - 1n)));

/** From 1/2 to 2. */
function naturalLog(x) {
  const ratio = over(x - ONE, x + ONE);
  return series(
    2n * ratio,
    (term) => times(term, times(ratio, ratio)),
    (n) => 2n * n - 1n,
  );
}

function binaryLog(x) {
  const power = BigInt(lengthOf(x)) - 1n - POINT;
  return power * ONE + over(naturalLog(x >> power), LN_2);
}

/** Euler's series, from -1 to 1. */
function arctangent(x) {
  const ratio = over(times(x, x), ONE + times(x, x));
  return series(over(x, ONE + times(x, x)), (term, n) => (times(term, ratio) * 2n * n) / (2n * n + 1n));
}

function angleOf(x, y) {
  const halfTurn = y < 0n ? -PI : PI;
  if (magnitudeOf(y) > magnitudeOf(x)) return halfTurn / 2n - arctangent(over(x, y));
  return arctangent(over(y, x)) + (x < 0n ? halfTurn : 0n);
}

const LN_2 = naturalLog(2n * ONE);
const PI = 4n * arctangent(ONE);

/** Processors take off right angles of only 66 bits. */
function reduced(x) {
  const rightAngle = (PI >> (POINT - 64n)) << (POINT - 65n);
  const count = (2n * x + (x < 0n ? -rightAngle : rightAngle)) / (2n * rightAngle);
  return x - count * rightAngle + ((count % 4n) * PI) / 2n;
}

/** Each has the greatest power of two in st0, and whether that may be negative. */
const TRANSCENDENTALS = [
  ['f2xm1', code`d9 f0`, -1, true, (x) => exponential(times(x, LN_2)) - ONE],
  ['fyl2x', code`d9 f1`, 40, false, (x, y) => times(y, binaryLog(x))],
  ['fyl2xp1', code`d9 f9`, -3, true, (x, y) => times(y, binaryLog(ONE + x))],
  ['fpatan', code`d9 f3`, 40, true, angleOf],
  ['fsin', code`d9 fe`, 62, true, (x) => sine(reduced(x))],
  ['fcos', code`d9 ff`, 62, true, (x) => cosine(reduced(x))],
  ['fsincos', code`d9 fb dd d8`, 62, true, (x) => sine(reduced(x))],
  ['fptan', code`d9 f2 dd d8`, 62, true, (x) => over(sine(reduced(x)), cosine(reduced(x)))],
];

/** Runs the cases on every engine. They must agree, so the model need run only once. */
async function agreedResults(instructions, cases) {
  const [first, ...others] = await Promise.all(ENGINES.map((engine) => resultsOf(engine, instructions, cases)));
  for (const other of others) expect(other).toEqual(first);
  return first;
}

describe('x87 results on every engine', { timeout: PROPERTY_TIMEOUT }, () => {
  it.each(ARITHMETIC)('of %s are rounded as the control word says', async (name, instructions, exact) => {
    const make = (random) => ({
      a: randomValue(random, randomPower(random)),
      b: randomValue(random, randomPower(random)),
      precision: random.pick([0, 2, 3, 3]),
      mode: random.below(4),
    });
    for (const all of casesOf(name, make)) {
      const cases = all.filter(({ a, b }) => BigInt.asUintN(79, a ^ b) !== 0n);
      const model = ({ a, b, precision, mode }) =>
        round(exact(fractionOf(a), fractionOf(b)), PRECISIONS[precision], mode);
      const mask = OVERFLOW | UNDERFLOW | INEXACT | C1;

      expect(show(cases, await agreedResults(instructions, cases), mask)).toEqual(show(cases, cases.map(model), mask));
    }
  });

  it.each(STORES)('are rounded to %s in a store', async (name, instructions, precision, range) => {
    const make = (random) => ({
      a: randomValue(random, randomPower(random, range.greatestPower)),
      mode: random.below(4),
    });
    for (const cases of casesOf(name, make)) {
      const model = ({ a, mode }) => round(fractionOf(a), precision, mode, range);
      const mask = OVERFLOW | UNDERFLOW | INEXACT;

      expect(show(cases, await agreedResults(instructions, cases), mask)).toEqual(show(cases, cases.map(model), mask));
    }
  });

  it.each(TRANSCENDENTALS)(
    'of %s are within 0.501 of the last place',
    async (name, instructions, most, isSigned, f) => {
      const make = (random) => ({
        a: randomValue(
          random,
          Math.min(most, random.pick([random.between(-70, 62), random.between(-4, 1)])),
          isSigned && random.oneIn(2),
        ),
        b: randomValue(random, random.between(-3, 3)),
      });
      for (const cases of casesOf(name, make)) {
        (await agreedResults(instructions, cases)).forEach(({ bits }, index) => {
          const { a, b } = cases[index];
          const result = fixed(fractionOf(bits));
          const error = magnitudeOf(result - f(fixed(fractionOf(a)), fixed(fractionOf(b))));
          const lastPlace = 1n << BigInt(Math.max(lengthOf(magnitudeOf(result)) - 64, 0));

          expect(Number((1000n * error) / lastPlace), `${a.toString(16)} ${b.toString(16)}`).toBeLessThan(501);
        });
      }
    },
  );
});
