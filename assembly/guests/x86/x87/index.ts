// An instruction is its memory accesses, and one call of a helper.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { loadInteger, offsetBy } from '../address';
import { inMode, ipAt, ir, isPc } from '../builder';
import { evaluate } from '../conditions';
import { Instruction, Operand, Place } from '../decode/instruction';
import { setOrderingFlags } from '../flags';
import { Feature, NEXT_IP } from '../pc/state';
import { X87_STATUS, X87_TAGS, X87_TOP } from '../state';
import { DWORD, QWORD, WORD } from '../width';
import { lowerControl, wait } from './control';
import { INDEX_SHIFT } from './execute';
import { CONDITION_SHIFT, Detail, X87 } from './forms';
import { Step, helperOf } from './helpers';
import { LAST_INSTRUCTION, NEXT_STATUS, NEXT_TAGS, NEXT_TOP, OPERAND, OUTPUT } from './scratch';
import { claim, copyOut } from './wide-accesses';

export { x87Helper } from './helpers';

export function lowerX87(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  if (mnemonic <= X87.Frstor) wait();
  if (mnemonic >= X87.Wait) return lowerControl(insn);
  if (insn.first.isMemory && (mnemonic == X87.Fst || mnemonic == X87.Fisttp)) lowerStore(insn);
  else lowerCalculation(insn);
  ir.set32(LAST_INSTRUCTION, ir.const32(addressForImage(insn)));
}

/** Without descriptors, an image holds a linear address. */
function addressForImage(insn: Instruction): u32 {
  return inMode(Feature.Protected) ? u32(ipAt(insn.start)) : insn.start;
}

function lowerCalculation(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  const detail = insn.form.detail;
  const other = insn.first;
  let bits = ir.const64(0);
  if (other.isMemory) bits = read(other);
  else if (mnemonic == X87.Fcmov) bits = QWORD.from(DWORD, evaluate(detail >> CONDITION_SHIFT).value());

  const index = other.place == Place.Register ? other.index : 0;
  const result = ir.helper(helperOf(mnemonic), bits, ir.const64(detail | (index << INDEX_SHIFT)));
  if (mnemonic != X87.Fcomi && mnemonic != X87.Fucomi) return;
  const order = DWORD.from(QWORD, result);
  setOrderingFlags(DWORD.bit(order, 0), DWORD.bit(order, 1));
}

/** As `fromMemory` wants it. */
function read(source: Operand): Value {
  if (source.size <= 8) return QWORD.from(source.width, source.read());
  const bits = loadInteger(QWORD, source.address);
  ir.set32(OPERAND + 8, loadInteger(WORD, offsetBy(source.address, 8)));
  return bits;
}

function abandonStoreIf(condition: Value, start: Value): void {
  if (!isPc()) return ir.fallbackIf(condition, helperOf(Step.AbandonStore), start);
  // The checks of a PC's accesses are more ops than a fallback can skip.
  ir.set64(NEXT_IP, ir.const64(ipAt(ir.pc)));
  ir.trapByHelperIf(condition, helperOf(Step.AbandonStore), start);
}

function lowerStore(insn: Instruction): void {
  const target = insn.first;
  const address = target.address;
  const truncates = ir.const64(u64(insn.mnemonic == X87.Fisttp));
  const isForbidden = ir.helper(helperOf(Step.PrepareStore), truncates, ir.const64(insn.form.detail));
  abandonStoreIf(ir.compute(Op.Low32, isForbidden), ir.const64(addressForImage(insn)));
  if (target.size > 8) claim(address, target.size);
  copyOut(address, OUTPUT, target.size);
  ir.set32(X87_STATUS, NEXT_STATUS);
  if ((insn.form.detail & Detail.Pops) == 0) return;
  ir.set32(X87_TOP, NEXT_TOP);
  ir.set32(X87_TAGS, NEXT_TAGS);
}
