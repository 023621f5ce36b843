// Instructions whose size is not known when they are read.
import type { Bits, Encoding, Fixup as Field, Instruction, Value } from '../encoder/instruction.js';
import type { Expression, Location } from './expression.js';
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

abstract class CodeFragment extends Fragment {
  constructor(
    section: Section,
    place: Place,
    protected readonly instruction: Instruction,
    protected readonly bits: Bits,
    protected readonly encoder: Encoder,
    protected encoding: Encoding,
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
}

/** One whose displacement or immediate is defined further on, or is a distance across other fragments. */
export class InstructionFragment extends CodeFragment {
  values: OperandValue[] = [];
  private isStale = false;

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

/** A jump that is short if its target is near enough. It is given in its short form. */
export class JumpFragment extends CodeFragment {
  private readonly shortEncoding = this.encoding;
  private nearEncoding: Encoding | undefined = undefined;
  /** Once it is sure. Null if it is not in this section. */
  private target: Location | null | undefined = undefined;

  get isShort(): boolean {
    return this.encoding === this.shortEncoding;
  }

  /** From the end of the short form; undefined unless the target is a plain label of this section. */
  get distance(): number | undefined {
    const { target, shortEncoding } = this;
    if (!target) return undefined;
    return target.fragment.end + target.offset - (this.end - this.size + shortEncoding.bytes.length);
  }

  override measure(start: number, sweep: Sweep): number {
    if (!sweep.mayShrink && !this.isShort) return this.size;
    const distance = this.targetOffset(start, sweep) - start - this.shortEncoding.bytes.length;
    return this.choose(distance >= -128 && distance <= 127);
  }

  /** Takes the near form only if no layout could bring the target within reach. */
  measureAtLeast(sweep: Sweep): number {
    return this.choose(this.targetOffset(0, sweep) !== Infinity);
  }

  /** Returns the new size. */
  choose(short: boolean): number {
    this.encoding = short
      ? this.shortEncoding
      : (this.nearEncoding ??= this.encoder({ ...this.instruction, short: false }, this.bits));
    return this.encoding.bytes.length;
  }

  private targetOffset(start: number, { evaluator, anticipate }: Sweep): number {
    if (this.target === undefined) {
      const expression = expressionOf(this.shortEncoding.fixups[0].value);
      const { state, section, number } = evaluator.estimate(expression);
      if (state === 'unknown') return start;
      const isWeak = typeof expression !== 'bigint' && expression.kind === 'symbol' && expression.binding === 'weak';
      if (section !== this.section || (isWeak && anticipate)) this.target = null;
      else {
        const { terms, offset, provisional } = evaluator.reduce(expression);
        if (provisional || terms.length > 1) return Number(number);
        this.target = { kind: 'location', fragment: terms[0].base as Fragment, offset: Number(offset) };
      }
    }
    if (this.target === null) return Infinity;
    const { fragment, offset } = this.target;
    const stale = fragment.end + offset;
    if (!anticipate || fragment.index < this.index) return stale;
    const moved = start - (this.end - this.size);
    // Padding in between may take up the movement.
    return moved < 0 || fragment.region === this.region ? stale + moved : Math.max(stale, start);
  }
}
