import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { Context, Helper } from './state';

/** The block being lowered. Operands emit ops too, so it is shared rather than passed to each. */
export let ir = changetype<Builder>(0);

export function useBuilder(builder: Builder): void {
  ir = builder;
}

export function inContext(flag: Context): bool {
  return (ir.context & flag) != 0;
}

export function is64BitMode(): bool {
  return (ir.context & Context.CodeMask) == Context.Code64;
}

/** Calls a helper that returns a trap, or 0 once it has done its work. */
export function callOrTrap(helper: u32, a: Value, b: Value): void {
  const trap = ir.helper(helper, a, b);
  ir.trapByHelperIf(ir.compute(Op.Low32, trap), Helper.Raise, trap);
}
