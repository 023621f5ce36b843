// The vector ops of the inner loop, into which all this is inlined.

import { Lane, Shift } from '../ir/lanes';

export class Vectors {
  @inline static lanes(lane: Lane, a: v128, b: v128): v128 {
    switch (lane) {
      case Lane.And:
        return v128.and(a, b);
      case Lane.Or:
        return v128.or(a, b);
      case Lane.Xor:
        return v128.xor(a, b);
      case Lane.AndNot:
        return v128.andnot(a, b);
      case Lane.Add8:
        return i8x16.add(a, b);
      case Lane.Add16:
        return i16x8.add(a, b);
      case Lane.Add32:
        return i32x4.add(a, b);
      case Lane.Add64:
        return i64x2.add(a, b);
      case Lane.Sub8:
        return i8x16.sub(a, b);
      case Lane.Sub16:
        return i16x8.sub(a, b);
      case Lane.Sub32:
        return i32x4.sub(a, b);
      case Lane.Sub64:
        return i64x2.sub(a, b);
      case Lane.AddSaturateS8:
        return i8x16.add_sat_s(a, b);
      case Lane.AddSaturateS16:
        return i16x8.add_sat_s(a, b);
      case Lane.AddSaturateU8:
        return i8x16.add_sat_u(a, b);
      case Lane.AddSaturateU16:
        return i16x8.add_sat_u(a, b);
      case Lane.SubSaturateS8:
        return i8x16.sub_sat_s(a, b);
      case Lane.SubSaturateS16:
        return i16x8.sub_sat_s(a, b);
      case Lane.SubSaturateU8:
        return i8x16.sub_sat_u(a, b);
      case Lane.SubSaturateU16:
        return i16x8.sub_sat_u(a, b);
      case Lane.MinS8:
        return i8x16.min_s(a, b);
      case Lane.MinS16:
        return i16x8.min_s(a, b);
      case Lane.MinS32:
        return i32x4.min_s(a, b);
      case Lane.MinU8:
        return i8x16.min_u(a, b);
      case Lane.MinU16:
        return i16x8.min_u(a, b);
      case Lane.MinU32:
        return i32x4.min_u(a, b);
      case Lane.MaxS8:
        return i8x16.max_s(a, b);
      case Lane.MaxS16:
        return i16x8.max_s(a, b);
      case Lane.MaxS32:
        return i32x4.max_s(a, b);
      case Lane.MaxU8:
        return i8x16.max_u(a, b);
      case Lane.MaxU16:
        return i16x8.max_u(a, b);
      case Lane.MaxU32:
        return i32x4.max_u(a, b);
      case Lane.AverageU8:
        return i8x16.avgr_u(a, b);
      case Lane.AverageU16:
        return i16x8.avgr_u(a, b);
      case Lane.Eq8:
        return i8x16.eq(a, b);
      case Lane.Eq16:
        return i16x8.eq(a, b);
      case Lane.Eq32:
        return i32x4.eq(a, b);
      case Lane.Eq64:
        return i64x2.eq(a, b);
      case Lane.GtS8:
        return i8x16.gt_s(a, b);
      case Lane.GtS16:
        return i16x8.gt_s(a, b);
      case Lane.GtS32:
        return i32x4.gt_s(a, b);
      case Lane.GtS64:
        return i64x2.gt_s(a, b);
      case Lane.Mul16:
        return i16x8.mul(a, b);
      case Lane.Mul32:
        return i32x4.mul(a, b);
      case Lane.MulFractionS16:
        return i16x8.q15mulr_sat_s(a, b);
      case Lane.MulLowS16:
        return i32x4.extmul_low_i16x8_s(a, b);
      case Lane.MulHighS16:
        return i32x4.extmul_high_i16x8_s(a, b);
      case Lane.MulLowU16:
        return i32x4.extmul_low_i16x8_u(a, b);
      case Lane.MulHighU16:
        return i32x4.extmul_high_i16x8_u(a, b);
      case Lane.MulLowS32:
        return i64x2.extmul_low_i32x4_s(a, b);
      case Lane.MulLowU32:
        return i64x2.extmul_low_i32x4_u(a, b);
      case Lane.DotS16:
        return i32x4.dot_i16x8_s(a, b);
      case Lane.NarrowS16:
        return i8x16.narrow_i16x8_s(a, b);
      case Lane.NarrowS32:
        return i16x8.narrow_i32x4_s(a, b);
      case Lane.NarrowU16:
        return i8x16.narrow_i16x8_u(a, b);
      case Lane.NarrowU32:
        return i16x8.narrow_i32x4_u(a, b);
      case Lane.Swizzle:
        return i8x16.swizzle(a, b);
      case Lane.Abs8:
        return i8x16.abs(a);
      case Lane.Abs16:
        return i16x8.abs(a);
      case Lane.Abs32:
        return i32x4.abs(a);
      case Lane.ExtendS8:
        return i16x8.extend_low_i8x16_s(a);
      case Lane.ExtendS16:
        return i32x4.extend_low_i16x8_s(a);
      case Lane.ExtendS32:
        return i64x2.extend_low_i32x4_s(a);
      case Lane.ExtendU8:
        return i16x8.extend_low_i8x16_u(a);
      case Lane.ExtendU16:
        return i32x4.extend_low_i16x8_u(a);
      case Lane.ExtendU32:
        return i64x2.extend_low_i32x4_u(a);
      case Lane.PairSumU8:
        return i16x8.extadd_pairwise_i8x16_u(a);
      default:
        return i32x4.extadd_pairwise_i16x8_u(a);
    }
  }

  @inline static shift(shift: Shift, a: v128, count: i32): v128 {
    switch (shift) {
      case Shift.Shl16:
        return i16x8.shl(a, count);
      case Shift.Shl32:
        return i32x4.shl(a, count);
      case Shift.Shl64:
        return i64x2.shl(a, count);
      case Shift.ShrU16:
        return i16x8.shr_u(a, count);
      case Shift.ShrU32:
        return i32x4.shr_u(a, count);
      case Shift.ShrU64:
        return i64x2.shr_u(a, count);
      case Shift.ShrS16:
        return i16x8.shr_s(a, count);
      default:
        return i32x4.shr_s(a, count);
    }
  }

  @inline static shuffle(a: v128, b: v128, indices: v128): v128 {
    return v128.or(i8x16.swizzle(a, indices), i8x16.swizzle(b, v128.xor(indices, i8x16.splat(16))));
  }

  @inline static signBits(size: u32, a: v128): i32 {
    if (size == 1) return i8x16.bitmask(a);
    return size == 2 ? i16x8.bitmask(a) : size == 4 ? i32x4.bitmask(a) : i64x2.bitmask(a);
  }
}
