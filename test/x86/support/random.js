/** A quick seeded generator: a run draws millions of values, and none needs shrinking. */
export class Random {
  #state = 0;

  /** The same `seeds`, numbers or text, give the same values. */
  constructor(...seeds) {
    for (const character of seeds.join()) this.#state = this.uint32() ^ character.charCodeAt(0);
  }

  uint32() {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  }

  below(count) {
    return this.uint32() % count;
  }

  /** Both ends are included. */
  between(least, most) {
    return least + this.below(most - least + 1);
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  /** A bigint of up to 64 bits. */
  bits(count) {
    const low = BigInt(this.uint32());
    return BigInt.asUintN(count, count > 32 ? (BigInt(this.uint32()) << 32n) | low : low);
  }
}
