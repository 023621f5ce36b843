// NASM's binary operators and integer functions, on 64-bit values.
import { SourceError } from '../../../../asm/diagnostics.js';
import {
  add,
  compute,
  divisor,
  multiply,
  subtract,
  unsigned,
  type Arithmetic,
  type Expression,
} from '../core/index.js';

export interface Operator {
  precedence: number;
  apply(left: Expression, right: Expression): Expression;
}

const scalar =
  (arithmetic: Arithmetic): Operator['apply'] =>
  (left, right) =>
    compute(arithmetic, left, right);

const logical = (test: (left: boolean, right: boolean) => boolean): Operator['apply'] =>
  scalar((left, right) => BigInt(test(left !== 0n, right !== 0n)));

/** By the sign of the difference, so that two labels can be compared. */
const comparison =
  (test: (difference: bigint) => boolean | number): Operator['apply'] =>
  (left, right) =>
    compute((difference) => BigInt(test(difference)), subtract(left, right));

const equal = comparison((difference) => difference === 0n);
const unequal = comparison((difference) => difference !== 0n);
const shiftLeft = scalar((value, count) => value << (count & 63n));

/** From the loosest to the tightest. */
const LEVELS: Record<string, Operator['apply']>[] = [
  { '||': logical((a, b) => a || b) },
  { '^^': logical((a, b) => a !== b) },
  { '&&': logical((a, b) => a && b) },
  {
    ...{ '=': equal, '==': equal, '!=': unequal, '<>': unequal },
    '<': comparison((difference) => difference < 0n),
    '<=': comparison((difference) => difference <= 0n),
    '>': comparison((difference) => difference > 0n),
    '>=': comparison((difference) => difference >= 0n),
    '<=>': comparison((difference) => Math.sign(Number(difference))),
  },
  { '|': scalar((a, b) => a | b) },
  { '^': scalar((a, b) => a ^ b) },
  { '&': scalar((a, b) => a & b) },
  {
    ...{ '<<': shiftLeft, '<<<': shiftLeft },
    '>>': scalar((value, count) => unsigned(value) >> (count & 63n)),
    '>>>': scalar((value, count) => value >> (count & 63n)),
  },
  { '+': add, '-': subtract },
  {
    '*': multiply,
    '/': scalar((a, b) => unsigned(a) / divisor(unsigned(b))),
    '//': scalar((a, b) => a / divisor(b)),
    '%': scalar((a, b) => unsigned(a) % divisor(unsigned(b))),
    '%%': scalar((a, b) => a % divisor(b)),
  },
];

export const OPERATORS = new Map<string, Operator>(
  LEVELS.flatMap((level, index) =>
    Object.entries(level).map(([text, apply]) => [text, { precedence: index + 1, apply }]),
  ),
);

const floorLog = (value: bigint): bigint => BigInt(unsigned(value).toString(2).length - 1);
const isPowerOfTwo = (value: bigint): boolean => value !== 0n && unsigned(value & (value - 1n)) === 0n;

export const INTEGER_FUNCTIONS = new Map<string, (value: bigint) => bigint>([
  ['ilog2f', floorLog],
  ['ilog2w', floorLog],
  ['ilog2c', (value) => floorLog(value) + BigInt(value !== 0n && !isPowerOfTwo(value))],
  [
    'ilog2e',
    (value) => {
      if (!isPowerOfTwo(value)) throw new SourceError(`expected a power of two, but found ${value}`);
      return floorLog(value);
    },
  ],
]);
