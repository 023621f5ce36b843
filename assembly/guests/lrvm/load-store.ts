// Loads, stores and the stack. Nothing that an instruction does precedes an access that the host may have it repeat.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { engineAddress, isUniform, lowerEngineAddress } from './address-map';
import { Reg, WORD } from './architecture';
import { compute, isConstant, numberIn, snapshot, withNumber } from './fold';
import { Flow, Instruction } from './instruction';
import { Access, GUEST_PAGE_SHIFT, tlbKind } from './mmu';
import { inUserland, readOperand, readRegister, register, writeRegister } from './registers';
import { Context } from './state';

/** Loads from `base + offset`, or stores `value` there. */
function access(ir: Builder, kind: Access, base: Value, offset: Value, value: Value): Value {
  let displacement: u32 = 0;
  if ((ir.context & Context.Paging) != 0) {
    base = ir.translate(compute(ir, Op.Add32, base, offset), tlbKind(kind, inUserland(ir)), GUEST_PAGE_SHIFT);
  } else if (isConstant(offset) && isUniform()) {
    displacement = numberIn(offset);
  } else {
    base = compute(ir, Op.Add32, base, offset);
  }
  if (isUniform()) displacement = engineAddress(displacement);
  else base = lowerEngineAddress(ir, base);
  if (kind == Access.Read) return ir.load(Op.Load32, base, displacement, WORD);
  ir.store(Op.Store32, base, displacement, WORD, value);
  return value;
}

function loadWord(ir: Builder, base: Value, offset: Value): Value {
  return access(ir, Access.Read, base, offset, 0);
}

function storeWord(ir: Builder, base: Value, offset: Value, value: Value): void {
  access(ir, Access.Write, base, offset, value);
}

export function lowerLsa(ir: Builder, insn: Instruction): void {
  const base = readOperand(ir, insn, 2, 1);
  writeRegister(ir, insn, insn.registerCode(1), loadWord(ir, base, readOperand(ir, insn, 3, 1)));
}

export function lowerWsa(ir: Builder, insn: Instruction): void {
  const base = readOperand(ir, insn, 1, 1);
  const offset = readOperand(ir, insn, 2, 1);
  storeWord(ir, base, offset, readOperand(ir, insn, 3, 1));
}

/** LEA and WEA. */
export function lowerEffectiveAccess(ir: Builder, insn: Instruction, kind: Access): void {
  const base = readOperand(ir, insn, 1, 1);
  const index = readOperand(ir, insn, 2, 1);
  const offset = compute(ir, Op.Mul32, index, readOperand(ir, insn, 3, 1));
  if (kind == Access.Read) ir.set32(register(Reg.Avr), loadWord(ir, base, offset));
  else storeWord(ir, base, offset, register(Reg.Avr));
}

export function lowerSrm(ir: Builder, insn: Instruction): void {
  const base = readOperand(ir, insn, 1, 1);
  const offset = readOperand(ir, insn, 2, 1);
  const loaded = loadWord(ir, base, offset);
  storeWord(ir, base, offset, readRegister(ir, insn, insn.registerCode(3)));
  writeRegister(ir, insn, insn.registerCode(3), loaded);
}

function stackPointer(ir: Builder): Value {
  return register(inUserland(ir) ? Reg.Usp : Reg.Ssp);
}

export function push(ir: Builder, value: Value): void {
  const pointer = stackPointer(ir);
  storeWord(ir, pointer, ir.const32(-WORD), value);
  ir.set32(pointer, withNumber(ir, Op.Sub32, pointer, WORD));
}

export function lowerPop(ir: Builder, insn: Instruction): void {
  const pointer = stackPointer(ir);
  const value = loadWord(ir, pointer, ir.const32(0));
  ir.set32(pointer, withNumber(ir, Op.Add32, pointer, WORD));
  if (insn.registerCode(1) == u32(Reg.Pc)) insn.leave(Flow.Return, value);
  else writeRegister(ir, insn, insn.registerCode(1), value);
}

export function lowerCall(ir: Builder, insn: Instruction): void {
  insn.leave(Flow.Call, snapshot(ir, readOperand(ir, insn, 1, 2)));
  push(ir, ir.const32(insn.address + WORD));
}
