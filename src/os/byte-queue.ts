import { allocateBytes } from './bytes.js';

const MIN_CAPACITY = 64;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** Bytes in the order they came. Storage is never overwritten, so the views it returns stay valid. */
export class ByteQueue {
  private storage = NO_BYTES;
  private start = 0;
  private end = 0;

  get length(): number {
    return this.end - this.start;
  }

  push(bytes: Uint8Array): void {
    if (this.end + bytes.length > this.storage.length) {
      const kept = this.peek();
      this.storage = allocateBytes(Math.max(MIN_CAPACITY, 2 * kept.length + bytes.length));
      this.storage.set(kept);
      this.start = 0;
      this.end = kept.length;
    }
    this.storage.set(bytes, this.end);
    this.end += bytes.length;
  }

  /** Takes the bytes without a copy. They fill the storage, so nothing is written after them. */
  replace(bytes: Uint8Array): void {
    this.storage = bytes;
    this.start = 0;
    this.end = bytes.length;
  }

  peek(max = this.length): Uint8Array {
    const length = Math.min(max, this.length);
    return length > 0 ? this.storage.subarray(this.start, this.start + length) : NO_BYTES;
  }

  take(max: number): Uint8Array {
    const bytes = this.peek(max);
    this.start += bytes.length;
    return bytes;
  }
}
