/** Appends little-endian fields to a buffer that grows. */
export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(256);

  /** `wordSize` is that of an address. */
  constructor(readonly wordSize: number) {}

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** Each value in `size` bytes. None is negative. */
  put(size: number, ...values: number[]): this {
    for (let value of values) {
      const at = this.skip(size);
      for (let i = 0; i < size; i++, value = Math.floor(value / 256)) this.buffer[at + i] = value % 256;
    }
    return this;
  }

  words(...values: number[]): this {
    return this.put(this.wordSize, ...values);
  }

  append(bytes: ArrayLike<number>): this {
    const at = this.skip(bytes.length);
    this.buffer.set(bytes, at);
    return this;
  }

  /** With a zero after it. Returns where it starts. */
  string(text: string): number {
    const at = this.length;
    this.append(ENCODER.encode(`${text}\0`));
    return at;
  }

  /** As signed LEB128, which a reader of the unsigned kind also takes if the value is not negative. */
  leb128(value: number): this {
    for (;;) {
      const low = ((value % 128) + 128) % 128;
      value = Math.floor(value / 128);
      if (value === (low & 0x40 ? -1 : 0)) return this.put(1, low);
      this.put(1, low | 0x80);
    }
  }

  /** Adds zeros, and returns where they start. */
  skip(size: number): number {
    this.length += size;
    if (this.length > this.buffer.length) {
      const larger = new Uint8Array(Math.max(this.length, 2 * this.buffer.length));
      larger.set(this.buffer);
      this.buffer = larger;
    }
    return this.length - size;
  }
}

const ENCODER = new TextEncoder();
