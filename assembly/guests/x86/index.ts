import { Guest, useGuest } from '../../engine/guest';
import { Builder } from '../../ir/builder';
import { WINDOW } from '../../layout';
import { isPc, modeMask, useBuilder, useMode } from './builder';
import { Decoder, MAX_LENGTH, fetchableBytes } from './decode/decoder';
import { Unit } from './decode/forms';
import { Instruction } from './decode/instruction';
import { integerHelper, lowerInteger } from './integer/index';
import { fetchOnPc } from './pc/fetch';
import { lowerOnPc } from './pc/lower';
import { forgetModes } from './pc/modes';
import { translateForTlb } from './pc/paging';
import { takeHint } from './recipe-hints';
import { Context, Helper, X86Trap } from './state';
import { lowerVector, vectorHelper } from './vector/index';
import { lowerX87, x87Helper } from './x87/index';

export * from '../../engine/exports';

// For the host. src/guests/x86/kernels.ts declares them.
export { arithmeticFlags, setArithmeticFlags } from './flag-recipe';
export { loadSegment, mode } from './integer/segments';
export { enterMode } from './pc/modes';
export { accessLinear, translateLinear } from './pc/paging';
export { readMxcsr, writeMxcsr } from './vector/mxcsr';
export { restoreFloatImage, saveFloatImage } from './x87/float-image';

const decoder = new Decoder();

function fetchInUserMode(ir: Builder): bool {
  useMode(ir.context & Context.ModeMask, 0, 0, u32.MAX_VALUE, 0);
  decoder.decode(WINDOW + ir.pc, fetchableBytes(ir.pc));
  if (!ir.fetch(decoder.length)) return false;
  ir.begin(decoder.length);
  return true;
}

function lowerByUnit(insn: Instruction): void {
  if (insn.form.unit == Unit.Integer) lowerInteger(insn);
  else if (insn.form.unit == Unit.X87) lowerX87(insn);
  else lowerVector(insn);
}

class X86 extends Guest {
  lower(ir: Builder): void {
    useBuilder(ir);
    if (ir.instructionCount == 0) takeHint();
    if (!(isPc() ? fetchOnPc(decoder) : fetchInUserMode(ir))) return;
    ir.context &= modeMask() | Context.Repeating;
    const insn = decoder.insn;

    if (insn.length > MAX_LENGTH) ir.trap(X86Trap.GeneralProtection);
    else if (!decoder.isDefined) ir.trap(X86Trap.InvalidOpcode);
    else if (!isPc() || !lowerOnPc(insn)) lowerByUnit(insn);
    if (!ir.ended) ir.context &= ~Context.Repeating;
  }

  translate(address: u64, kind: u32): i64 {
    return translateForTlb(address, kind);
  }

  forgetContexts(): void {
    forgetModes();
  }

  hasOpenBus(): bool {
    return isPc();
  }

  helper(id: u32, a: u64, b: u64): u64 {
    if (<Helper>id < Helper.FirstOfX87) return integerHelper(id, a, b);
    return <Helper>id < Helper.FirstOfVector ? x87Helper(id, a, b) : vectorHelper(id, a, b);
  }
}

useGuest(new X86());
