const MULTIPLIER = 0x5deece66dn;
const INCREMENT = 11n;
const STATE_BITS = 48;

/** The generator of `java.util.Random`, so that a seeded program prints what it does in MARS. */
export class JavaRandom {
  state: bigint;

  constructor(seed: bigint) {
    this.state = BigInt.asUintN(STATE_BITS, seed ^ MULTIPLIER);
  }

  /** Unsigned. */
  next(bits: number): number {
    this.state = BigInt.asUintN(STATE_BITS, this.state * MULTIPLIER + INCREMENT);
    return Number(this.state >> BigInt(STATE_BITS - bits));
  }

  below(bound: number): number {
    if ((bound & (bound - 1)) === 0) return Math.floor((this.next(31) / 2 ** 31) * bound);
    for (;;) {
      const drawn = this.next(31);
      // The last, incomplete run of `bound` values would favour small results.
      if (drawn - (drawn % bound) + bound <= 2 ** 31) return drawn % bound;
    }
  }

  float(): number {
    return this.next(24) / 2 ** 24;
  }

  double(): number {
    return (this.next(26) * 2 ** 27 + this.next(27)) / 2 ** 53;
  }
}
