import { Guest, useGuest } from '../../engine/guest';
import { Builder } from '../../ir/builder';
import { useBuilder } from './builder';
import { Decoder, MAX_LENGTH } from './decode/decoder';
import { Unit } from './decode/forms';
import { integerHelper, lowerInteger } from './integer/index';
import { takeHint } from './recipe-hints';
import { Context, Helper, X86Trap } from './state';
import { lowerVector, vectorHelper } from './vector/index';
import { lowerX87, x87Helper } from './x87/index';

export * from '../../engine/exports';

// For the host. src/guests/x86/cpu.ts declares them.
export { arithmeticFlags, setArithmeticFlags } from './flag-recipe';
export { loadSegment, mode } from './integer/segments';
export { readMxcsr, writeMxcsr } from './vector/mxcsr';
export { restoreFloatImage, saveFloatImage } from './x87/float-image';

const decoder = new Decoder();

class X86 extends Guest {
  lower(ir: Builder): void {
    useBuilder(ir);
    if (ir.instructionCount == 0) takeHint();
    const isDefined = decoder.decode();
    const insn = decoder.insn;
    const length = min(insn.length, MAX_LENGTH);
    if (!ir.fetch(length)) return;
    ir.begin(length);
    ir.context &= Context.ModeMask | Context.Repeating;

    if (insn.length > MAX_LENGTH) ir.trap(X86Trap.GeneralProtection);
    else if (!isDefined) ir.trap(X86Trap.InvalidOpcode);
    else if (insn.form.unit == Unit.Integer) lowerInteger(insn);
    else if (insn.form.unit == Unit.X87) lowerX87(insn);
    else lowerVector(insn);
    if (!ir.ended) ir.context &= Context.ModeMask;
  }

  helper(id: u32, a: u64, b: u64): u64 {
    if (<Helper>id < Helper.FirstOfX87) return integerHelper(id, a, b);
    return <Helper>id < Helper.FirstOfVector ? x87Helper(id, a, b) : vectorHelper(id, a, b);
  }
}

useGuest(new X86());
