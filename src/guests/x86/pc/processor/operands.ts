import * as pc from '../../../../../assembly/guests/x86/pc/state.js';
import { Detail } from '../../../../../assembly/guests/x86/pc/state.js';
import type { Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import type { Core } from '../../../../jit/core.js';

/** What the instruction that made a Request has handed over: see assembly/guests/x86/pc/lower.ts. */
export class Operands {
  constructor(private readonly core: Core) {}

  /** The low half is all that most requests have. */
  get first(): number {
    return this.core.word(pc.FIRST_OPERAND);
  }

  get wideFirst(): bigint {
    return this.core.view.getBigUint64(pc.FIRST_OPERAND, true);
  }

  get second(): bigint {
    return this.core.view.getBigUint64(pc.SECOND_OPERAND, true);
  }

  get size(): number {
    return this.detail(Detail.OperandSize);
  }

  get addressSize(): number {
    return this.detail(Detail.AddressSize);
  }

  get segment(): Segment {
    return this.detail(Detail.Segment);
  }

  /** A general, control or debug register's number. */
  get register(): Gpr {
    return this.detail(Detail.Register);
  }

  get isRepeated(): boolean {
    return this.detail(Detail.IsRepeated) !== 0;
  }

  private detail(field: Detail): number {
    return (this.core.word(pc.DETAIL) >> field) & pc.DETAIL_MASK;
  }
}
