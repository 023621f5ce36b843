import { Instruction } from '../decode/instruction';
import { arithmeticFlags } from '../flag-recipe';
import { followCodeSegment } from '../pc/modes';
import { NEXT_IP, PcTrap } from '../pc/state';
import { CONTROL_FLAGS, Helper } from '../state';
import { lowerArithmetic } from './arithmetic';
import { lowerBitOperation } from './bits';
import { lowerControlFlow } from './control-flow';
import { identify } from './cpuid';
import { adjustDecimal, lowerDecimal } from './decimal';
import { lowerFlagTransfer } from './flag-transfers';
import { Integer } from './forms';
import { divide, lowerProduct } from './products';
import { inspectDescriptor, lowerProtection } from './protection';
import { loadSegment, lowerSegmentOperation, mode } from './segments';
import { lowerShift, rotateThroughCarry } from './shifts';
import { skipAhead } from './skip-ahead';
import { lowerStackOperation } from './stack';
import { lowerString } from './strings';
import { lowerSystem } from './system';
import { lowerTransfer } from './transfers';

/** Goes by the last member of each group of mnemonics. */
export function lowerInteger(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  if (mnemonic <= Integer.Cmp) lowerArithmetic(insn);
  else if (mnemonic <= Integer.Shrd) lowerShift(insn);
  else if (mnemonic <= Integer.Cmpxchg8b) lowerArithmetic(insn);
  else if (mnemonic <= Integer.Idiv) lowerProduct(insn);
  else if (mnemonic <= Integer.Bswap) lowerBitOperation(insn);
  else if (mnemonic <= Integer.Aad) lowerDecimal(insn);
  else if (mnemonic <= Integer.Nop) lowerTransfer(insn);
  else if (mnemonic <= Integer.Leave) lowerStackOperation(insn);
  else if (mnemonic <= Integer.Std) lowerFlagTransfer(insn);
  else if (mnemonic <= Integer.Scas) lowerString(insn);
  else if (mnemonic <= Integer.Jcxz) lowerControlFlow(insn);
  else if (mnemonic <= Integer.Iret) lowerSegmentOperation(insn);
  else if (mnemonic <= Integer.Smsw) lowerProtection(insn);
  else lowerSystem(insn);
}

export function integerHelper(id: Helper, a: u64, b: u64): u64 {
  switch (id) {
    case Helper.ReadFlags:
      return arithmeticFlags() | load<u32>(CONTROL_FLAGS);
    case Helper.RotateThroughCarry:
      return rotateThroughCarry(a, u32(b));
    case Helper.DivideUnsigned:
    case Helper.DivideSigned:
      return divide(a, id == Helper.DivideSigned);
    case Helper.LoadSegment:
      return loadSegment(i32(a), u32(b));
    case Helper.InspectDescriptor:
      return inspectDescriptor(i32(a), u32(b));
    case Helper.ReadMode:
      return mode();
    case Helper.Raise:
      return a;
    case Helper.FollowCodeSegment:
      return followCodeSegment();
    case Helper.Finish:
      store<u64>(NEXT_IP, a);
      return PcTrap.Finished;
    case Helper.AdjustDecimal:
      adjustDecimal(i32(a), u32(b));
      break;
    case Helper.SkipAhead:
      skipAhead(u32(a));
      break;
    default:
      identify();
  }
  return 0;
}
