// One backward walk over a block that drops results which nothing reads (flags, above all),
// and lets an op write its register directly instead of through a temporary.

import { TEMPORARIES, VARIABLES_END } from '../layout';
import { Builder } from './builder';
import { MicroOp, Value, isTemporary } from './micro-op';
import { FALLBACK_SKIP_SHIFT, Op, isFallback, isMove, isPure, operandType, signatureOf, sizeOf } from './ops';

/** Marks an op for `compact` to remove. */
const REMOVED: u8 = 0xff;

// A word for each four bytes of registers and temporaries. A register is dead while its word equals `epoch`,
// so one increment revives them all. A temporary is live while its word is not zero.
const marks = memory.data(VARIABLES_END);
let epoch: u32 = 0;

function isDead(value: Value, size: u32): bool {
  if (isTemporary(value)) return load<u32>(marks + value) == 0;
  for (let part = value; part < value + size; part += 4) if (load<u32>(marks + part) != epoch) return false;
  return true;
}

function mark(value: Value, size: u32, dead: bool): void {
  if (value >= VARIABLES_END) return;
  if (value >= TEMPORARIES) store<u32>(marks + value, dead ? 0 : 1);
  else for (let part = value; part < value + size; part += 4) store<u32>(marks + part, dead ? epoch : 0);
}

function reviveRegisters(): void {
  if (++epoch != 0) return;
  memory.fill(marks, 0, TEMPORARIES);
  epoch = 1;
}

function resultSize(entry: MicroOp): u32 {
  return sizeOf(operandType(signatureOf(entry.op), 0));
}

/** Whether any op could write to code or reach a device. */
function accessesMemory(ir: Builder, first: u32, end: u32): bool {
  for (let index = first; index < end; index++) {
    const op: Op = ir.op(index).op;
    if (op >= Op.Translate && op <= Op.FallbackIfWideS) return true;
  }
  return false;
}

function foldsInto(move: MicroOp, producer: MicroOp): bool {
  if (!isMove(move.op) || !isTemporary(move.a) || !isDead(move.a, 0)) return false;
  return producer.d == move.a && producer.op != Op.Helper && resultSize(producer) == resultSize(move);
}

function simplifyInstruction(ir: Builder, first: u32, end: u32): void {
  // A store to code, or a device, can stop the block right after the instruction.
  if (accessesMemory(ir, first, end)) reviveRegisters();
  for (let index = end; index-- > first;) {
    const entry = ir.op(index);
    const size = resultSize(entry);
    if (isPure(entry.op) && isDead(entry.d, size)) {
      entry.op = REMOVED;
    } else if (index > first && foldsInto(entry, entry.plus(-1))) {
      entry.plus(-1).d = entry.d;
      entry.op = REMOVED;
    } else {
      if (size != 0) mark(entry.d, size, true);
      if (!isPure(entry.op)) reviveRegisters();
      const signature = signatureOf(entry.op);
      for (let operand: u32 = 1; operand <= 3; operand++) {
        const operandSize = sizeOf(operandType(signature, operand));
        if (operandSize != 0) mark(entry.source(operand), operandSize, false);
      }
    }
  }
}

function endOf(ir: Builder, instruction: u32): u32 {
  return instruction + 1 < ir.instructionCount ? ir.instruction(instruction + 1).firstOp : ir.opCount;
}

function compact(ir: Builder): void {
  let kept: u32 = 0;
  let index: u32 = 0;
  for (let instruction: u32 = 0; instruction < ir.instructionCount; instruction++) {
    ir.instruction(instruction).firstOp = u16(kept);
    for (const end = endOf(ir, instruction); index < end; index++) {
      if (ir.op(index).op != REMOVED) copyOp(changetype<u32>(ir.op(kept++)), changetype<u32>(ir.op(index)));
    }
  }
  ir.opCount = kept;
}

/** A fallback goes on at the next instruction's first op, or at an op that ends the block if that comes sooner. */
function measureFallbacks(ir: Builder): void {
  for (let instruction: u32 = 0; instruction < ir.instructionCount; instruction++) {
    let end = endOf(ir, instruction);
    for (let index = end; index-- > ir.instruction(instruction).firstOp;) {
      const entry = ir.op(index);
      if (<Op>entry.op > Op.TrapIf) end = index;
      if (!isFallback(entry.op) || u32(entry.d) >> FALLBACK_SKIP_SHIFT != 0) continue;
      assert(end - index < 1 << (16 - FALLBACK_SKIP_SHIFT));
      entry.d |= u16((end - index) << FALLBACK_SKIP_SHIFT);
    }
  }
}

export function simplify(ir: Builder): void {
  reviveRegisters();
  for (let instruction = ir.instructionCount; instruction-- > 0;) {
    simplifyInstruction(ir, ir.instruction(instruction).firstOp, endOf(ir, instruction));
  }
  compact(ir);
  measureFallbacks(ir);
}

/** Not as a vector, so that a host without SIMD can run a guest that has none: see examples/c. */
function copyOp(to: u32, from: u32): void {
  store<u64>(to, load<u64>(from));
  store<u64>(to, load<u64>(from, 8), 8);
}
