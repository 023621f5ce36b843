// Reading operands, and guest memory. An address is tested against the memory's size in all its 64 bits.

import { Builder } from '../../ir/builder';
import { Value, isTemporary } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { Instruction, Operand } from './instruction';
import { Kind } from './opcodes';
import { readRegister } from './registers';
import { memorySize } from './settings';
import { Fault, Register } from './state';
import { add, faultIf, isAbove, lowWord, truncate, withNumber } from './values';

function registerValue(ir: Builder, insn: Instruction, register: Register): Value {
  return register == Register.rpo ? ir.const64(insn.afterOpcode) : readRegister(ir, register);
}

/** An address or a pointer without its constant. */
function variablePart(ir: Builder, insn: Instruction, operand: Operand): Value {
  if (operand.kind == Kind.Address) return ir.const64(0);
  const base = registerValue(ir, insn, operand.register);
  if (!operand.hasIndex) return base;
  const index = registerValue(ir, insn, operand.index);
  const scaled = operand.indexShift == 0 ? index : withNumber(ir, Op.Shl64, index, operand.indexShift);
  return ir.compute(operand.subtractsIndex ? Op.Sub64 : Op.Add64, base, scaled);
}

export function addressOf(ir: Builder, insn: Instruction, operand: Operand): Value {
  return add(ir, variablePart(ir, insn, operand), operand.number);
}

/** Faults unless `size` bytes at the address are in memory. */
export function checkRange(ir: Builder, address: Value, size: u32, fault: Fault): void {
  faultIf(ir, size > memorySize() ? ir.const32(1) : isAbove(ir, address, memorySize() - size), fault, address);
}

/** The constant stays apart from a register, so that the translator sees which accesses are neighbours. */
function access(ir: Builder, insn: Instruction, operand: Operand, op: Op, size: u32, stored: Value): Value {
  const variable = variablePart(ir, insn, operand);
  const address = add(ir, variable, operand.number);
  checkRange(ir, address, size, stored == 0 ? Fault.Read : Fault.Write);
  const base = lowWord(ir, isTemporary(variable) ? address : variable);
  const offset = isTemporary(variable) ? 0 : i32(operand.number);
  if (stored == 0) return ir.loadReadable(op, base, offset);
  ir.store(op, base, offset, 1, stored);
  return 0;
}

/** The operand's value. Of memory, `size` bytes are read; registers and literals are not cut. */
export function read(ir: Builder, insn: Instruction, operand: Operand, size: u32 = operand.size): Value {
  if (operand.kind == Kind.Register) return registerValue(ir, insn, operand.register);
  if (operand.kind == Kind.Literal) return ir.const64(operand.number);
  if (size == 8) return access(ir, insn, operand, Op.Load64, size, 0);
  const op = size == 4 ? Op.Load32 : size == 2 ? Op.LoadU16 : Op.LoadU8;
  return ir.compute(Op.ExtendU32, access(ir, insn, operand, op, size, 0));
}

/** The lowest `size` bytes of any operand. */
export function readPart(ir: Builder, insn: Instruction, operand: Operand, size: u32): Value {
  const value = read(ir, insn, operand, size);
  return operand.kind >= Kind.Address ? value : truncate(ir, value, size);
}

export function writeMemory(ir: Builder, insn: Instruction, operand: Operand, size: u32, value: Value): void {
  const op = size == 8 ? Op.Store64 : size == 4 ? Op.Store32 : size == 2 ? Op.Store16 : Op.Store8;
  access(ir, insn, operand, op, size, size == 8 ? value : lowWord(ir, value));
}
