// What the ops that only compute must give, written apart from both engines. Operands and results are unsigned bits.

const signed = BigInt.asIntN;
const scratch = new DataView(new ArrayBuffer(8));

export function floatOf(bits, width) {
  scratch.setBigUint64(0, bits << BigInt(64 - width));
  return scratch[`getFloat${width}`](0);
}

export function bitsOf(value, width) {
  scratch[`setFloat${width}`](0, value);
  return scratch.getBigUint64(0) >> BigInt(64 - width);
}

function integerMeanings(width) {
  const bits = BigInt(width);
  const meanings = {
    Add: (a, b) => a + b,
    Sub: (a, b) => a - b,
    Mul: (a, b) => a * b,
    DivS: (a, b) => (b === 0n ? a : signed(width, a) / signed(width, b)),
    DivU: (a, b) => (b === 0n ? a : a / b),
    And: (a, b) => a & b,
    Or: (a, b) => a | b,
    Xor: (a, b) => a ^ b,
    Shl: (a, b) => a << (b % bits),
    ShrU: (a, b) => a >> (b % bits),
    ShrS: (a, b) => signed(width, a) >> (b % bits),
    Rotr: (a, b) => (a >> (b % bits)) | (a << (bits - (b % bits))),
    Eq: (a, b) => BigInt(a === b),
    LtS: (a, b) => BigInt(signed(width, a) < signed(width, b)),
    LtU: (a, b) => BigInt(a < b),
    Move: (a) => a,
    Clz: (a) => bits - BigInt(a === 0n ? 0 : a.toString(2).length),
    Select: (a, b, c) => (a !== 0n ? b : c),
    NegF: (a) => a ^ (1n << (bits - 1n)),
    AbsF: (a) => a & ~(1n << (bits - 1n)),
  };
  return Object.entries(meanings).map(([name, meaning]) => [`${name}${width}`, meaning]);
}

/** A double has enough spare bits that rounding its result again gives the right float. A NaN is the guest's choice. */
function floatMeanings(width) {
  const lift =
    (operation) =>
    (a, b = 0n) => {
      const result = operation(floatOf(a, width), floatOf(b, width));
      return Number.isNaN(result) ? undefined : bitsOf(result, width);
    };
  const meanings = {
    Add: (a, b) => a + b,
    Sub: (a, b) => a - b,
    Mul: (a, b) => a * b,
    Div: (a, b) => a / b,
    Sqrt: Math.sqrt,
  };
  return Object.entries(meanings).map(([name, operation]) => [`${name}F${width}`, lift(operation)]);
}

const convert = (from, to) => (a) => (Number.isNaN(floatOf(a, from)) ? undefined : bitsOf(floatOf(a, from), to));

export const MEANINGS = {
  ...Object.fromEntries([32, 64].flatMap((width) => [...integerMeanings(width), ...floatMeanings(width)])),
  Nor32: (a, b) => ~(a | b),
  ExtendS8: (a) => signed(8, a),
  ExtendS16: (a) => signed(16, a),
  ExtendS32: (a) => signed(32, a),
  ExtendU32: (a) => a,
  MulWideS32: (a, b) => signed(32, a) * signed(32, b),
  MulHighU64: (a, b) => (a * b) >> 64n,
  Ctz64: (a) => (a === 0n ? 64n : BigInt((a & -a).toString(2).length - 1)),
  Popcnt64: (a) => BigInt(a.toString(2).replaceAll('0', '').length),
  MulWideU32: (a, b) => a * b,
  Low32: (a) => a,
  High32: (a) => a >> 32n,
  Move128: (a) => a,
  I32ToF32: (a) => bitsOf(Number(signed(32, a)), 32),
  I32ToF64: (a) => bitsOf(Number(signed(32, a)), 64),
  I64ToF64: (a) => bitsOf(Number(signed(64, a)), 64),
  F32ToF64: convert(32, 64),
  F64ToF32: convert(64, 32),
};
