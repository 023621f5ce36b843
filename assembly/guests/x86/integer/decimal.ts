import { ir } from '../builder';
import { Instruction } from '../decode/instruction';
import { arithmeticFlags, resultFlags, setArithmeticFlags } from '../flag-recipe';
import { forgetRecipe } from '../flags';
import { gpr } from '../registers';
import { Flag, Gpr, Helper, X86Trap } from '../state';
import { Integer } from './forms';

export function lowerDecimal(insn: Instruction): void {
  if (insn.mnemonic == Integer.Aam && insn.first.value == 0) return ir.trap(X86Trap.DivideError);
  ir.helper(Helper.AdjustDecimal, ir.const64(insn.mnemonic), ir.const64(insn.first.isImmediate ? insn.first.value : 0));
  forgetRecipe();
}

export function adjustDecimal(mnemonic: Integer, base: u32): void {
  const before = arithmeticFlags();
  let ax: u32 = load<u16>(gpr(Gpr.Ax));
  const al = ax & 0xff;
  const adjustsLow = (al & 15) > 9 || (before & Flag.Auxiliary) != 0;
  const sign = mnemonic == Integer.Das || mnemonic == Integer.Aas ? -1 : 1;
  let flags: u32 = 0;
  if (mnemonic <= Integer.Das) {
    const adjustsHigh = al > 0x99 || (before & Flag.Carry) != 0;
    const borrows = mnemonic == Integer.Das && adjustsLow && al < 6;
    ax = (ax & 0xff00) | ((al + sign * ((adjustsLow ? 6 : 0) + (adjustsHigh ? 0x60 : 0))) & 0xff);
    flags = (adjustsLow ? Flag.Auxiliary : 0) | (adjustsHigh || borrows ? Flag.Carry : 0);
  } else if (mnemonic <= Integer.Aas) {
    ax = (adjustsLow ? ax + sign * 0x106 : ax) & 0xff0f;
    flags = adjustsLow ? Flag.Auxiliary | Flag.Carry : 0;
  } else {
    ax = mnemonic == Integer.Aam ? ((al / base) << 8) | (al % base) : (al + (ax >> 8) * base) & 0xff;
  }
  store<u16>(gpr(Gpr.Ax), ax);
  setArithmeticFlags(flags | resultFlags(ax, 8));
}
