// What user code may ask about selectors and the system's tables.

import { Value } from '../../../ir/micro-op';
import { offsetBy, storeInteger } from '../address';
import { ipAt, ir, is64BitMode, isPc } from '../builder';
import { Condition, evaluate, readFlags } from '../conditions';
import { Instruction, Operand } from '../decode/instruction';
import { setExplicitFlags } from '../flags';
import { Flag, Helper } from '../state';
import { DWORD, QWORD, WORD } from '../width';
import { Integer } from './forms';
import { Descriptor, USER_RING, descriptorOf } from './segments';
import { writeGprIf } from './transfers';

// Linux hides the real registers from user code, and gives these in their place.
const GLOBAL_TABLE_BASE: i64 = -0x2_0000;
const INTERRUPT_TABLE_BASE: i64 = -0x1_0000;
const TASK_SELECTOR: i64 = 0x40;
const CONTROL_REGISTER_0: i64 = 0x8005_0033;

const ACCESS_RIGHTS: u32 = 0x00ff_ff00;
const IS_GRANTED: u64 = 1 << 32;

export function lowerProtection(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  const target = insn.first;
  if (mnemonic == Integer.Arpl) return lowerArpl(target, insn.second.read());
  if (mnemonic <= Integer.Verw) return lowerInspection(insn);
  if (mnemonic <= Integer.Sidt) {
    const width = is64BitMode() ? QWORD : DWORD;
    const base = mnemonic == Integer.Sgdt ? GLOBAL_TABLE_BASE : INTERRUPT_TABLE_BASE;
    storeInteger(width, offsetBy(target.address, WORD.size), width.constant(base));
    return storeInteger(WORD, target.address, WORD.constant(0));
  }
  target.write(
    target.width.constant(mnemonic == Integer.Smsw ? CONTROL_REGISTER_0 : mnemonic == Integer.Str ? TASK_SELECTOR : 0),
  );
}

function setZeroFlag(isSet: Value): void {
  const others = DWORD.and(readFlags(), ir.const32(Flag.Arithmetic & ~Flag.Zero));
  setExplicitFlags(DWORD.or(others, DWORD.mul(isSet, ir.const32(Flag.Zero))));
}

function lowerArpl(target: Operand, source: Value): void {
  const selector = target.read();
  const ring = WORD.and(selector, WORD.constant(USER_RING));
  const wanted = WORD.and(source, WORD.constant(USER_RING));
  const isRaised = WORD.below(ring, wanted);
  if (isPc() && target.isMemory) {
    // Memory that stays as it is need not be writable. The flag must not change before a store that can fault.
    setZeroFlag(DWORD.and(isRaised, evaluate(Condition.Equal).value()));
    ir.trapByHelperIf(DWORD.isZero(isRaised), Helper.Finish, ir.const64(ipAt(ir.pc)));
  }
  target.write(WORD.select(isRaised, WORD.or(WORD.xor(selector, ring), wanted), selector));
  setZeroFlag(isRaised);
}

function lowerInspection(insn: Instruction): void {
  const hasResult = insn.mnemonic <= Integer.Lsl;
  const selector = QWORD.from(WORD, (hasResult ? insn.second : insn.first).read());
  const answer = ir.helper(Helper.InspectDescriptor, ir.const64(insn.mnemonic), selector);
  const isGranted = QWORD.bit(answer, 32);
  const width = insn.width;
  if (hasResult) writeGprIf(isGranted, width, insn.first.index, width.from(DWORD, DWORD.from(QWORD, answer)));
  setZeroFlag(isGranted);
}

/** Returns IS_GRANTED with what `lar` or `lsl` loads, or 0. */
export function inspectDescriptor(mnemonic: Integer, selector: u32): u64 {
  const descriptor = descriptorOf(selector);
  const bits = u32(descriptor >> 32);
  const type = bits & (Descriptor.Code | Descriptor.WritableOrReadable);
  if ((bits & Descriptor.Usable) != Descriptor.Usable) return 0;
  if (mnemonic == Integer.Verr) return type != Descriptor.Code ? IS_GRANTED : 0;
  if (mnemonic == Integer.Verw) return type == Descriptor.WritableOrReadable ? IS_GRANTED : 0;
  if (mnemonic == Integer.Lar) return IS_GRANTED | (bits & ACCESS_RIGHTS);
  const limit = (bits & 0xf_0000) | (u32(descriptor) & 0xffff);
  return IS_GRANTED | (bits & Descriptor.LimitInPages ? (limit << 12) | 0xfff : limit);
}
