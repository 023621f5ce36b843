// A repeated string instruction is a loop of two blocks at one address, which is counted only as it ends.
// The loop alone would be correct; skip-ahead.ts spares it most of its turns.

import { Address, loadInteger, locate, storeInteger } from '../address';
import { inMode, ir, modeMask } from '../builder';
import { Comparison, Condition, evaluate, isSet, isZero } from '../conditions';
import { Instruction } from '../decode/instruction';
import { Base } from '../flag-recipe';
import { setFlags } from '../flags';
import { Feature, PcTrap } from '../pc/state';
import { gpr, readGpr, writeGpr } from '../registers';
import { CONTROL_FLAGS, Context, Flag, Gpr, Helper, Segment } from '../state';
import { DWORD } from '../width';
import { Integer } from './forms';
import { describeRepetition } from './skip-ahead';

const REPNE: u32 = 0xf2;

export function lowerString(insn: Instruction): void {
  if (insn.repeatPrefix == 0) return lowerElement(insn);
  const counter = insn.addressWidth;
  if ((ir.context & Context.Repeating) == 0) return endOrRepeat(insn, isZero(counter, readGpr(counter, Gpr.Cx)));

  const whileUnequal = insn.repeatPrefix == REPNE;
  if (!inMode(Feature.Stepping))
    ir.helper(Helper.SkipAhead, ir.const64(describeRepetition(insn, whileUnequal)), ir.const64(0));
  lowerElement(insn);
  const left = writeGpr(counter, Gpr.Cx, counter.plus(gpr(Gpr.Cx), -1));
  if (insn.mnemonic != Integer.Cmps && insn.mnemonic != Integer.Scas) return endOrRepeat(insn, isZero(counter, left));
  const stops = evaluate(Condition.Equal + u32(!whileUnequal)).value();
  endOrRepeat(insn, isSet(DWORD.or(stops, counter.isZero(left))));
}

function endOrRepeat(insn: Instruction, ends: Comparison): void {
  if (inMode(Feature.Stepping) && ir.context & Context.Repeating)
    ir.trapIf(DWORD.isZero(ends.value()), PcTrap.ElementDone);
  ir.emit(ends.branchOp, 0, 0, ends.a, ends.b);
  for (let side = 0; side < 2; side++) {
    const repeats = (side == 0) == ends.isNegated;
    ir.context = (ir.context & modeMask()) | (repeats ? Context.Repeating : 0);
    ir.jump(repeats ? insn.start : ir.pc, u32(repeats));
  }
}

function elementAt(insn: Instruction, pointer: Gpr): Address {
  const segment = pointer == Gpr.Si ? insn.dataSegment : Segment.Es;
  return locate(segment, insn.addressWidth, readGpr(insn.addressWidth, pointer), 0);
}

function lowerElement(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  const accumulator = insn.first;
  const width = accumulator.width;
  const readsSource = mnemonic != Integer.Stos && mnemonic != Integer.Scas;
  const value = readsSource ? loadInteger(width, elementAt(insn, Gpr.Si)) : accumulator.read();
  if (mnemonic == Integer.Lods) accumulator.write(value);
  else if (mnemonic == Integer.Movs || mnemonic == Integer.Stos) storeInteger(width, elementAt(insn, Gpr.Di), value);
  else setFlags(Base.Comparison, width, value, loadInteger(width, elementAt(insn, Gpr.Di)));

  const pointer = insn.addressWidth;
  const isBackward = DWORD.and(CONTROL_FLAGS, ir.const32(Flag.Direction));
  const stride = pointer.select(isBackward, pointer.constant(-i64(width.size)), pointer.constant(width.size));
  if (readsSource) writeGpr(pointer, Gpr.Si, pointer.add(gpr(Gpr.Si), stride));
  if (mnemonic != Integer.Lods) writeGpr(pointer, Gpr.Di, pointer.add(gpr(Gpr.Di), stride));
}
