// Interrupts, system calls, and what asks about the processor.

import { Op } from '../../../ir/ops';
import { loadInteger, offsetBy } from '../address';
import { ir, is64BitMode } from '../builder';
import { Condition, evaluate, readFlags } from '../conditions';
import { Instruction } from '../decode/instruction';
import { writeGpr } from '../registers';
import { Gpr, Helper, Service, X86Trap } from '../state';
import { BYTE, DWORD, QWORD } from '../width';
import { Integer } from './forms';

const SYSTEM_CALL_VECTOR: i64 = 0x80;

export function lowerSystem(insn: Instruction): void {
  switch (insn.mnemonic) {
    case Integer.Int: {
      const vector = insn.first.value;
      if (vector == SYSTEM_CALL_VECTOR) return ir.service(Service.LegacySystemCall, ir.const32(ir.pc));
      return ir.trap(vector == 3 ? X86Trap.Breakpoint : vector == 4 ? X86Trap.Overflow : X86Trap.Privileged);
    }
    case Integer.Int1:
      return ir.trap(X86Trap.Debug);
    case Integer.Int3:
      return ir.trap(X86Trap.Breakpoint);
    case Integer.Into:
      return ir.trapIf(evaluate(Condition.Overflow).value(), X86Trap.Overflow);
    case Integer.Bound:
      return lowerBound(insn);
    case Integer.Sysenter:
    case Integer.HostCall:
      return ir.trap(X86Trap.InvalidOpcode);
    case Integer.Syscall:
      if (!is64BitMode()) return ir.trap(X86Trap.InvalidOpcode);
      writeGpr(DWORD, Gpr.R11, readFlags());
      writeGpr(QWORD, Gpr.Cx, ir.const64(ir.pc));
      return ir.service(Service.SystemCall, ir.const32(ir.pc));
    case Integer.Cpuid:
      ir.helper(Helper.Identify, ir.const64(0), ir.const64(0));
      return;
    case Integer.Rdtsc:
      return ir.service(Service.ReadTimeStamp, ir.const32(ir.pc));
    case Integer.Clflush:
      loadInteger(BYTE, insn.first.address);
      return;
    case Integer.MovSystemRegister:
      return ir.trap((insn.form.detail >> insn.first.index) & 1 ? X86Trap.Privileged : X86Trap.InvalidOpcode);
    default:
      return ir.trap(X86Trap.Privileged);
  }
}

function lowerBound(insn: Instruction): void {
  const width = insn.width;
  const index = width.signed(insn.first.read());
  const lower = width.signed(loadInteger(width, insn.second.address));
  const upper = width.signed(loadInteger(width, offsetBy(insn.second.address, width.size)));
  ir.trapIf(DWORD.or(ir.compute(Op.LtS32, index, lower), ir.compute(Op.LtS32, upper, index)), X86Trap.BoundRange);
}
