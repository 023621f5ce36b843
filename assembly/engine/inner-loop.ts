// The interpreter's inner loop: the common case of every op, and nothing else. It calls no function,
// so that its variables stay in the processor's registers.

import { Key, MicroOp, keyOf } from '../ir/micro-op';
import { FALLBACK_WIDTH_BITS, Float, NATIVE_FLOAT_MASK, Op, Relation, Rounding } from '../ir/ops';
import { highProduct } from '../ir/wide-integers';
import { BUDGET, FLOAT_ENVIRONMENT, Page, WINDOW } from '../layout';
import { pageFlags } from '../memory/page-map';
import { Tlb } from '../memory/tlb';
import { Block, NO_BLOCK } from './block';
import { NO_EDGE, likeliestEdge } from './edges';
import { Vectors } from './vectors';

const RUNNING_BLOCK = memory.data(4, 4);
const EXPECTED_KEY = memory.data(8, 8);

/** The block that holds the op at which the loop last stopped. */
export function stoppedBlock(): Block {
  return load<Block>(RUNNING_BLOCK);
}

/** A micro-op's operands, by type. */
@unmanaged
class Operands extends MicroOp {
  @inline left<T>(): T {
    return load<T>(this.a);
  }
  @inline right<T>(): T {
    return load<T>(this.b);
  }
  @inline get next(): Operands {
    return changetype<Operands>(this.plus(1));
  }
  /** Sets d, and returns the next op. */
  @inline put<T>(value: T): Operands {
    store<T>(this.d, value);
    return this.next;
  }
  /** For any branch but BranchEq32. */
  @inline get isTaken(): bool {
    if (this.op == Op.BranchLtS32) return this.left<i32>() < this.right<i32>();
    if (this.op == Op.BranchLtU32) return this.left<u32>() < this.right<u32>();
    if (this.op == Op.BranchEq64) return this.left<u64>() == this.right<u64>();
    return this.op == Op.BranchLtS64 ? this.left<i64>() < this.right<i64>() : this.left<u64>() < this.right<u64>();
  }
  /** For a fallback or a TrapIf. A shift ignores the bits of d above a width. */
  @inline get mustLeave(): bool {
    if (this.op == Op.FallbackIfWideS) {
      return (
        u64(((this.left<i64>() >> this.d) + 1) | ((this.right<i64>() >> (u32(this.d) >> FALLBACK_WIDTH_BITS)) + 1)) > 1
      );
    }
    if (this.op != Op.FallbackIfWideU) return this.left<u32>() != 0;
    return ((this.left<u64>() >> this.d) | (this.right<u64>() >> (u32(this.d) >> FALLBACK_WIDTH_BITS))) != 0;
  }
  @inline get address(): u32 {
    return load<u32>(this.a) + this.c;
  }
}

class Check {
  /** An aligned access cannot straddle pages. Any misalignment outweighs the flag, so one comparison tests both. */
  @inline static aligned(address: u32, size: u32, right: Page): bool {
    return (pageFlags(address) & right) > (address & (size - 1)) << 8;
  }
  @inline static unaligned(op: MicroOp, address: u32, size: u32, right: Page): bool {
    return (pageFlags(address) & pageFlags(address + size - 1) & right) > (address & op.flags) << 8;
  }
  @inline static nativeFloat(): bool {
    return (load<u32>(FLOAT_ENVIRONMENT) & NATIVE_FLOAT_MASK) == Float.Inexact;
  }
  /** For an op that never rounds. */
  @inline static operands(a: f64, b: f64): bool {
    return !isNaN(a) && !isNaN(b) && (load<u32>(FLOAT_ENVIRONMENT) & Float.DenormalsAreZero) == 0;
  }
  /** A sum that is too small to be normal is always exact. */
  @inline static sum(result: f64): bool {
    return Check.nativeFloat() && abs(result) < Infinity;
  }
  @inline static product(result: f64, smallestNormal: f64, exactZero: bool): bool {
    return Check.sum(result) && (abs(result) > smallestNormal || exactZero);
  }
  @inline static relation(a: f64, b: f64, relations: u8): u32 {
    return u32((relations & (a < b ? Relation.Less : a == b ? Relation.Equal : 0)) != 0);
  }
  /** Rounding.Current is to nearest while floats are native. */
  @inline static rounded(value: f64, rounding: Rounding): f64 {
    if (rounding == Rounding.Zero) return trunc(value);
    return rounding == Rounding.Up ? ceil(value) : rounding == Rounding.Down ? floor(value) : nearest(value);
  }
  @inline static truncatesToI32(value: f64, rounding: u8): bool {
    return (rounding & ~Rounding.Saturate) == Rounding.Zero && Check.nativeFloat() && abs(value) <= i32.MAX_VALUE;
  }
}

/**
 * Runs from `op` in `block`, through other blocks too, and returns the first op that it cannot do.
 * The commonest ops are found by comparisons, in order of frequency. Many virtual machines do not predict the
 * indirect jump of a `switch`, and there this is twice as fast.
 */
export function runCommonOps(block: Block, first: MicroOp, expected: Key): MicroOp {
  // What is needed only between blocks is kept in memory, which leaves the processor's registers to the ops.
  store<Block>(RUNNING_BLOCK, block);
  store<Key>(EXPECTED_KEY, expected);
  let op = changetype<Operands>(first);
  // An op that is done goes on with `continue`.
  while (true) {
    const code = <Op>op.op;
    if (code <= Op.Move32) {
      if (code == Op.Add32) {
        op = op.put<u32>(op.left<u32>() + op.right<u32>());
        continue;
      }
      if (code == Op.Or32) {
        op = op.put<u32>(op.left<u32>() | op.right<u32>());
        continue;
      }
      if (code == Op.Shl32) {
        op = op.put<u32>(op.left<u32>() << op.right<u32>());
        continue;
      }
      if (code == Op.Xor32) {
        op = op.put<u32>(op.left<u32>() ^ op.right<u32>());
        continue;
      }
      if (code == Op.Move32) {
        op = op.put<u32>(op.left<u32>());
        continue;
      }
      if (code == Op.And32) {
        op = op.put<u32>(op.left<u32>() & op.right<u32>());
        continue;
      }
      if (code == Op.LtU32) {
        op = op.put<u32>(u32(op.left<u32>() < op.right<u32>()));
        continue;
      }
      if (code == Op.ShrU32) {
        op = op.put<u32>(op.left<u32>() >> op.right<u32>());
        continue;
      }
      if (code == Op.Sub32) {
        op = op.put<u32>(op.left<u32>() - op.right<u32>());
        continue;
      }
      if (code == Op.LtS32) {
        op = op.put<u32>(u32(op.left<i32>() < op.right<i32>()));
        continue;
      }
      if (code == Op.AddChecked32) {
        const exact = i64(op.left<i32>()) + i64(op.right<i32>());
        if (exact != i64(i32(exact))) break;
        op = op.put<i32>(i32(exact));
        continue;
      }
      if (code == Op.Rotr32) {
        op = op.put<u32>(rotr(op.left<u32>(), op.right<u32>()));
        continue;
      }
      if (code == Op.ShrS32) {
        op = op.put<i32>(op.left<i32>() >> op.right<i32>());
        continue;
      }
      if (code == Op.Mul32) {
        op = op.put<u32>(op.left<u32>() * op.right<u32>());
        continue;
      }
    } else if (code >= Op.FallbackIf) {
      if (code <= Op.TrapIf) {
        if (op.mustLeave) break;
        op = op.next;
        continue;
      }
      let next = NO_BLOCK;
      if (code <= Op.BranchLtU64) {
        if (code == Op.BranchEq32 ? op.left<u32>() != op.right<u32>() : !op.isTaken) op = op.next;
        op = op.next;
        next = changetype<Block>(op.c);
      } else if (code >= Op.Jump) {
        // A Trap or a Pause leaves the loop.
        if (code > Op.Call) break;
        next = changetype<Block>(op.c);
      } else if (code != Op.Service) {
        const key = keyOf(op.left<u32>(), op.right<u32>());
        const edge = likeliestEdge(op, key);
        if (key == load<Key>(EXPECTED_KEY) || edge == NO_EDGE || edge.jump != op || edge.key != key) break;
        edge.count++;
        next = edge.block;
      }
      if (next == NO_BLOCK) break;
      const budget = load<i32>(BUDGET) - i32(next.instructions);
      if (budget < 0) break;
      if (next.heat == 0) break;
      next.heat--;
      store<i32>(BUDGET, budget + op.flags);
      store<Block>(RUNNING_BLOCK, next);
      op = changetype<Operands>(next.firstOp);
      continue;
    } else if (code >= Op.LoadU8) {
      if (code == Op.Load32) {
        const address = op.address;
        if (!Check.aligned(address, 4, Page.Read) && !Check.unaligned(op, address, 4, Page.Read)) break;
        op = op.put<u32>(load<u32>(address, WINDOW));
        continue;
      }
      if (code == Op.Store32) {
        const address = op.address;
        if (!Check.aligned(address, 4, Page.PlainWrite) && !Check.unaligned(op, address, 4, Page.PlainWrite)) break;
        store<u32>(address, op.right<u32>(), WINDOW);
        op = op.next;
        continue;
      }
      if (code == Op.LoadU8) {
        const address = op.address;
        if (!Check.aligned(address, 1, Page.Read)) break;
        op = op.put<u32>(load<u8>(address, WINDOW));
        continue;
      }
      if (code == Op.Store8) {
        const address = op.address;
        if (!Check.aligned(address, 1, Page.PlainWrite)) break;
        store<u8>(address, op.right<u8>(), WINDOW);
        op = op.next;
        continue;
      }
      if (code == Op.Load32Big) {
        const address = op.address;
        if (!Check.aligned(address, 4, Page.Read) && !Check.unaligned(op, address, 4, Page.Read)) break;
        op = op.put<u32>(bswap(load<u32>(address, WINDOW)));
        continue;
      }
      if (code == Op.Store32Big) {
        const address = op.address;
        if (!Check.aligned(address, 4, Page.PlainWrite) && !Check.unaligned(op, address, 4, Page.PlainWrite)) break;
        store<u32>(address, bswap(op.right<u32>()), WINDOW);
        op = op.next;
        continue;
      }
    } else {
      if (code >= Op.Narrow) {
        if (code == Op.Translate) {
          const entry = Tlb.entry(op);
          if (!Tlb.hits(op, entry)) break;
          op = op.put<u32>(op.left<u32>() + load<u32>(Tlb.placeOfOffset(op, entry)));
          continue;
        }
        const address = op.left<u64>() + op.right<u64>();
        if ((address + WINDOW) >> 32 != 0) break;
        op = op.put<u32>(u32(address));
        continue;
      }
      if (code == Op.ExtendU32) {
        op = op.put<u64>(op.left<u32>());
        continue;
      }
      if (code == Op.Move64) {
        op = op.put<u64>(op.left<u64>());
        continue;
      }
      if (code == Op.Sub64) {
        op = op.put<u64>(op.left<u64>() - op.right<u64>());
        continue;
      }
      if (code == Op.Add64) {
        op = op.put<u64>(op.left<u64>() + op.right<u64>());
        continue;
      }
      if (code == Op.And64) {
        op = op.put<u64>(op.left<u64>() & op.right<u64>());
        continue;
      }
      if (code == Op.ShrU64) {
        op = op.put<u64>(op.left<u64>() >> op.right<u64>());
        continue;
      }
      if (code == Op.Mul64) {
        op = op.put<u64>(op.left<u64>() * op.right<u64>());
        continue;
      }
      if (code == Op.Xor64) {
        op = op.put<u64>(op.left<u64>() ^ op.right<u64>());
        continue;
      }
      if (code == Op.Or64) {
        op = op.put<u64>(op.left<u64>() | op.right<u64>());
        continue;
      }
      if (code == Op.Shl64) {
        op = op.put<u64>(op.left<u64>() << op.right<u64>());
        continue;
      }
    }

    switch (code) {
      case Op.DivS32: {
        const dividend = op.left<i32>();
        const divisor = op.right<i32>();
        op = op.put<i32>(divisor == 0 || (divisor == -1 && dividend == i32.MIN_VALUE) ? dividend : dividend / divisor);
        continue;
      }
      case Op.DivU32:
        op = op.put<u32>(op.left<u32>() / max<u32>(op.right<u32>(), 1));
        continue;

      case Op.Nor32:
        op = op.put<u32>(~(op.left<u32>() | op.right<u32>()));
        continue;

      case Op.Eq32:
        op = op.put<u32>(u32(op.left<u32>() == op.right<u32>()));
        continue;

      case Op.SubChecked32: {
        const exact = i64(op.left<i32>()) - i64(op.right<i32>());
        if (exact != i64(i32(exact))) break;
        op = op.put<i32>(i32(exact));
        continue;
      }

      case Op.Clz32:
        op = op.put<u32>(clz(op.left<u32>()));
        continue;
      case Op.Select32:
        op = op.put<u32>(load<u32>(op.left<u32>() != 0 ? op.b : op.c));
        continue;

      case Op.DivS64: {
        const dividend = op.left<i64>();
        const divisor = op.right<i64>();
        op = op.put<i64>(divisor == 0 || (divisor == -1 && dividend == i64.MIN_VALUE) ? dividend : dividend / divisor);
        continue;
      }
      case Op.DivU64:
        op = op.put<u64>(op.left<u64>() / max<u64>(op.right<u64>(), 1));
        continue;
      case Op.ShrS64:
        op = op.put<i64>(op.left<i64>() >> op.right<i64>());
        continue;
      case Op.Rotr64:
        op = op.put<u64>(rotr(op.left<u64>(), op.right<u64>()));
        continue;
      case Op.Eq64:
        op = op.put<u32>(u32(op.left<u64>() == op.right<u64>()));
        continue;
      case Op.LtS64:
        op = op.put<u32>(u32(op.left<i64>() < op.right<i64>()));
        continue;
      case Op.LtU64:
        op = op.put<u32>(u32(op.left<u64>() < op.right<u64>()));
        continue;
      case Op.Clz64:
        op = op.put<u64>(clz(op.left<u64>()));
        continue;
      case Op.Ctz64:
        op = op.put<u64>(ctz(op.left<u64>()));
        continue;
      case Op.Popcnt64:
        op = op.put<u64>(popcnt(op.left<u64>()));
        continue;
      case Op.MulHighU64:
        op = op.put<u64>(inline.always(highProduct(op.left<u64>(), op.right<u64>())));
        continue;
      case Op.Select64:
        op = op.put<u64>(load<u64>(op.left<u32>() != 0 ? op.b : op.c));
        continue;

      case Op.ExtendS8:
        op = op.put<i32>(op.left<i8>());
        continue;
      case Op.ExtendS16:
        op = op.put<i32>(op.left<i16>());
        continue;
      case Op.MulWideS32:
        op = op.put<i64>(i64(op.left<i32>()) * i64(op.right<i32>()));
        continue;
      case Op.MulWideU32:
        op = op.put<u64>(u64(op.left<u32>()) * u64(op.right<u32>()));
        continue;
      case Op.ExtendS32:
        op = op.put<i64>(op.left<i32>());
        continue;
      case Op.Low32:
        op = op.put<u32>(op.left<u32>());
        continue;
      case Op.High32:
        op = op.put<u32>(u32(op.left<u64>() >> 32));
        continue;

      case Op.Lanes:
        op = op.put<v128>(Vectors.lanes(op.flags, op.left<v128>(), op.right<v128>()));
        continue;
      case Op.ShiftLanes:
        op = op.put<v128>(Vectors.shift(op.flags, op.left<v128>(), op.right<i32>()));
        continue;
      case Op.Shuffle:
        op = op.put<v128>(Vectors.shuffle(op.left<v128>(), op.right<v128>(), load<v128>(op.c)));
        continue;
      case Op.SignBits:
        op = op.put<i32>(Vectors.signBits(op.flags, op.left<v128>()));
        continue;
      case Op.Lane32:
        op = op.put<u32>(load<u32>(op.a + 4 * u32(op.flags)));
        continue;
      case Op.Lane64:
        op = op.put<u64>(load<u64>(op.a + 8 * u32(op.flags)));
        continue;
      case Op.VectorOf32:
        op = op.put<v128>(v128.load32_zero(op.a));
        continue;
      case Op.VectorOf64:
        op = op.put<v128>(v128.load64_lane(op.b, v128.load64_zero(op.a), 1));
        continue;
      case Op.Move128:
        op = op.put<v128>(op.left<v128>());
        continue;

      case Op.NegF32:
        op = op.put<f32>(-op.left<f32>());
        continue;
      case Op.AbsF32:
        op = op.put<f32>(abs(op.left<f32>()));
        continue;
      case Op.AddF32: {
        const result = op.left<f32>() + op.right<f32>();
        if (!Check.sum(result)) break;
        op = op.put<f32>(result);
        continue;
      }
      case Op.SubF32: {
        const result = op.left<f32>() - op.right<f32>();
        if (!Check.sum(result)) break;
        op = op.put<f32>(result);
        continue;
      }
      case Op.MulF32: {
        const result = op.left<f32>() * op.right<f32>();
        if (!Check.product(result, f32.MIN_NORMAL_VALUE, op.left<f32>() == 0 || op.right<f32>() == 0)) break;
        op = op.put<f32>(result);
        continue;
      }
      case Op.DivF32: {
        const result = op.left<f32>() / op.right<f32>();
        if (!Check.product(result, f32.MIN_NORMAL_VALUE, op.left<f32>() == 0)) break;
        op = op.put<f32>(result);
        continue;
      }
      case Op.SqrtF32: {
        const result = sqrt(op.left<f32>());
        if (!Check.sum(result)) break;
        op = op.put<f32>(result);
        continue;
      }
      case Op.CompareF32:
        if (!Check.operands(op.left<f32>(), op.right<f32>())) break;
        op = op.put<u32>(Check.relation(op.left<f32>(), op.right<f32>(), op.flags));
        continue;
      case Op.F32ToI32:
        if (!Check.truncatesToI32(op.left<f32>(), op.flags)) break;
        op = op.put<i32>(i32(op.left<f32>()));
        continue;

      case Op.NegF64:
        op = op.put<f64>(-op.left<f64>());
        continue;
      case Op.AbsF64:
        op = op.put<f64>(abs(op.left<f64>()));
        continue;
      case Op.AddF64: {
        const result = op.left<f64>() + op.right<f64>();
        if (!Check.sum(result)) break;
        op = op.put<f64>(result);
        continue;
      }
      case Op.SubF64: {
        const result = op.left<f64>() - op.right<f64>();
        if (!Check.sum(result)) break;
        op = op.put<f64>(result);
        continue;
      }
      case Op.MulF64: {
        const result = op.left<f64>() * op.right<f64>();
        if (!Check.product(result, f64.MIN_NORMAL_VALUE, op.left<f64>() == 0 || op.right<f64>() == 0)) break;
        op = op.put<f64>(result);
        continue;
      }
      case Op.DivF64: {
        const result = op.left<f64>() / op.right<f64>();
        if (!Check.product(result, f64.MIN_NORMAL_VALUE, op.left<f64>() == 0)) break;
        op = op.put<f64>(result);
        continue;
      }
      case Op.SqrtF64: {
        const result = sqrt(op.left<f64>());
        if (!Check.sum(result)) break;
        op = op.put<f64>(result);
        continue;
      }
      case Op.CompareF64:
        if (!Check.operands(op.left<f64>(), op.right<f64>())) break;
        op = op.put<u32>(Check.relation(op.left<f64>(), op.right<f64>(), op.flags));
        continue;
      case Op.F64ToI32:
        if (!Check.truncatesToI32(op.left<f64>(), op.flags)) break;
        op = op.put<i32>(i32(op.left<f64>()));
        continue;
      case Op.I32ToF64:
        op = op.put<f64>(f64(op.left<i32>()));
        continue;
      case Op.I64ToF64:
        if (!Check.nativeFloat()) break;
        op = op.put<f64>(f64(op.left<i64>()));
        continue;
      case Op.F64ToI64: {
        const rounded = Check.rounded(op.left<f64>(), op.flags & ~Rounding.Saturate);
        if (!(Check.nativeFloat() && abs(rounded) < -f64(i64.MIN_VALUE))) break;
        op = op.put<i64>(i64(rounded));
        continue;
      }
      case Op.I32ToF32:
        if (!Check.nativeFloat()) break;
        op = op.put<f32>(f32(op.left<i32>()));
        continue;
      case Op.F32ToF64:
        if (!Check.operands(op.left<f32>(), 0)) break;
        op = op.put<f64>(op.left<f32>());
        continue;
      case Op.F64ToF32: {
        const result = f32(op.left<f64>());
        if (!Check.product(result, f32.MIN_NORMAL_VALUE, op.left<f64>() == 0)) break;
        op = op.put<f32>(result);
        continue;
      }

      case Op.LoadS8: {
        const address = op.address;
        if (!Check.aligned(address, 1, Page.Read)) break;
        op = op.put<i32>(load<i8>(address, WINDOW));
        continue;
      }
      case Op.LoadU16: {
        const address = op.address;
        if (!Check.aligned(address, 2, Page.Read) && !Check.unaligned(op, address, 2, Page.Read)) break;
        op = op.put<u32>(load<u16>(address, WINDOW));
        continue;
      }
      case Op.LoadS16: {
        const address = op.address;
        if (!Check.aligned(address, 2, Page.Read) && !Check.unaligned(op, address, 2, Page.Read)) break;
        op = op.put<i32>(load<i16>(address, WINDOW));
        continue;
      }
      case Op.LoadU16Big: {
        const address = op.address;
        if (!Check.aligned(address, 2, Page.Read) && !Check.unaligned(op, address, 2, Page.Read)) break;
        op = op.put<u32>(bswap(load<u16>(address, WINDOW)));
        continue;
      }
      case Op.LoadS16Big: {
        const address = op.address;
        if (!Check.aligned(address, 2, Page.Read) && !Check.unaligned(op, address, 2, Page.Read)) break;
        op = op.put<i32>(i16(bswap(load<u16>(address, WINDOW))));
        continue;
      }

      case Op.Load64: {
        const address = op.address;
        if (!Check.aligned(address, 8, Page.Read) && !Check.unaligned(op, address, 8, Page.Read)) break;
        op = op.put<u64>(load<u64>(address, WINDOW));
        continue;
      }
      case Op.Load64Big: {
        const address = op.address;
        if (!Check.aligned(address, 8, Page.Read) && !Check.unaligned(op, address, 8, Page.Read)) break;
        op = op.put<u64>(bswap(load<u64>(address, WINDOW)));
        continue;
      }
      case Op.Load128: {
        const address = op.address;
        if (!Check.aligned(address, 16, Page.Read) && !Check.unaligned(op, address, 16, Page.Read)) break;
        op = op.put<v128>(load<v128>(address, WINDOW));
        continue;
      }

      case Op.Store16: {
        const address = op.address;
        if (!Check.aligned(address, 2, Page.PlainWrite) && !Check.unaligned(op, address, 2, Page.PlainWrite)) break;
        store<u16>(address, op.right<u16>(), WINDOW);
        op = op.next;
        continue;
      }
      case Op.Store16Big: {
        const address = op.address;
        if (!Check.aligned(address, 2, Page.PlainWrite) && !Check.unaligned(op, address, 2, Page.PlainWrite)) break;
        store<u16>(address, bswap(op.right<u16>()), WINDOW);
        op = op.next;
        continue;
      }

      case Op.Store64: {
        const address = op.address;
        if (!Check.aligned(address, 8, Page.PlainWrite) && !Check.unaligned(op, address, 8, Page.PlainWrite)) break;
        store<u64>(address, op.right<u64>(), WINDOW);
        op = op.next;
        continue;
      }
      case Op.Store64Big: {
        const address = op.address;
        if (!Check.aligned(address, 8, Page.PlainWrite) && !Check.unaligned(op, address, 8, Page.PlainWrite)) break;
        store<u64>(address, bswap(op.right<u64>()), WINDOW);
        op = op.next;
        continue;
      }
      case Op.Store128: {
        const address = op.address;
        if (!Check.aligned(address, 16, Page.PlainWrite) && !Check.unaligned(op, address, 16, Page.PlainWrite)) break;
        store<v128>(address, op.right<v128>(), WINDOW);
        op = op.next;
        continue;
      }
    }
    break;
  }
  return op;
}
