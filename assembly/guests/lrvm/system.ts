// Modes, interruptions, and what reaches the motherboard.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { EXCEPTION_DATA, Exception, FROM_SUPERVISOR, Opcode, Reg, causeOf } from './architecture';
import { causeValue, raise, raiseIf } from './exceptions';
import { equals, snapshot, withNumber } from './fold';
import { Flow, Instruction } from './instruction';
import { inUserland, readOperand, readRegister, register, writeRegister } from './registers';
import { Context, Helper, RESET_MODE, Service, VECTOR_AT_ZERO } from './state';
import { setting } from './storage';

export function lowerEx(ir: Builder, insn: Instruction): void {
  const first: Reg = insn.registerCode(1);
  const second: Reg = insn.registerCode(2);
  const fromFirst = snapshot(ir, readRegister(ir, insn, first));
  const fromSecond = snapshot(ir, readRegister(ir, insn, second));
  writeRegister(ir, insn, first, fromSecond);
  // The second write is judged in the mode that the first has left.
  if (first == Reg.Smt && second > Reg.Pc) {
    raiseIf(ir, equals(ir, fromSecond, 0), ir.const32(causeOf(Exception.UnwritableRegister, second)));
  }
  writeRegister(ir, insn, second, fromFirst);
}

/** System calls are frequent, so this exception is entered without the host, unless it ends the run. */
export function lowerItr(ir: Builder, insn: Instruction): void {
  const cause = causeValue(ir, Exception.Interruption, readOperand(ir, insn, 1, 1), EXCEPTION_DATA);
  if (setting(VECTOR_AT_ZERO) == 0) raiseIf(ir, equals(ir, register(Reg.Ev), 0), cause);
  ir.set32(register(Reg.Et), withNumber(ir, Op.Or32, cause, inUserland(ir) ? 0 : FROM_SUPERVISOR));
  ir.set32(register(Reg.Era), ir.const32(insn.address));
  ir.set32(register(Reg.Smt), ir.const32(1));
  ir.context &= ~Context.Userland;
  insn.leave(Flow.Jump, register(Reg.Ev));
}

export function lowerHwd(ir: Builder, insn: Instruction): void {
  const id = ir.compute(Op.ExtendU32, readOperand(ir, insn, 2, 1));
  const answer = ir.pureHelper(Helper.HardwareInfo, id, ir.compute(Op.ExtendU32, readOperand(ir, insn, 3, 1)));
  const cause = ir.compute(Op.High32, answer);
  raiseIf(ir, cause, cause);
  writeRegister(ir, insn, insn.registerCode(1), ir.compute(Op.Low32, answer));
}

/** LSM, CYCLES, HALT and RESET. */
export function lowerPrivileged(ir: Builder, insn: Instruction): void {
  if (inUserland(ir)) return raise(ir, insn, Exception.Privileged, insn.opcode);
  if (insn.opcode == Opcode.Lsm) {
    insn.leave(Flow.Jump, snapshot(ir, readOperand(ir, insn, 1, 2)));
    writeRegister(ir, insn, Reg.Smt, ir.const32(0));
  } else if (insn.opcode == Opcode.Cycles) {
    writeRegister(ir, insn, insn.registerCode(1), cycles(ir));
    // A block is counted whole as it starts, so the count is right only at its end.
    insn.endBlock();
  } else if (insn.opcode == Opcode.Reset) {
    ir.set32(REGISTERS + RESET_MODE, readOperand(ir, insn, 1, 1));
    ir.service(Service.Reset, insn.target);
  } else {
    // A constant would have the translator go on into what follows, which is often data.
    ir.service(Service.Halt, ir.copy32(insn.target));
  }
}

function cycles(ir: Builder): Value {
  return ir.compute(Op.Low32, ir.helper(Helper.Cycles, ir.const64(0), ir.const64(0)));
}
