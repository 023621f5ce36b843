// AAP executables: a header, and then the program, which may be compressed.

import { Feature, MAJOR_VERSION, MINOR_VERSION } from '../../../../assembly/guests/assembly/state.js';
import { printable } from '../../../asm/excerpt.js';
import { MAX_STORED_BYTES } from '../../../asm/limits.js';
import { RejectedError } from '../../../machine/errors.js';
import { ByteQueue } from '../../../os/byte-queue.js';
import { encodeText } from '../../../os/bytes.js';
import { MAGIC } from './signature.js';

export interface Executable {
  bytes: Uint8Array;
  entry: bigint;
  /** The Features that its instructions need. */
  features: number;
  v1CallStack: boolean;
}

const VERSION = 8;
const FEATURES = 20;
const ENTRY = 28;
const HEADER_SIZE = 36;

export async function writeAap(
  { bytes, entry, features, v1CallStack }: Executable,
  compress: boolean,
): Promise<Uint8Array> {
  const body = compress ? (await transform(bytes, new CompressionStream('gzip'), Infinity))! : bytes;
  const file = new Uint8Array(HEADER_SIZE + body.length);
  const header = new DataView(file.buffer);
  file.set(encodeText(MAGIC));
  header.setInt32(VERSION, MAJOR_VERSION, true);
  header.setInt32(VERSION + 4, MINOR_VERSION, true);
  header.setUint32(FEATURES, features | (v1CallStack ? Feature.V1CallStack : 0) | (compress ? Feature.Gzip : 0), true);
  header.setBigUint64(ENTRY, entry, true);
  file.set(body, HEADER_SIZE);
  return file;
}

export interface ReadSettings {
  name: string;
  ignoreNewerVersion: boolean;
  memoryLimit: number;
  warn(message: string): void;
}

export async function readAap(file: Uint8Array, settings: ReadSettings): Promise<Executable> {
  const { name, ignoreNewerVersion, memoryLimit, warn } = settings;
  const refusal = (cause: string): RejectedError =>
    new RejectedError('bad-executable', `${printable(name)} ${cause}`, { file: name });
  if (file.length < HEADER_SIZE) throw refusal(`is cut short: its header needs ${HEADER_SIZE} bytes`);
  const header = new DataView(file.buffer, file.byteOffset, HEADER_SIZE);

  const [major, minor, patch] = [0, 4, 8].map((offset) => header.getInt32(VERSION + offset, true));
  const newer = `was made by AssEmbly ${major}.${minor}.${patch}, which is newer than ${MAJOR_VERSION}.${MINOR_VERSION}.0`;
  if (major > MAJOR_VERSION && !ignoreNewerVersion)
    throw refusal(`${newer}; the option ignoreNewerVersion loads it anyway`);
  if ((major - MAJOR_VERSION || minor - MINOR_VERSION || patch) > 0) warn(`${printable(name)}: warning: it ${newer}`);

  const featureBits = header.getBigUint64(FEATURES, true);
  if (featureBits > Feature.All)
    throw refusal(`needs unknown features: 0x${(featureBits & ~BigInt(Feature.All)).toString(16)}`);
  const features = Number(featureBits);

  let bytes: Uint8Array | undefined = file.subarray(HEADER_SIZE);
  const limit = Math.min(MAX_STORED_BYTES, memoryLimit);
  if (features & Feature.Gzip) {
    bytes = await transform(bytes, new DecompressionStream('gzip'), limit).catch((error: Error) => {
      throw refusal(`has damaged gzip data: ${(error.cause as Error | undefined)?.message ?? error.message}`);
    });
  }
  if (!bytes || bytes.length > limit) throw refusal(`holds a program of more than the limit of ${limit} bytes`);
  return {
    bytes,
    entry: header.getBigUint64(ENTRY, true),
    features: features & ~(Feature.Gzip | Feature.V1CallStack),
    v1CallStack: (features & Feature.V1CallStack) !== 0,
  };
}

/** Small, because a stream may make all of a piece's output, a thousand times as much, before any is looked at. */
const PIECE_BYTES = 4096;

/** Gives undefined as soon as the output passes `limit`. */
async function transform(
  input: Uint8Array,
  stream: CompressionStream | DecompressionStream,
  limit: number,
): Promise<Uint8Array | undefined> {
  let offset = 0;
  const pieces = new ReadableStream<BufferSource>({
    pull: (source) =>
      offset < input.length
        ? source.enqueue(input.subarray(offset, (offset += PIECE_BYTES)) as BufferSource)
        : source.close(),
  });
  const reader = pieces.pipeThrough(stream).getReader();
  const output = new ByteQueue();
  while (output.length <= limit) {
    const { done, value } = await reader.read();
    if (done) return output.peek();
    output.push(value);
  }
  await reader.cancel();
  return undefined;
}
