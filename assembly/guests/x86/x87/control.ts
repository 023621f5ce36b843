// Lowers the control instructions.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { Address, offsetBy, valueOf } from '../address';
import { ir, is64BitMode } from '../builder';
import { Instruction } from '../decode/instruction';
import { FLOAT_IMAGE, X86Trap, X87_CONTROL, X87_STATUS, X87_TOP, XMM } from '../state';
import { DWORD } from '../width';
import { imageSize } from './environment';
import { Image, MXCSR_MASK } from './float-image';
import { X87 } from './forms';
import { Step, helperOf } from './helpers';
import { Control, Status } from './status';
import { claim, copyIn, copyOut } from './wide-accesses';

function pendingExceptions(): Value {
  return DWORD.and(X87_STATUS, ir.withImmediate(Op.Nor32, X87_CONTROL, ~Status.Exceptions));
}

/** An unmasked exception traps not at the instruction that raised it, but at the next that waits. */
export function wait(): void {
  ir.trapByHelperIf(pendingExceptions(), helperOf(Step.RaisePending), ir.const64(0));
}

function call(mnemonic: X87, operand: u32 = 0): void {
  ir.helper(helperOf(mnemonic), ir.const64(operand), ir.const64(0));
}

export function lowerControl(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  const fieldSize = min<u32>(insn.width.size, 4);
  const size = imageSize(fieldSize, mnemonic == X87.Fnsave || mnemonic == X87.Frstor);
  switch (mnemonic) {
    case X87.Fldcw: {
      const written = ir.withImmediate(Op.And32, insn.first.read(), Control.Writable);
      return ir.set32(X87_CONTROL, ir.withImmediate(Op.Or32, written, Control.AlwaysSet));
    }
    case X87.Fnstcw:
      insn.first.write(X87_CONTROL);
      return;
    case X87.Fnstsw: {
      const summary = DWORD.select(pendingExceptions(), ir.const32(Status.Pending), ir.const32(0));
      insn.first.write(DWORD.or(DWORD.or(X87_STATUS, ir.withImmediate(Op.Shl32, X87_TOP, Status.TopShift)), summary));
      return;
    }
    case X87.Fnclex:
      return ir.set32(X87_STATUS, ir.withImmediate(Op.And32, X87_STATUS, Status.Conditions));
    case X87.Fninit:
      return call(mnemonic);
    case X87.Fldenv:
    case X87.Frstor:
      copyIn(FLOAT_IMAGE, insn.first.address, size);
      return call(mnemonic, fieldSize);
    case X87.Fnstenv:
    case X87.Fnsave:
      call(mnemonic, fieldSize);
      claim(insn.first.address, size);
      copyOut(insn.first.address, FLOAT_IMAGE, size);
      if (mnemonic == X87.Fnsave) return call(X87.Fninit);
      return ir.set32(X87_CONTROL, ir.withImmediate(Op.Or32, X87_CONTROL, Status.Exceptions));
    case X87.Fxsave:
      return lowerFxsave(aligned(insn.first.address));
    case X87.Fxrstor:
      return lowerFxrstor(aligned(insn.first.address));
  }
}

function aligned(address: Address): Address {
  ir.trapIf(ir.withImmediate(Op.And32, valueOf(address), 15), X86Trap.GeneralProtection);
  return address;
}

/** Outside 64-bit mode, the upper eight registers and their part of the image are left alone. */
function xmmBytes(): u32 {
  return is64BitMode() ? 256 : 128;
}

function lowerFxsave(address: Address): void {
  call(X87.Fxsave);
  claim(address, Image.Xmm + xmmBytes());
  copyOut(address, FLOAT_IMAGE, Image.Xmm);
  copyOut(offsetBy(address, Image.Xmm), XMM, xmmBytes());
}

function lowerFxrstor(address: Address): void {
  copyIn(FLOAT_IMAGE, address, Image.Xmm);
  // Once the last register has been read too, no load can fault.
  const last = Image.Xmm + xmmBytes() - 16;
  copyIn(FLOAT_IMAGE + last, offsetBy(address, last), 16);
  ir.trapIf(ir.withImmediate(Op.And32, FLOAT_IMAGE + Image.Mxcsr, ~MXCSR_MASK), X86Trap.GeneralProtection);
  copyIn(XMM, offsetBy(address, Image.Xmm), xmmBytes());
  call(X87.Fxrstor);
}
