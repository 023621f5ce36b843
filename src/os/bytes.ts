// A short job makes many small byte arrays. Each would cost about a microsecond with a buffer of its own.

const SLAB_BYTES = 16 << 10;
const MAX_SHARED_BYTES = SLAB_BYTES / 16;
/** Up to this length, a loop over ASCII is faster than a call into the runtime. */
const SHORT_TEXT = 64;
const FIRST_NON_ASCII = 0x80;

let slab = new ArrayBuffer(0);
let used = 0;
let encoder: InstanceType<typeof TextEncoder> | undefined;
let decoder: InstanceType<typeof TextDecoder> | undefined;

/** Zeroed. The array may share its buffer with others, so it must not be transferred, nor given to the embedder. */
export function allocateBytes(length: number): Uint8Array {
  if (length > MAX_SHARED_BYTES) return new Uint8Array(length);
  if (used + length > slab.byteLength) [slab, used] = [new ArrayBuffer(SLAB_BYTES), 0];
  used += length;
  return new Uint8Array(slab, used - length, length);
}

/** As UTF-8, in an array like those of `allocateBytes`. */
export function encodeText(text: string): Uint8Array {
  if (text.length <= SHORT_TEXT) {
    const bytes = allocateBytes(text.length);
    let index = 0;
    for (; index < text.length && text.charCodeAt(index) < FIRST_NON_ASCII; index++)
      bytes[index] = text.charCodeAt(index);
    if (index === text.length) return bytes;
  }
  return (encoder ??= new TextEncoder()).encode(text);
}

/** As UTF-8. A byte-order mark is kept. */
export function decodeText(bytes: Uint8Array): string {
  return bytes.length === 0 ? '' : (decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(bytes);
}

/** Two digits for each byte. */
export function hexBytes(bytes: Uint8Array, separator = ' '): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(separator);
}

/** A digit that is left over makes a byte by itself. */
export function bytesOfHex(digits: string): Uint8Array {
  return new Uint8Array((digits.length + 1) >> 1).map((_, index) =>
    parseInt(digits.slice(2 * index, 2 * index + 2), 16),
  );
}
