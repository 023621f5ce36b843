// Operand values, most of them at or near an edge. All are bigints of their bits.

export function integer(random, bits) {
  const part = Math.min(bits, random.pick([8, 16, 32, 64, bits, bits]));
  const near = (value) => value + BigInt(random.between(-2, 2));
  const choices = [
    () => BigInt(random.between(-1, 1)),
    () => BigInt(random.between(-8, 70)),
    () => near(1n << BigInt(part - 1)),
    () => near(-1n << BigInt(part - 1)),
    () => near(1n << BigInt(part)),
    () => near(1n << BigInt(random.below(bits))),
    () => (random.bits(bits) << BigInt(part)) | BigInt.asUintN(part, near(random.pick([0n, 1n << BigInt(part - 1)]))),
    () => BigInt.asIntN(random.between(1, bits), random.bits(bits)),
    () => random.bits(bits),
    () => random.bits(bits),
  ];
  return BigInt.asUintN(bits, random.pick(choices)());
}

/** Bytes are mostly shift counts and selectors of lanes. */
export function immediate(random, size) {
  if (size > 1) return integer(random, 8 * size);
  return BigInt(
    random.pick([random.below(4), random.below(18), random.below(66), random.below(256), random.below(256)]),
  );
}

const FLOATS = {
  32: { exponentBits: 8, fractionBits: 23 },
  64: { exponentBits: 11, fractionBits: 52 },
  80: { exponentBits: 15, fractionBits: 63 },
};

/** Where conversions to integers and to narrower floats overflow, underflow or stop rounding. */
const TELLING_EXPONENTS = [
  7, 15, 23, 24, 31, 32, 52, 53, 59, 63, 64, 127, 1023, -24, -53, -64, -126, -149, -1022, -1074,
];

function fraction(random, bits) {
  const ones = (1n << BigInt(bits)) - 1n;
  // A tie, when rounded to this many bits.
  const kept = BigInt(Math.min(bits - 1, random.pick([23, 52, random.below(bits), random.below(8)])));
  const half = 1n << (BigInt(bits) - kept - 1n);
  const tie = (random.pick([random.bits(bits), ones]) & ~(2n * half - 1n)) | half;
  const choices = [0n, 1n, ones, tie, tie, tie + 1n, tie - 1n, random.bits(4) << BigInt(bits - 4)];
  return random.oneIn(3) ? random.bits(bits) : random.pick(choices) & ones;
}

/** A tame one is normal, and so are its products, sums and quotients. */
export function float(random, bits, isTame = false) {
  const { exponentBits, fractionBits } = FLOATS[bits];
  const top = 2 ** exponentBits - 1;
  const bias = top >> 1;
  const pack = (exponent, rest) => {
    const biased = Math.max(0, Math.min(top, exponent));
    const signAndExponent = (random.bits(1) << BigInt(exponentBits)) | BigInt(biased);
    if (bits !== 80) return (signAndExponent << BigInt(fractionBits)) | rest;
    // With the wrong leading bit: unnormals, pseudo-denormals, pseudo-infinities and pseudo-NaNs.
    const leading = biased > 0 !== (!isTame && random.oneIn(40));
    return (signAndExponent << 64n) | (BigInt(leading) << 63n) | rest;
  };
  const any = fraction(random, fractionBits);
  if (isTame || random.oneIn(3)) return pack(bias + random.between(-3, 8), any);
  const choices = [
    [0, 0n],
    [0, any],
    [top, 0n],
    [top, any],
    [top, random.bits(fractionBits)],
    [bias, 0n],
    [random.between(1, 3), any],
    [top - random.between(1, 3), any],
    [bias + random.pick([-1, 1]) * (bias >> 1) + random.between(-2, 2), any],
    [bias + random.pick(TELLING_EXPONENTS) - random.below(2), any],
    [bias + random.pick(TELLING_EXPONENTS) - random.below(2), any],
    [bias + random.between(-70, 70), any],
    [bias + random.between(-2, 2), any],
    [random.below(top), any],
  ];
  return pack(...random.pick(choices));
}

/** Eighteen digits and a sign, for `fbld`. */
export function packedDecimal(random) {
  const digits = Array.from({ length: random.between(0, 18) }, () => random.pick([0, 9, random.below(10)]));
  return (random.bits(1) << 79n) | BigInt(`0x0${digits.join('')}`);
}

/** From a small alphabet, so that strings match, with ends and with characters of either sign. */
export function character(random, bits) {
  if (random.oneIn(14)) return 0n;
  return BigInt.asUintN(bits, random.pick([0x61n, 0x61n, 0x61n, 0x62n, 0x62n, 0x7an, 0x30n, -2n]));
}
