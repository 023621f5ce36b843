import { encodeText } from '../../os/bytes.js';

/** Builds the sections of an ELF file, in the guest's byte order and word size. */
export class Writer {
  readonly bytes: number[] = [];

  constructor(readonly format: { wordBytes: number; isBigEndian: boolean }) {}

  integer(size: number, ...values: number[]): this {
    for (const value of values) {
      const bytes = Array.from({ length: size }, (_, index) => Math.floor(value / 256 ** index) & 0xff);
      this.bytes.push(...(this.format.isBigEndian ? bytes.reverse() : bytes));
    }
    return this;
  }

  byte(...values: number[]): this {
    return this.integer(1, ...values);
  }

  word(...values: number[]): this {
    return this.integer(this.format.wordBytes, ...values);
  }

  /** LEB128, which is also the unsigned form of a value that is not negative. */
  variable(value: number): this {
    const rest = Math.floor(value / 128);
    const low = value - 128 * rest;
    return rest === (low < 64 ? 0 : -1) ? this.byte(low) : this.byte(low | 0x80).variable(rest);
  }

  text(text: string): this {
    return this.append(encodeText(`${text}\0`));
  }

  append(bytes: Iterable<number>): this {
    for (const byte of bytes) this.bytes.push(byte);
    return this;
  }

  /** What `fill` writes, after its length in 4 bytes. The two are padded with zeros to a multiple of `alignment`. */
  sized(fill: (part: Writer) => void, alignment = 1): this {
    const part = new Writer(this.format);
    fill(part);
    while ((4 + part.bytes.length) % alignment !== 0) part.byte(0);
    return this.integer(4, part.bytes.length).append(part.bytes);
  }
}
