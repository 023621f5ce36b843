import type { Lane, Shift } from '../../../assembly/ir/lanes.js';
import { Op, Type, sizeOf } from '../../../assembly/ir/ops.js';
import { isTemporary, resultType, sourceType } from '../ir.js';
import { LANE_INSTRUCTIONS, SHIFT_INSTRUCTIONS } from './lane-instructions.js';
import type { NodeEmitter } from './node-emitter.js';
import { bytesOfVector, type Expression } from './wasm.js';

export function isVectorOp(op: Op): boolean {
  return op >= Op.Lanes && op <= Op.VectorOf64;
}

export function emitVectorOp(out: NodeEmitter): void {
  const { wasm, op } = out;
  const { module } = wasm;
  switch (op.op) {
    case Op.Lanes:
      return out.setResult(LANE_INSTRUCTIONS[op.flags as Lane](module)(out.source(0), out.source(1)));
    case Op.ShiftLanes:
      return out.setResult(SHIFT_INSTRUCTIONS[op.flags as Shift](module)(out.source(0), out.source(1)));
    case Op.Shuffle:
      return out.setResult(shuffled(out));
    case Op.SignBits: {
      const shape = [module.i8x16, module.i16x8, module.i32x4, module.i64x2][Math.log2(op.flags)];
      return out.setResult(shape.bitmask(out.source(0)));
    }
    case Op.Lane32:
    case Op.Lane64:
      return emitLane(out);
    case Op.VectorOf32:
    case Op.VectorOf64:
      return emitVectorOf(out);
    default:
      return out.registers.copyVector(op.d, op.sources[0]);
  }
}

function shuffled(out: NodeEmitter): Expression {
  const { i8x16, v128, i32 } = out.wasm.module;
  const indices = out.op.sources[2];
  const known = typeof indices === 'bigint' ? bytesOfVector(indices) : undefined;
  if (known?.every((index) => index < 32)) return i8x16.shuffle(out.source(0), out.source(1), known);
  const intoSecond = v128.xor(out.source(2), i8x16.splat(i32.const(16)));
  return v128.or(i8x16.swizzle(out.source(0), out.source(2)), i8x16.swizzle(out.source(1), intoSecond));
}

function emitLane(out: NodeEmitter): void {
  const { wasm, op, registers } = out;
  const type = isTemporary(op.d) ? resultType(op) : registers.heldAs(op.d, resultType(op));
  const [vector] = op.sources;
  if (typeof vector === 'number' && !isTemporary(vector)) {
    return out.setResult(registers.read(vector + op.flags * sizeOf(type), type), type);
  }
  out.setResult(wasm.lanes(type).extract_lane(out.source(0), op.flags), type);
}

function emitVectorOf(out: NodeEmitter): void {
  const { wasm, op, registers } = out;
  const [low, high] = op.sources.map((source, index) => registers.heldAs(source, sourceType(op, index)));
  const rest =
    (op.sources[1] ?? 0n) === 0n ? wasm.constant(Type.V128, 0n) : wasm.lanes(high).splat(out.source(1, high));
  registers.writeVector(op.d, rest, low, out.source(0, low));
}
