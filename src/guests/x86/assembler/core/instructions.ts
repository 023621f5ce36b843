// Instructions whose size is not known when they are read.
import type { Bits, Encoding, Fixup as Field, Instruction, Value } from '../encoder/instruction.js';
import type { Expression } from './expression.js';
import type { FieldUse } from './fixups.js';
import { Fragment, type Sweep } from './fragments.js';
import type { Section } from './section.js';
import type { Place } from './symbols.js';

export type Encoder = (instruction: Instruction, bits: Bits) => Encoding;

/** An operand's value, which the core brings up to date before it encodes the instruction again. */
export class OperandValue implements Value {
  constructor(
    readonly expression: Expression,
    public number: bigint,
    public state: Value['state'],
    public settled: boolean,
  ) {}
}

export function expressionOf(value: Value): Expression {
  return value instanceof OperandValue ? value.expression : value.number;
}

export function unsettledValuesOf({ operands }: Instruction): OperandValue[] | undefined {
  let found: OperandValue[] | undefined;
  for (const operand of operands) {
    if (operand.kind === 'register') continue;
    const first =
      operand.kind === 'memory' ? operand.displacement : operand.kind === 'far' ? operand.offset : operand.value;
    if (first instanceof OperandValue && !first.settled) (found ??= []).push(first);
    const second = operand.kind === 'far' ? operand.segment : undefined;
    if (second instanceof OperandValue && !second.settled) (found ??= []).push(second);
  }
  return found;
}

export function useOf({ offset, relative, signed, branch }: Field, length: number, bits: Bits): FieldUse {
  return { relativeTo: relative ? length - offset : 0, signed, branch, bits };
}

/** One whose displacement or immediate is defined further on, or is a distance across other fragments. */
export class InstructionFragment extends Fragment {
  private isStale = false;

  constructor(
    section: Section,
    place: Place,
    private readonly instruction: Instruction,
    private readonly bits: Bits,
    private readonly encoder: Encoder,
    private encoding: Encoding,
    private readonly values: OperandValue[],
  ) {
    super(section, place);
    this.size = encoding.bytes.length;
  }

  override write(bytes: Uint8Array): string | undefined {
    const { section, place, size, encoding } = this;
    bytes.set(encoding.bytes, this.end - size);
    for (const field of encoding.fixups) {
      const use = useOf(field, size, this.bits);
      const expression = expressionOf(field.value);
      section.fixups.push({ fragment: this, offset: field.offset - size, size: field.size, expression, place, use });
    }
    return encoding.warning;
  }

  override measure(_start: number, { evaluator, mayShrink }: Sweep): number {
    for (const value of this.values) {
      if (value.settled) continue;
      const { number, state, settled } = evaluator.estimate(value.expression);
      if (state !== value.state || (state === 'constant' && number !== value.number)) this.isStale = true;
      value.number = number;
      value.state = state;
      value.settled = settled;
    }
    if (!this.isStale) return this.size;
    this.encoding = this.encoder(this.instruction, this.bits);
    if (!mayShrink && this.encoding.bytes.length < this.size) this.takeFullFields();
    this.isStale = false;
    return this.encoding.bytes.length;
  }

  /** Ends a swing between two sizes. */
  private takeFullFields(): void {
    for (const value of this.values) {
      value.state = 'relocatable';
      value.settled = true;
    }
    this.encoding = this.encoder(this.instruction, this.bits);
  }
}
