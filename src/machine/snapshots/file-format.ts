// docs/embedding.md describes this format.

import { RejectedError } from '../errors.js';

const MAGIC = 'HOTBLOCK SNAPSHOT\n';
const VERSION = 1;
const WORD = 4;
const HEADER_SIZE = MAGIC.length + WORD;

/** Unpacked. It is below the largest array that every runtime makes. */
const MAX_BYTES = 2 ** 31 - 1;

export function badSnapshot(cause: string): RejectedError {
  return new RejectedError('bad-snapshot', `cannot load the snapshot: ${cause}`);
}

/** `state` is a tree of what JSON has, of bigints, and of Uint8Arrays. */
export async function encodeSnapshot(state: object): Promise<Uint8Array> {
  const blobs: Uint8Array[] = [];
  let size = 0;
  const text = JSON.stringify(state, function (this: Record<string, unknown>, key, converted: unknown) {
    const value = this[key];
    if (typeof value === 'bigint')
      return { $integer: (value < 0n ? '-0x' : '0x') + (value < 0n ? -value : value).toString(16) };
    if (!(value instanceof Uint8Array)) return converted;
    blobs.push(value);
    return { $bytes: [size, (size += value.length)] };
  });
  const json = new TextEncoder().encode(text);
  if (WORD + json.length + size > MAX_BYTES) {
    throw new RejectedError(
      'cannot-snapshot',
      `a snapshot's file holds ${MAX_BYTES} bytes at most, before compression`,
    );
  }
  const packed = await transform(joined([wordOf(json.length), json, ...blobs]), new CompressionStream('gzip'));
  return joined([new TextEncoder().encode(MAGIC), wordOf(VERSION), ...packed]);
}

export async function decodeSnapshot(file: Uint8Array): Promise<unknown> {
  if (!(file instanceof Uint8Array) || new TextDecoder().decode(file.subarray(0, MAGIC.length)) !== MAGIC) {
    throw badSnapshot("these bytes are not a snapshot's file");
  }
  const version = file.length < HEADER_SIZE ? 0 : wordAt(file, MAGIC.length);
  if (version > VERSION) throw badSnapshot(`it has version ${version}, and this release reads up to ${VERSION}`);
  try {
    if (version === 0) throw new RangeError('no version');
    const body = joined(await transform(file.subarray(HEADER_SIZE), new DecompressionStream('gzip')));
    const blobs = body.subarray(WORD + wordAt(body, 0));
    return JSON.parse(new TextDecoder().decode(body.subarray(WORD, WORD + wordAt(body, 0))), (_, value) => {
      if (value?.$integer) return value.$integer[0] === '-' ? -BigInt(value.$integer.slice(1)) : BigInt(value.$integer);
      return value?.$bytes ? blobs.subarray(value.$bytes[0], value.$bytes[1]) : value;
    });
  } catch {
    throw badSnapshot('the file is damaged or cut short');
  }
}

async function transform(bytes: Uint8Array, stream: CompressionStream | DecompressionStream): Promise<Uint8Array[]> {
  const reader = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream().pipeThrough<Uint8Array>(stream).getReader();
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= MAX_BYTES;) {
    const { done, value } = await reader.read();
    if (done) return chunks;
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw new RangeError('too large');
}

function joined(chunks: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

function wordOf(value: number): Uint8Array {
  return Uint8Array.of(value, value >> 8, value >> 16, value >> 24);
}

function wordAt(bytes: Uint8Array, offset: number): number {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(offset, true);
}
