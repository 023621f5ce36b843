// A machine whose instructions are micro-ops, so that tests reach every op. test/engine/ir-machine.js encodes them:
// op, flags, length and mode (a byte each); d, a, b and c (two bytes each); an immediate (four); perhaps a constant (eight).

import { Guest, useGuest } from '../../../assembly/engine/guest';
import { Builder } from '../../../assembly/ir/builder';
import { Value } from '../../../assembly/ir/micro-op';
import {
  Op,
  Type,
  isBranch,
  isFallback,
  isLoad,
  isStore,
  operandType,
  signatureOf,
  sizeOf,
} from '../../../assembly/ir/ops';
import { Trap, WINDOW } from '../../../assembly/layout';
import { watchTableEntry } from '../../../assembly/memory/tlb';

export * from '../../../assembly/engine/exports';

const HEADER: u32 = 16;
/** The operand that stands for the instruction's constant. */
const CONSTANT: u32 = 0xffff;
/** A word for each of the first 64 virtual pages of 1 KiB: its physical address, or 0. */
const PAGE_TABLE: u32 = 0x8000;
const PAGE_SHIFT: u32 = 10;
const ACCUMULATOR: u32 = 0;

function operand(ir: Builder, index: u32): Value {
  const field = ir.peek<u16>(4 + 2 * index);
  if (field != CONSTANT) return field;
  const bits = ir.peek<u64>(HEADER);
  const isVector = operandType(signatureOf(ir.peek<u8>()), index) == Type.V128;
  return isVector ? ir.const128(bits, rotl<u64>(bits, 24)) : ir.const64(bits);
}

class IrGuest extends Guest {
  lower(ir: Builder): void {
    if (!ir.fetch(HEADER) || !ir.fetch(ir.peek<u8>(2))) return;
    const op: Op = ir.peek<u8>();
    const flags = ir.peek<u8>(1);
    const isPaged = ir.peek<u8>(3) != 0;
    const d = operand(ir, 0);
    const b = operand(ir, 2);
    const c = operand(ir, 3);
    const immediate = ir.peek<u32>(12);
    let a = operand(ir, 1);
    ir.begin(ir.peek<u8>(2));

    if (isBranch(op)) return ir.branch(op, a, b, immediate, ir.pc);
    if (op == Op.Jump) return ir.jump(immediate);
    if (op == Op.Call) return ir.call(immediate, ir.pc);
    if (op == Op.JumpIndirect) return ir.jumpIndirect(a);
    if (op == Op.CallIndirect) return ir.callIndirect(a, ir.pc);
    if (op == Op.Return) return ir.returnTo(a);
    if (op == Op.Service) return ir.service(flags, ir.const32(ir.pc));
    if (op == Op.Trap) return ir.trap(flags);
    if (isFallback(op)) {
      if (op == Op.FallbackIf) ir.fallbackIf(a, flags, b);
      else ir.fallbackIfWide(op, a, d & 63, b, d >> 8, flags, c);
      return ir.set32(ACCUMULATOR, ir.withImmediate(Op.Add32, ACCUMULATOR, 1));
    }

    const accesses = isLoad(op) || isStore(op);
    if (accesses && isPaged) a = ir.translate(ir.withImmediate(Op.Add32, a, immediate), u32(isStore(op)), PAGE_SHIFT);
    const third = op == Op.Translate ? PAGE_SHIFT : !accesses ? c : isPaged ? 0 : immediate;
    const type = operandType(signatureOf(op), 0);
    if (type == Type.None) return ir.emit(op, flags, 0, a, b, third);
    const move = sizeOf(type) == 4 ? Op.Move32 : sizeOf(type) == 8 ? Op.Move64 : Op.Move128;
    ir.emit(move, 0, d, ir.compute(op, a, b, third, flags));
  }

  helper(id: u32, a: u64, b: u64): u64 {
    if (id == Op.PureHelper) return a * 3 + b;
    const before = load<u64>(ACCUMULATOR);
    if (id == Op.FallbackIf && a % 7 == 0) return Trap.FirstOfGuest;
    store<u64>(ACCUMULATOR, before ^ a);
    return id == Op.FallbackIf ? 0 : before + b;
  }

  translate(wide: u64, kind: u32): i64 {
    const address = u32(wide);
    const entry = PAGE_TABLE + ((address >> PAGE_SHIFT) & 63) * 4;
    watchTableEntry(entry, 4);
    const page = load<u32>(entry, WINDOW);
    return page == 0 ? -i64(Trap.FirstOfGuest + 1 + kind) : i64(page + (address & ((1 << PAGE_SHIFT) - 1)));
  }
}

useGuest(new IrGuest());
