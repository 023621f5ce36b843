import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { IS_PC } from './pc/state';
import { Context, Helper } from './state';

/** The block being lowered. Operands emit ops too, so it is shared rather than passed to each. */
export let ir = changetype<Builder>(0);

// The block's mode. pc/modes.ts describes these; in user mode the context has all that there is to it.
let features: u32 = 0;
export let paging: u32 = 0;
export let codeBase: u32 = 0;
export let codeLimit: u32 = 0;
export let pcHigh: u32 = 0;

export function useBuilder(builder: Builder): void {
  ir = builder;
}

export function useMode(itsFeatures: u32, itsPaging: u32, base: u32, limit: u32, high: u32): void {
  features = itsFeatures;
  paging = itsPaging;
  codeBase = base;
  codeLimit = limit;
  pcHigh = high;
}

export function isPc(): bool {
  return load<u32>(IS_PC) != 0;
}

/** The bits of a context that stand for its mode. */
export function modeMask(): u32 {
  return isPc() ? Context.ModeNumber : Context.ModeMask;
}

/** For a Feature, or one of the flags of Context.ModeMask. */
export function inMode(flag: u32): bool {
  return (features & flag) != 0;
}

export function is64BitMode(): bool {
  return (features & Context.CodeMask) == Context.Code64;
}

export function is16BitMode(): bool {
  return (features & Context.CodeMask) == Context.Code16;
}

/** The instruction pointer, which is an offset in the code segment, at a pc of this block's. */
export function ipAt(pc: u32): u64 {
  return (u64(pcHigh) << 32) | u64(pc - codeBase);
}

/** Calls a helper that returns a trap, or 0 once it has done its work. */
export function callOrTrap(helper: u32, a: Value, b: Value): void {
  const trap = ir.helper(helper, a, b);
  ir.trapByHelperIf(ir.compute(Op.Low32, trap), Helper.Raise, trap);
}
