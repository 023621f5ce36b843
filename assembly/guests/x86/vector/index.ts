import { ir } from '../builder';
import { Instruction } from '../decode/instruction';
import { X86Trap, X87_TAGS, X87_TOP } from '../state';
import { DWORD, QWORD } from '../width';
import { lowerConversion } from './conversions';
import { crc32, lowerCrc32 } from './crc32';
import { estimatePair } from './estimates';
import { lowerFloat } from './floats';
import { VectorHelper } from './helpers';
import { lowerIntegerLanes } from './integers';
import { THREE_D_NOW_SUFFIXES, Vector } from './mnemonics';
import { lowerMove } from './moves';
import { MXCSR_BITS, readMxcsr, writeMxcsr } from './mxcsr';
import { isMmx, readScalar, writeScalar } from './operands';
import { lowerShuffle } from './shuffles';
import { lowerTextComparison, matchText } from './text';
import { computeThreeDNow } from './three-d-now';

/** Goes by the last member of each group of mnemonics. */
export function lowerVector(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  if (mnemonic <= Vector.Insertq) lowerMove(insn);
  else if (mnemonic <= Vector.Pshufb) lowerShuffle(insn);
  else if (mnemonic <= Vector.Ptest) lowerIntegerLanes(insn);
  else if (mnemonic <= Vector.Rsqrt) lowerFloat(insn);
  else if (mnemonic <= Vector.ConvertFour) lowerConversion(insn);
  else if (mnemonic <= Vector.Pcmpistri) lowerTextComparison(insn);
  else lowerOther(insn);
  if (isMmx(insn.first) || isMmx(insn.second)) resetX87Stack(0xff);
}

function lowerOther(insn: Instruction): void {
  const target = insn.first;
  switch (insn.mnemonic) {
    case Vector.Crc32:
      return lowerCrc32(insn);
    case Vector.ThreeDNow: {
      const helper = VectorHelper.FirstOfThreeDNow + insn.form.detail;
      return writeScalar(target, ir.pureHelper(helper, readScalar(target), readScalar(insn.second)));
    }
    case Vector.Emms:
      return resetX87Stack(0);
    case Vector.Ldmxcsr: {
      const value = target.read();
      ir.trapIf(DWORD.and(value, ir.const32(~MXCSR_BITS)), X86Trap.GeneralProtection);
      ir.helper(VectorHelper.WriteMxcsr, QWORD.from(DWORD, value), ir.const64(0));
      return;
    }
    default:
      target.write(DWORD.from(QWORD, ir.helper(VectorHelper.ReadMxcsr, ir.const64(0), ir.const64(0))));
  }
}

function resetX87Stack(tags: u32): void {
  ir.set32(X87_TOP, ir.const32(0));
  ir.set32(X87_TAGS, ir.const32(tags));
}

export function vectorHelper(id: VectorHelper, a: u64, b: u64): u64 {
  switch (id) {
    case VectorHelper.ReadMxcsr:
      return readMxcsr();
    case VectorHelper.WriteMxcsr:
      writeMxcsr(u32(a));
      return 0;
    case VectorHelper.Crc32:
      return crc32(a, u32(b));
    case VectorHelper.MatchText:
      return matchText(u32(a), u32(b));
    case VectorHelper.Reciprocals:
    case VectorHelper.ReciprocalRoots:
      return estimatePair(a, id == VectorHelper.ReciprocalRoots);
    default:
      return computeThreeDNow(THREE_D_NOW_SUFFIXES[id - VectorHelper.FirstOfThreeDNow], a, b);
  }
}
