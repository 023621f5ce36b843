import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op, accessSize } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { newestValue, writeLoaded } from './delayed-load';
import { Instruction } from './instruction';
import { double, gpr, isOddHalf, readGpr, single, writeGpr } from './registers';
import { has } from './settings';
import { LINK_BROKEN, MipsTrap, Setting } from './state';

function inGuestOrder(op: Op): Op {
  if (!has(Setting.BigEndian)) return op;
  switch (op) {
    case Op.LoadU16:
      return Op.LoadU16Big;
    case Op.LoadS16:
      return Op.LoadS16Big;
    case Op.Load32:
      return Op.Load32Big;
    case Op.Load64:
      return Op.Load64Big;
    case Op.Store16:
      return Op.Store16Big;
    case Op.Store32:
      return Op.Store32Big;
    case Op.Store64:
      return Op.Store64Big;
    default:
      return op;
  }
}

function alignmentOf(op: Op): u32 {
  return has(Setting.Spim) ? min(accessSize(op), 4) : accessSize(op);
}

function loadFrom(ir: Builder, op: Op, base: Value, offset: i32): Value {
  return ir.load(inGuestOrder(op), base, offset, alignmentOf(op));
}

function storeTo(ir: Builder, op: Op, base: Value, offset: i32, value: Value): void {
  ir.store(inGuestOrder(op), base, offset, alignmentOf(op), value);
}

export function lowerLoad(ir: Builder, insn: Instruction, op: Op): void {
  writeLoaded(ir, gpr(insn.rt), loadFrom(ir, op, readGpr(ir, insn.rs), insn.signedImmediate));
}

export function lowerStore(ir: Builder, insn: Instruction, op: Op): void {
  storeTo(ir, op, readGpr(ir, insn.rs), insn.signedImmediate, readGpr(ir, insn.rt));
}

export function lowerLl(ir: Builder, insn: Instruction): void {
  lowerLoad(ir, insn, Op.Load32);
  ir.set32(REGISTERS + LINK_BROKEN, ir.const32(0));
}

/** Only the host can come between `ll` and `sc`. */
export function lowerSc(ir: Builder, insn: Instruction): void {
  ir.trapIf(REGISTERS + LINK_BROKEN, MipsTrap.BrokenLink);
  lowerStore(ir, insn, Op.Store32);
  writeGpr(ir, insn.rt, ir.const32(1));
}

/** `op` is Load32, Load64, Store32 or Store64. */
export function lowerFloatAccess(ir: Builder, op: Op, register: u32, base: Value, offset: i32): void {
  const isDouble = accessSize(op) == 8;
  if (isDouble && isOddHalf(register)) return ir.trap(MipsTrap.OddDoubleRegister);
  const operand = isDouble ? double(register) : single(register);
  if (op == Op.Load32 || op == Op.Load64) writeLoaded(ir, operand, loadFrom(ir, op, base, offset), isDouble);
  else storeTo(ir, op, base, offset, operand);
}

/**
 * `lwl`, `lwr`, `swl` and `swr`: part of the aligned word at the address, and as much of the register's left or right end.
 * A load shifts memory towards that end and merges it into the register; a store does the reverse.
 */
export function lowerPartialWord(ir: Builder, insn: Instruction, left: bool, isLoad: bool): void {
  const address = ir.withImmediate(Op.Add32, readGpr(ir, insn.rs), insn.signedImmediate);
  const aligned = ir.withImmediate(Op.And32, address, ~3);
  const byte = left == has(Setting.BigEndian) ? address : ir.withImmediate(Op.Xor32, address, 3);
  const count = ir.withImmediate(Op.Shl32, byte, 3);
  const shift = left == isLoad ? Op.Shl32 : Op.ShrU32;

  const word = loadFrom(ir, Op.Load32, aligned, 0);
  const source = isLoad ? word : readGpr(ir, insn.rt);
  const old = isLoad ? newestValue(ir, gpr(insn.rt)) : word;
  const replaced = ir.compute(shift, ir.const32(u32.MAX_VALUE), count);
  const kept = ir.compute(Op.And32, old, ir.compute(Op.Nor32, replaced, replaced));
  const merged = ir.compute(Op.Or32, kept, ir.compute(shift, source, count));
  if (isLoad) writeLoaded(ir, gpr(insn.rt), merged);
  else storeTo(ir, Op.Store32, aligned, 0, merged);
}
