// The instructions that reach the interrupt and trap flags.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { inMode, ipAt, ir } from '../builder';
import { readFlags } from '../conditions';
import { restoreFlags } from '../integer/flag-transfers';
import { moveStack, push, readStack } from '../integer/stack';
import { CONTROL_FLAGS, Context, Flag, Helper } from '../state';
import { DWORD, Width } from '../width';
import { Feature, NEXT_IP, PcTrap, URGENT_FLAGS } from './state';

/** Those that the mode lets `popf` change. */
export function poppedFlags(): u32 {
  const masks = inMode(Feature.MayMask) ? Flag.Interrupt : 0;
  return Flag.OfUser | masks | (inMode(Feature.Unprivileged) ? 0 : Flag.IoRing);
}

export function hasUrgentFlag(): Value {
  return DWORD.and(CONTROL_FLAGS, URGENT_FLAGS);
}

export function lowerPushf(width: Width): void {
  push(width, width.from(DWORD, ir.withImmediate(Op.And32, readFlags(), ~Flag.Virtual)));
}

export function lowerPopf(width: Width): void {
  restoreFlags(width, readStack(width, 0), poppedFlags());
  moveStack(width.size);
  ir.trapByHelperIf(hasUrgentFlag(), Helper.Finish, ir.const64(ipAt(ir.pc)));
}

export function lowerCli(): void {
  ir.set32(CONTROL_FLAGS, ir.withImmediate(Op.And32, CONTROL_FLAGS, ~Flag.Interrupt));
}

export function lowerSti(): void {
  ir.set32(CONTROL_FLAGS, ir.withImmediate(Op.Or32, CONTROL_FLAGS, Flag.Interrupt));
  // The trap that follows a step comes before any interrupt, and this shadow must not hold it back.
  if (inMode(Feature.Stepping)) return;
  ir.set64(NEXT_IP, ir.const64(ipAt(ir.pc)));
  ir.trapIf(hasUrgentFlag(), PcTrap.FinishedInShadow);
  ir.context |= Context.Shadow;
}
