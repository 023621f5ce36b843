import fc from 'fast-check';

/** Words that are the encoding with arbitrary operands. */
export function instancesOf({ bits, fixed }) {
  return fc.noBias(fc.integer()).map((random) => (bits | (random & ~fixed)) >>> 0);
}
