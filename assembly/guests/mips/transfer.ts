import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { Cop1, Instruction, Opcode, Regimm, Special } from './instruction';
import { RA, ZERO, floatCondition, readGpr } from './registers';

export enum Condition {
  Always,
  Equal,
  Less,
}

/** What a jump or branch does, apart from how its delay slot is handled. */
export class Transfer {
  condition: Condition = Condition.Always;
  left: Value = 0;
  right: Value = 0;
  negated: bool = false;
  /** Not taken, it skips the next instruction. */
  likely: bool = false;
  target: u32 = 0;
  isIndirect: bool = false;
  /** With `isIndirect`, the target is in `left`. */
  isReturn: bool = false;
  link: u32 = ZERO;

  get compareOp(): Op {
    return this.condition == Condition.Equal ? Op.Eq32 : Op.LtS32;
  }

  get branchOp(): Op {
    return this.condition == Condition.Equal ? Op.BranchEq32 : Op.BranchLtS32;
  }

  /** Fills in this object if `insn`, which ends at `next`, is a jump or a branch. */
  decode(ir: Builder, insn: Instruction, next: u32): bool {
    if (!isTransfer(insn)) return false;
    const opcode: Opcode = insn.opcode;
    const rs = readGpr(ir, insn.rs);
    const zero = ir.const32(0);
    this.likely = this.isIndirect = this.isReturn = false;
    this.link = ZERO;
    this.target = next + (insn.signedImmediate << 2);

    if (opcode == Opcode.Special) {
      this.test(Condition.Always, rs, zero, false);
      this.isIndirect = true;
      if (insn.funct == Special.Jalr) this.link = insn.rd;
      this.isReturn = this.link == ZERO && insn.rs == RA;
    } else if (opcode == Opcode.J || opcode == Opcode.Jal) {
      this.test(Condition.Always, zero, zero, false);
      this.target = (next & 0xf000_0000) | ((insn.word & 0x03ff_ffff) << 2);
      if (opcode == Opcode.Jal) this.link = RA;
    } else if (opcode == Opcode.Regimm) {
      this.test(Condition.Less, rs, zero, (insn.rt & 1) != 0);
      this.likely = (insn.rt & 2) != 0;
      if (insn.rt >= u32(Regimm.Bltzal)) this.link = RA;
      if (insn.rs == ZERO && this.negated) this.condition = Condition.Always;
    } else if (opcode == Opcode.Cop1) {
      this.test(Condition.Equal, floatCondition(insn.rt >> 2), zero, (insn.rt & 1) != 0);
      this.likely = (insn.rt & 2) != 0;
    } else {
      // beq, bne, blez and bgtz, in that order, and their likely forms.
      const form = opcode & 3;
      if (form < 2) this.test(Condition.Equal, rs, readGpr(ir, insn.rt), form == 1);
      else this.test(Condition.Less, zero, rs, form == 2);
      this.likely = opcode >= Opcode.Beql;
      if (form == 0 && insn.rs == insn.rt) this.condition = Condition.Always;
    }
    return true;
  }

  private test(condition: Condition, left: Value, right: Value, negated: bool): void {
    this.condition = condition;
    this.left = left;
    this.right = right;
    this.negated = negated;
  }
}

export function isTransfer(insn: Instruction): bool {
  const opcode: Opcode = insn.opcode;
  if (opcode == Opcode.Special) return insn.funct == Special.Jr || insn.funct == Special.Jalr;
  if (opcode == Opcode.Regimm) return (insn.rt & ~Regimm.Bgezall) == 0;
  if (opcode == Opcode.Cop1) return insn.rs == Cop1.Bc;
  return opcode <= Opcode.Bgtz || (opcode >= Opcode.Beql && opcode <= Opcode.Bgtzl);
}
