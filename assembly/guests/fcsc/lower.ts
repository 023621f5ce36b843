import { Builder } from '../../ir/builder';
import { REGISTERS } from '../../layout';
import { lowerComputedBranch, lowerDirectBranch } from './branches';
import { leaveToExecute } from './fallback';
import {
  Opcode,
  Reg,
  codeOf,
  decode,
  destinationOf,
  flagTestedBy,
  flagsWrittenBy,
  isBranch,
  isRationed,
  leftOf,
  lengthOf,
  rightOf,
  writesResult,
} from './instruction-set';
import { cell, codeWord } from './registers';
import { codeLength, followsReference, profile, registerBits, wordCount } from './settings';
import { AFTER_WILD_JUMP, Context, FcscTrap, Profile, TARGET, contextAfter } from './state';
import { lowerOnWords } from './word-paths';

const SERVICE_STOP: u32 = 0;

export function lowerInstruction(ir: Builder): void {
  const pc = ir.pc;
  const hasWord = pc < wordCount();
  const word = hasWord ? codeWord(pc) : 0;
  const length = lengthOf(word);
  if (pc + length > wordCount()) {
    ir.begin(0);
    const isOverBudget = (ir.context & Context.OverBudget) != 0;
    return ir.trap(isOverBudget ? FcscTrap.OverBudget : pc < codeLength() ? FcscTrap.Truncated : FcscTrap.OutsideCode);
  }
  // The pc counts words, and the engine takes it to count bytes: it is told where the instruction's bytes really are.
  ir.codeOffset = pc;
  ir.begin(length);
  ir.dependOn(2 * pc + length, length);

  const instruction = decode(word);
  const code = codeOf(instruction);
  const refusal = refusalOf(code, ir.context);
  if (refusal != 0) return ir.trap(refusal);
  if (code == Opcode.STP) return ir.service(SERVICE_STOP, ir.const32(ir.pc));

  const hasImmediate = rightOf(instruction) == Reg.Immediate;
  const immediate = length == 2 ? codeWord(pc + 1) : word & 0xff;
  if (isBranch(code) && hasImmediate) return lowerDirectBranch(ir, code, immediate);

  const destination = destinationOf(instruction);
  const isSupervised = (ir.context & Context.Injecting) != 0 || (profile() != Profile.Full && isRationed(code));
  const isJump = writesResult(code) && destination == Reg.RF;
  if (code == Opcode.MOV && hasImmediate && !isSupervised && !isJump && 32 - i32(clz(immediate)) <= registerBits()) {
    return ir.set64(cell(destination), ir.const64(immediate));
  }

  if (hasImmediate) ir.set64(cell(Reg.Immediate), ir.const64(immediate));
  if (leftOf(instruction) == Reg.RF || rightOf(instruction) == Reg.RF) ir.set64(cell(Reg.RF), ir.const64(pc));
  if (isBranch(code)) return lowerComputedBranch(ir, instruction);
  if (isJump) ir.set32(REGISTERS + AFTER_WILD_JUMP, ir.const32(ir.pc));
  if (isSupervised) return ir.trap(FcscTrap.Supervised);

  if (isJump || !lowerOnWords(ir, instruction)) leaveToExecute(ir, instruction);
  ir.context = contextAfter(ir.context, flagsWrittenBy(code, followsReference()));
  if (isJump) ir.jumpIndirect(REGISTERS + TARGET);
}

/** The fault that an instruction gives whatever its operands, or 0. */
function refusalOf(code: Opcode, context: u32): u32 {
  if ((context & Context.OverBudget) != 0) return FcscTrap.OverBudget;
  if (code == Opcode.Invalid) return FcscTrap.InvalidInstruction;
  if ((flagTestedBy(code) & ~context) != 0) return FcscTrap.UnsetFlag;
  const divides = code == Opcode.DIV || code == Opcode.INV || code == Opcode.GCD;
  const multiplies = code == Opcode.MUL || code == Opcode.MOD || code == Opcode.POW;
  const isForbidden = (divides && profile() != Profile.Full) || (multiplies && profile() == Profile.SuperRestricted);
  return isForbidden ? FcscTrap.Forbidden : 0;
}
