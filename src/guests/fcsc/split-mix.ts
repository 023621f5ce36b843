const GOLDEN_GAMMA = 0x9e3779b97f4a7c15n;

/** The SplitMix64 generator. It is reproducible, and of no use for real keys. */
export class SplitMix {
  constructor(public state: bigint) {}

  /** Takes as many outputs as hold the bits, the first one lowest. */
  draw(bits: number): bigint {
    return BigInt.asUintN(bits, this.outputs(Math.ceil(bits / 64)));
  }

  private outputs(count: number): bigint {
    if (count === 1) return this.next();
    const half = count >> 1;
    return this.outputs(half) | (this.outputs(count - half) << BigInt(64 * half));
  }

  private next(): bigint {
    let mixed = (this.state = BigInt.asUintN(64, this.state + GOLDEN_GAMMA));
    mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 30n)) * 0xbf58476d1ce4e5b9n);
    mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 27n)) * 0x94d049bb133111ebn);
    return mixed ^ (mixed >> 31n);
  }
}
