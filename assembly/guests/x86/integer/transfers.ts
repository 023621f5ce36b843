import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { loadInteger, loadWith, locate } from '../address';
import { is64BitMode } from '../builder';
import { evaluate } from '../conditions';
import { Instruction, Operand, memoryOperand } from '../decode/instruction';
import { gpr, readGpr, writeGpr } from '../registers';
import { Gpr } from '../state';
import { BYTE, DWORD, QWORD, Width, widthOf } from '../width';
import { Integer } from './forms';

export function lowerTransfer(insn: Instruction): void {
  const target = insn.first;
  const source = insn.second;
  const width = insn.width;
  switch (insn.mnemonic) {
    case Integer.Mov:
      target.write(source.read());
      break;
    case Integer.Movzx:
      target.write(width.from(source.width, source.read()));
      break;
    case Integer.Movsx:
      target.write(signExtended(width, source));
      break;
    case Integer.Lea: {
      const computed = widthOf(min(width.size, insn.addressWidth.size));
      target.write(width.from(computed, memoryOperand.offset(computed)));
      break;
    }
    case Integer.Xchg: {
      const old = target.readCopy();
      target.write(source.read());
      source.write(old);
      break;
    }
    case Integer.Cmovcc: {
      const value = source.read();
      target.write(evaluate(insn.form.detail).select(width, value, target.read()));
      break;
    }
    case Integer.Setcc:
      target.write(evaluate(insn.form.detail).value());
      break;
    case Integer.Cbw:
      writeGpr(width, Gpr.Ax, width.fromSigned(widthOf(width.size / 2), gpr(Gpr.Ax)));
      break;
    case Integer.Cwd:
      writeGpr(width, Gpr.Dx, width.signFill(gpr(Gpr.Ax)));
      break;
    case Integer.Xlat: {
      const addressWidth = insn.addressWidth;
      const offset = addressWidth.add(gpr(Gpr.Bx), addressWidth.from(BYTE, readGpr(BYTE, Gpr.Ax)));
      writeGpr(BYTE, Gpr.Ax, loadInteger(BYTE, locate(insn.dataSegment, addressWidth, offset, 0)));
      break;
    }
  }
}

function signExtended(width: Width, source: Operand): Value {
  if (!source.isMemory || source.size >= 4) return width.fromSigned(source.width, source.read());
  return width.fromSigned(DWORD, loadWith(source.size == 1 ? Op.LoadS8 : Op.LoadS16, source.address));
}

/** If the condition is 0, even the register's upper half stays. */
export function writeGprIf(condition: Value, width: Width, index: u32, value: Value): void {
  if (width.size == 4 && is64BitMode()) writeGprIf(condition, QWORD, index, QWORD.from(width, value));
  else writeGpr(width, index, width.select(condition, value, readGpr(width, index)));
}
