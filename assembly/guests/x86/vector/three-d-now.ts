// 3DNow! has no flags and no rounding modes. It takes denormals as zeros, and saturates where IEEE 754 overflows.
// An operand with the exponent of an infinity is undefined; here it is the greatest float of its sign.

import { flushed } from './estimates';
import { ThreeDNow } from './mnemonics';

const SIGN: u32 = 0x8000_0000;
const GREATEST: u32 = 0x7f7f_ffff;

export function computeThreeDNow(suffix: ThreeDNow, a: u64, b: u64): u64 {
  const lowOfA = u32(a);
  const highOfA = u32(a >> 32);
  const lowOfB = u32(b);
  const highOfB = u32(b >> 32);
  switch (suffix) {
    case ThreeDNow.Pswapd:
      return pairOf(highOfB, lowOfB);
    case ThreeDNow.Pfacc:
    case ThreeDNow.Pfnacc:
    case ThreeDNow.Pfpnacc:
      return pairOf(
        lane(suffix == ThreeDNow.Pfacc ? ThreeDNow.Pfadd : ThreeDNow.Pfsub, lowOfA, highOfA),
        lane(suffix == ThreeDNow.Pfnacc ? ThreeDNow.Pfsub : ThreeDNow.Pfadd, lowOfB, highOfB),
      );
    case ThreeDNow.Pfrcp:
    case ThreeDNow.Pfrsqrt:
      return pairOf(lane(suffix, 0, lowOfB), lane(suffix, 0, lowOfB));
    default:
      return pairOf(lane(suffix, lowOfA, lowOfB), lane(suffix, highOfA, highOfB));
  }
}

function pairOf(low: u32, high: u32): u64 {
  return u64(low) | (u64(high) << 32);
}

function valueOf(bits: u32): f64 {
  return flushed(reinterpret<f32>((bits & SIGN) | min(bits & ~SIGN, GREATEST)));
}

function bitsOf(value: f64): u32 {
  return reinterpret<u32>(f32(copysign(min<f64>(abs(flushed(value)), f32.MAX_VALUE), value)));
}

function lane(suffix: ThreeDNow, a: u32, b: u32): u32 {
  const x = valueOf(a);
  const y = valueOf(b);
  switch (suffix) {
    case ThreeDNow.Pmulhrw:
      return roundedHighProduct(i16(a), i16(b)) | (roundedHighProduct(i16(a >> 16), i16(b >> 16)) << 16);
    case ThreeDNow.Pi2fw:
      return bitsOf(f64(i16(b)));
    case ThreeDNow.Pi2fd: {
      // This rounds towards zero.
      const nearest = f32(i32(b));
      return reinterpret<u32>(nearest) - u32(abs(f64(nearest)) > abs(f64(i32(b))));
    }
    case ThreeDNow.Pf2iw:
      return i32(min<f64>(max<f64>(y, i16.MIN_VALUE), i16.MAX_VALUE));
    case ThreeDNow.Pf2id:
      return i32(y);
    case ThreeDNow.Pfcmpeq:
      return x == y ? -1 : 0;
    case ThreeDNow.Pfcmpge:
      return x >= y ? -1 : 0;
    case ThreeDNow.Pfcmpgt:
      return x > y ? -1 : 0;
    default:
      return bitsOf(arithmetic(suffix, x, y));
  }
}

function roundedHighProduct(a: i32, b: i32): u32 {
  return (a * b + 0x8000) >>> 16;
}

function arithmetic(suffix: ThreeDNow, x: f64, y: f64): f64 {
  switch (suffix) {
    case ThreeDNow.Pfadd:
      return x + y;
    case ThreeDNow.Pfsub:
      return x - y;
    case ThreeDNow.Pfsubr:
      return y - x;
    case ThreeDNow.Pfmul:
      return x * y;
    case ThreeDNow.Pfmin:
    case ThreeDNow.Pfmax: {
      const chosen = suffix == ThreeDNow.Pfmin ? min(x, y) : max(x, y);
      return chosen == 0 ? 0 : chosen;
    }
    case ThreeDNow.Pfrcp:
      return 1 / y;
    case ThreeDNow.Pfrsqrt:
      return copysign(1 / sqrt(abs(y)), y);
    // Newton's method: the first step gives an estimate's relative error, and the second takes it away.
    case ThreeDNow.Pfrcpit1:
      return 1 - x * y;
    case ThreeDNow.Pfrsqit1:
      return (1 - abs(x * y)) / 2;
    default:
      return y + x * y;
  }
}
