export interface RandomSource {
  /** Without a seed, these bytes are good for keys. */
  fill(bytes: Uint8Array): void;
  /** For values that need only vary from run to run: spares the host the start-up of its cryptography. */
  fillCheaply(bytes: Uint8Array): void;
  /** With a seed: the generator's words, a, b, c and the counter. */
  readonly state?: Int32Array;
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

  const state = Int32Array.of(0, seed, Math.floor(seed / 2 ** 32), 1);
  for (let round = 0; round < WARM_UP_ROUNDS; round++) nextWord(state);
  const fill = (bytes: Uint8Array): void => {
    for (let i = 0; i < bytes.length; i++) bytes[i] = nextWord(state) >>> 24;
  };
  return { fill, fillCheaply: fill, state };
}

/** The SFC32 generator. */
function nextWord(state: Int32Array): number {
  const b = state[1];
  const c = state[2];
  const word = (state[0] + b + state[3]++) | 0;
  state[0] = b ^ (b >>> 9);
  state[1] = c + (c << 3);
  state[2] = ((c << 21) | (c >>> 11)) + word;
  return word;
}
