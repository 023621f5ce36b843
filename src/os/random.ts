export interface RandomSource {
  /** Without a seed, these bytes are good for keys. */
  fill(bytes: Uint8Array): void;
  /** For values that need only vary from run to run: spares the host the start-up of its cryptography. */
  fillCheaply(bytes: Uint8Array): void;
}

/** The most that Web Crypto gives in one call. */
const CRYPTO_CHUNK_BYTES = 65_536;

/** Rounds after which the generator's outputs for neighbouring seeds are unrelated. */
const WARM_UP_ROUNDS = 16;

const REAL_RANDOM: RandomSource = {
  fill(bytes) {
    for (let at = 0; at < bytes.length; at += CRYPTO_CHUNK_BYTES) {
      const length = Math.min(CRYPTO_CHUNK_BYTES, bytes.length - at);
      bytes.set(crypto.getRandomValues(new Uint8Array(length)), at);
    }
  },
  fillCheaply(bytes) {
    for (let i = 0; i < bytes.length; i++) bytes[i] = Math.random() * 256;
  },
};

export function createRandom(seed: number | undefined): RandomSource {
  if (seed === undefined) return REAL_RANDOM;

  const nextWord = smallFastCounter(seed);
  const fill = (bytes: Uint8Array): void => {
    for (let i = 0; i < bytes.length; i++) bytes[i] = nextWord() >>> 24;
  };
  return { fill, fillCheaply: fill };
}

/** The SFC32 generator, seeded with both halves of a 53-bit integer. */
function smallFastCounter(seed: number): () => number {
  let [a, b, c, counter] = [0, seed | 0, Math.floor(seed / 2 ** 32) | 0, 1];
  const next = (): number => {
    const word = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + word) | 0;
    return word;
  };
  for (let round = 0; round < WARM_UP_ROUNDS; round++) next();
  return next;
}
