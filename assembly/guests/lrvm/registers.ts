// Operands, and who may read and write each register.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { REGISTERS } from '../../layout';
import { Exception, Reg, WORD } from './architecture';
import { raise } from './exceptions';
import { readAllFlags } from './flags';
import { isConstant, numberIn } from './fold';
import { Flow, Instruction } from './instruction';
import { Context } from './state';

export function register(code: Reg): Value {
  return REGISTERS + code * WORD;
}

export function isGeneral(code: u32): bool {
  return code < u32(Reg.Pc);
}

export function inUserland(ir: Builder): bool {
  return (ir.context & Context.Userland) != 0;
}

export function readRegister(ir: Builder, insn: Instruction, code: Reg): Value {
  if (code == Reg.Pc) return ir.const32(insn.address);
  if (code == Reg.Af) return readAllFlags(ir);
  if (code < (inUserland(ir) ? Reg.Ssp : Reg.Count)) return register(code);
  raise(ir, insn, inUserland(ir) ? Exception.UnreadableRegister : Exception.UnknownRegister, code);
  return ir.const32(0);
}

/** A register, or a literal of that many bytes. */
export function readOperand(ir: Builder, insn: Instruction, position: u32, bytes: u32): Value {
  if (insn.isRegister(position)) return readRegister(ir, insn, insn.registerCode(position));
  return ir.const32(insn.literal(position, bytes));
}

export function writeRegister(ir: Builder, insn: Instruction, code: Reg, value: Value): void {
  if (code == Reg.Pc) return insn.leave(Flow.Jump, value);
  if (code == Reg.Af || code == Reg.Et || code == Reg.Era || (code > Reg.Pc && inUserland(ir))) {
    return raise(ir, insn, Exception.UnwritableRegister, code);
  }
  if (code >= Reg.Count) return raise(ir, insn, Exception.UnknownRegister, code);
  ir.set32(register(code), value);
  if (code == Reg.Smt && isConstant(value) && numberIn(value) == 0) {
    ir.context |= Context.Userland;
    // The next fetch needs another permission.
    insn.endBlock();
  } else if (code >= Reg.Mtt) {
    insn.changesContext = true;
  }
}
