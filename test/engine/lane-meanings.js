// What the vector ops must give, as meanings.js has it for the others.

import { FloatLane, Lane, Shift, floatLaneFlags } from '../../assembly/ir/lanes.js';
import { Op, Relation, Rounding } from '../../assembly/ir/ops.js';
import { MEANINGS, bitsOf, floatOf } from './meanings.js';

const split = (vector, bits, sign = 'U') =>
  Array.from({ length: 128 / bits }, (_, lane) =>
    (sign === 'S' ? BigInt.asIntN : BigInt.asUintN)(bits, vector >> BigInt(bits * lane)),
  );
const join = (lanes, bits = 128 / lanes.length) =>
  lanes.reduceRight((vector, lane) => (vector << BigInt(bits)) | BigInt.asUintN(bits, lane), 0n);

const min = (a, b) => (a < b ? a : b);
const max = (a, b) => (a > b ? a : b);
function saturated(value, bits, sign) {
  const least = sign === 'S' ? -(1n << BigInt(bits - 1)) : 0n;
  return min(max(value, least), least + (1n << BigInt(bits)) - 1n);
}

const each = (meaning) => (a, b, bits, sign) => a.map((lane, index) => meaning(lane, b[index], bits, sign));
const products = each((a, b) => a * b);
const pairSums = (a) => a.flatMap((lane, index) => (index % 2 === 0 ? [lane + a[index + 1]] : []));
const low = (a) => a.slice(0, a.length / 2);

/** By a name without its sign and size: the result's lanes, from the operands'. */
const FAMILIES = {
  And: each((a, b) => a & b),
  Or: each((a, b) => a | b),
  Xor: each((a, b) => a ^ b),
  AndNot: each((a, b) => a & ~b),
  Add: each((a, b) => a + b),
  Sub: each((a, b) => a - b),
  AddSaturate: each((a, b, bits, sign) => saturated(a + b, bits, sign)),
  SubSaturate: each((a, b, bits, sign) => saturated(a - b, bits, sign)),
  Min: each(min),
  Max: each(max),
  Average: each((a, b) => (a + b + 1n) / 2n),
  Eq: each((a, b) => -BigInt(a === b)),
  Gt: each((a, b) => -BigInt(a > b)),
  Mul: products,
  MulFraction: each((a, b) => saturated((a * b + 0x4000n) >> 15n, 16, 'S')),
  MulLow: (a, b) => low(products(a, b)),
  MulHigh: (a, b) => products(a, b).slice(a.length / 2),
  Dot: (a, b) => pairSums(products(a, b)),
  Narrow: (a, b, bits, sign) => [...a, ...b].map((lane) => saturated(BigInt.asIntN(bits, lane), bits / 2, sign)),
  Swizzle: (a, b) => b.map((index) => a[index] ?? 0n),
  Abs: each((a, _, bits) => max(BigInt.asIntN(bits, a), -BigInt.asIntN(bits, a))),
  Extend: low,
  PairSum: pairSums,
};

/** An enum's members, with the parts of each name. */
const membersOf = (members) =>
  Object.entries(members)
    .filter(([, flags]) => typeof flags === 'number')
    .map(([name, flags]) => {
      const [, family, sign, bits] = /^(.+?)([SU]?)(\d*)$/.exec(name);
      return { name, flags, family, sign, bits: Number(bits || 8) };
    });

const laneCases = membersOf(Lane).map(({ name, flags, family, sign, bits }) => ({
  ...{ name: `Lanes.${name}`, op: Op.Lanes, flags },
  meaning: (a, b) => join(FAMILIES[family](split(a, bits, sign), split(b, bits, sign), bits, sign)),
}));

const shiftCases = membersOf(Shift).map(({ name, flags, family, sign, bits }) => ({
  ...{ name: `ShiftLanes.${name}`, op: Op.ShiftLanes, flags },
  meaning: (a, count) =>
    join(split(a, bits, sign).map((lane) => lane << ((family === 'Shl' ? 1n : -1n) * (count % BigInt(bits))))),
}));

const withFlags = (op, values, meaningOf) =>
  values.map((flags) => ({ name: `${Op[op]}.${flags}`, op, flags, meaning: meaningOf(flags) }));

const topBits = (bits) => (a) =>
  join(
    split(a, bits).map((lane) => lane >> BigInt(bits - 1)),
    1,
  );

/** A lane's meaning gives undefined where the result is the guest's choice. */
function floatCases(bits) {
  const value = (lane) => floatOf(lane, bits);
  const rounded = (round) => (a) => (Number.isNaN(value(a)) ? undefined : bitsOf(round(value(a)), bits));
  const rows = [
    ...['Add', 'Sub', 'Mul', 'Div', 'Sqrt'].map((name) => [name, 0, MEANINGS[`${name}F${bits}`]]),
    ['Min', 0, (a, b) => (value(a) < value(b) ? a : b)],
    ['Max', 0, (a, b) => (value(a) > value(b) ? a : b)],
    ['Compare', Relation.Less | Relation.Equal, (a, b) => -BigInt(value(a) <= value(b))],
    ['Compare', Relation.Less | Relation.Unordered, (a, b) => -BigInt(!(value(a) >= value(b)))],
    ['Round', Rounding.Zero, rounded(Math.trunc)],
    ['Round', Rounding.Up, rounded(Math.ceil)],
    ['Round', Rounding.Down, rounded(Math.floor)],
  ];
  if (bits === 32) {
    rows.push(['FromI32', 0, MEANINGS.I32ToF32]);
    rows.push([
      'ToI32',
      Rounding.Down,
      (a) => (Math.abs(value(a)) < 2 ** 31 ? BigInt(Math.floor(value(a))) : undefined),
    ]);
  }
  return rows.map(([name, detail, meaning]) => ({
    name: `LanesF${bits}.${name}.${detail}`,
    op: Op[`LanesF${bits}`],
    flags: floatLaneFlags(FloatLane[name], detail),
    meaning(a, b) {
      const lanes = each(meaning)(split(a, bits), split(b, bits));
      return lanes.includes(undefined) ? undefined : join(lanes);
    },
  }));
}

export const VECTOR_CASES = [
  ...laneCases,
  ...shiftCases,
  ...withFlags(
    Op.Shuffle,
    [0],
    () => (a, b, c) => join(FAMILIES.Swizzle([...split(a, 8), ...split(b, 8)], split(c, 8))),
  ),
  ...withFlags(Op.SignBits, [1, 2, 4, 8], (size) => topBits(8 * size)),
  ...withFlags(Op.Lane32, [0, 1, 2, 3], (lane) => (a) => split(a, 32)[lane]),
  ...withFlags(Op.Lane64, [0, 1], (lane) => (a) => split(a, 64)[lane]),
  ...withFlags(Op.VectorOf32, [0], () => (a) => a),
  ...withFlags(Op.VectorOf64, [0], () => (a, b) => join([a, b])),
  ...floatCases(32),
  ...floatCases(64),
];
