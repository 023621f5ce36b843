// The reference coprocessor's formulas, on BigInt: for its constants, and for negative operands.

import { bitLength, inverseModuloTwos, type Steps } from './integers.js';

const WORD_BITS = 64;
const MARGIN_BITS = 3;

export class Montgomery {
  /** W. */
  readonly bits: number;
  private minusInverse?: bigint;

  constructor(
    readonly modulus: bigint,
    size: number,
  ) {
    this.bits = WORD_BITS * Math.ceil((size + MARGIN_BITS) / WORD_BITS);
  }

  /** y is cut to W bits, and the result is not reduced. */
  product(x: bigint, y: bigint): bigint {
    const { bits, modulus } = this;
    this.minusInverse ??= -inverseModuloTwos(modulus, bits);
    const t = x * BigInt.asUintN(bits, y);
    const u = BigInt.asUintN(bits, BigInt.asUintN(bits, t) * this.minusInverse);
    return (t + u * modulus) >> BigInt(bits);
  }

  /** Nearly always R² modulo p, but wrong when a product outgrows W bits. The modulus must fit W bits. */
  *referenceRr(): Steps<bigint> {
    const { bits, modulus } = this;
    const aligned = modulus << BigInt(bits - bitLength(modulus));
    const trimmed = (value: bigint): bigint => (value > aligned ? value - aligned : value);
    let x = trimmed((1n << BigInt(bits)) - modulus);
    for (let step = 0; step < bits / 32; step++) {
      x = trimmed(x << 1n);
      if (step % 16 === 15) yield;
    }
    for (let step = 0; step < 6; step++) {
      x = this.product(x, x);
      yield;
    }
    return this.product(x, 1n);
  }

  /** `first` times `base` to the power `exponent`, lowest bit first. */
  *chain(first: bigint, base: bigint, exponent: bigint): Steps<bigint> {
    let [result, square] = [first, base];
    for (const bit of [...exponent.toString(2)].reverse()) {
      if (bit === '1') result = this.product(result, square);
      square = this.product(square, square);
      yield;
    }
    return result;
  }
}
