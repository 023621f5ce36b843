// The instructions that a mode turns into an exception, whatever their operands hold.

import { inMode } from '../builder';
import { Bank, Unit } from '../decode/forms';
import { Instruction, Operand, Place } from '../decode/instruction';
import { Integer } from '../integer/forms';
import { Request, Segment, X86Trap } from '../state';
import { Vector } from '../vector/mnemonics';
import { X87 } from '../x87/forms';
import { Feature, PcTrap, ROM_SIZE, ROM_START } from './state';

/** A trap, or 0. */
export function refusalOf(insn: Instruction): u32 {
  return insn.form.unit == Unit.Integer ? integerRefusal(insn) : floatRefusal(insn);
}

function integerRefusal(insn: Instruction): u32 {
  const mnemonic = insn.mnemonic;
  const detail: Request = insn.form.detail;
  const isSystem = mnemonic == Integer.Privileged;
  const needsDescriptors =
    (mnemonic >= Integer.Arpl && mnemonic <= Integer.Verw) ||
    mnemonic == Integer.Sldt ||
    mnemonic == Integer.Str ||
    (isSystem && (detail == Request.Lldt || detail == Request.Ltr));
  if (needsDescriptors && !inMode(Feature.Protected)) return X86Trap.InvalidOpcode;
  if (mnemonic == Integer.HostCall && insn.start - ROM_START >= ROM_SIZE) return X86Trap.InvalidOpcode;
  if (mnemonic == Integer.MovToSegment && (insn.first.index == Segment.Cs || insn.first.index > <u32>Segment.Gs))
    return X86Trap.InvalidOpcode;
  if (mnemonic == Integer.MovSystemRegister && ((detail >> insn.first.index) & 1) == 0) return X86Trap.InvalidOpcode;

  const needsRing0 = mnemonic == Integer.MovSystemRegister || (mnemonic >= Integer.Privileged && detail >= Request.Hlt);
  if (needsRing0 && inMode(Feature.Unprivileged)) return X86Trap.Privileged;
  const movesFlags =
    mnemonic == Integer.Pushf || mnemonic == Integer.Popf || mnemonic == Integer.Int || mnemonic == Integer.Iret;
  const masks = isSystem && (detail == Request.Cli || detail == Request.Sti);
  return (masks || (movesFlags && inMode(Feature.Virtual))) && !inMode(Feature.MayMask) ? PcTrap.Sensitive : 0;
}

function isXmm(operand: Operand): bool {
  return operand.place != Place.None && operand.bank == Bank.Xmm;
}

function floatRefusal(insn: Instruction): u32 {
  const mnemonic = insn.mnemonic;
  if (insn.form.unit == Unit.X87)
    return inMode(mnemonic == X87.Wait ? Feature.WaitUnavailable : Feature.X87Unavailable) ? PcTrap.Unavailable : 0;
  if (mnemonic == Vector.Crc32) return 0;
  const isSse = isXmm(insn.first) || isXmm(insn.second) || mnemonic >= Vector.Ldmxcsr;
  if (inMode(isSse ? Feature.SseUndefined : Feature.MmxUndefined)) return PcTrap.Disabled;
  return inMode(Feature.VectorsUnavailable) ? PcTrap.Unavailable : 0;
}
