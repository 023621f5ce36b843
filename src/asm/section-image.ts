import { RejectedError } from '../machine/errors.js';
import type { AssembledProgram } from './program.js';

const MAX_IMAGE_BYTES = 256 << 20;

/** A section's bytes to its last, with zeros in the gaps, from its first or from `origin` if that is lower. */
export function sectionImage(program: AssembledProgram, name: string, origin = Infinity): Uint8Array | undefined {
  const segments = program.segments.filter(({ section }) => section === name);
  if (segments.length === 0) return undefined;
  const start = Math.min(segments[0].address, origin);
  const length = segments.at(-1)!.address + segments.at(-1)!.bytes.length - start;
  if (length > MAX_IMAGE_BYTES) {
    throw new RejectedError(
      'image-too-large',
      `an image of ${name} would take ${length} bytes, over ${MAX_IMAGE_BYTES}`,
    );
  }
  const image = new Uint8Array(length);
  for (const { address, bytes } of segments) image.set(bytes, address - start);
  return image;
}
