// `rcpps` and `rsqrtps`, which ignore MXCSR. Each processor has its own approximation; this one is the nearest float.

const QUIET: u32 = 0x0040_0000;
const DEFAULT_NAN: u32 = 0xffc0_0000;

/** Of two floats. */
export function estimatePair(pair: u64, ofRoot: bool): u64 {
  return u64(estimate(u32(pair), ofRoot)) | (u64(estimate(u32(pair >> 32), ofRoot)) << 32);
}

export function flushed(value: f64): f64 {
  return abs(value) < f32.MIN_NORMAL_VALUE ? copysign(0, value) : value;
}

function estimate(bits: u32, ofRoot: bool): u32 {
  const value = flushed(reinterpret<f32>(bits));
  if (isNaN(value)) return bits | QUIET;
  if (ofRoot && value < 0) return DEFAULT_NAN;
  const result = 1 / (ofRoot ? sqrt(value) : value);
  // A processor's estimate for a power of two is a little low, so that the least normal result is flushed too.
  return reinterpret<u32>(f32(abs(result) > f32.MIN_NORMAL_VALUE ? result : copysign(0, result)));
}
