// The instructions that are about the flags themselves.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { ir } from '../builder';
import { Condition, evaluate, readFlags } from '../conditions';
import { Instruction } from '../decode/instruction';
import { setCarry, setExplicitFlags } from '../flags';
import { readHighByte, writeHighByte } from '../registers';
import { CONTROL_FLAGS, Flag, Gpr } from '../state';
import { BYTE, DWORD, Width } from '../width';
import { Integer } from './forms';
import { moveStack, push, readStack } from './stack';

export function lowerFlagTransfer(insn: Instruction): void {
  const width = insn.width;
  switch (insn.mnemonic) {
    case Integer.Pushf:
      return push(width, width.from(DWORD, readFlags()));
    case Integer.Popf:
      restoreFlags(width, readStack(width, 0));
      return moveStack(width.size);
    case Integer.Lahf:
      return writeHighByte(Gpr.Ax, BYTE.truncate(readFlags()));
    case Integer.Sahf: {
      const overflow = DWORD.mul(evaluate(Condition.Overflow).value(), ir.const32(Flag.Overflow));
      return setExplicitFlags(DWORD.or(overflow, ir.withImmediate(Op.And32, readHighByte(Gpr.Ax), Flag.Arithmetic)));
    }
    case Integer.Salc:
      insn.first.write(BYTE.sub(ir.const32(0), evaluate(Condition.Below).value()));
      return;
    case Integer.Cmc:
      return setCarry(evaluate(Condition.Below).negate().value());
    case Integer.Clc:
    case Integer.Stc:
      return setCarry(ir.const32(u32(insn.mnemonic == Integer.Stc)));
    case Integer.Cld:
      return ir.set32(CONTROL_FLAGS, ir.withImmediate(Op.And32, CONTROL_FLAGS, ~Flag.Direction));
    default:
      return ir.set32(CONTROL_FLAGS, ir.withImmediate(Op.Or32, CONTROL_FLAGS, Flag.Direction));
  }
}

export function restoreFlags(width: Width, saved: Value, changed: u32 = Flag.OfUser): void {
  const flags = DWORD.from(width, saved);
  const control = changed & ~Flag.Arithmetic & u32(width.mask);
  const kept = ir.withImmediate(Op.And32, CONTROL_FLAGS, ~control);
  ir.set32(CONTROL_FLAGS, DWORD.or(kept, ir.withImmediate(Op.And32, flags, control)));
  setExplicitFlags(ir.withImmediate(Op.And32, flags, Flag.Arithmetic));
}
