// Jumps that are short if their target is near enough.
import type { Bits, Encoding, Immediate, Instruction } from '../encoder/instruction.js';
import type { Expression } from './expression.js';
import { Fragment, type Sweep } from './fragments.js';
import { useOf, type Encoder } from './instructions.js';
import type { Section } from './section.js';
import type { Place } from './symbols.js';

/** The two encodings of a jump. They hold no target, so all jumps of one kind share them. */
export class JumpForms {
  private knownNear: Encoding | undefined = undefined;

  constructor(
    private readonly instruction: Instruction,
    readonly bits: Bits,
    readonly encoder: Encoder,
    readonly short: Encoding,
  ) {}

  get near(): Encoding {
    return (this.knownNear ??= this.encoder({ ...this.instruction, short: false }, this.bits));
  }
}

/** The target of an instruction that has nothing else to it: no prefix, size or distance. */
export function plainTargetOf({ operands, prefixes, size }: Instruction): Immediate | undefined {
  if (operands.length !== 1 || prefixes?.length || size !== undefined) return undefined;
  const [target] = operands;
  return target.kind === 'immediate' && target.size === undefined && target.distance === undefined ? target : undefined;
}

export class JumpFragment extends Fragment {
  isShort = true;
  /** What the target is measured from, once that is sure. Null if it is not in this section. */
  private anchor: Fragment | null | undefined = undefined;
  private offset = 0;

  constructor(
    section: Section,
    place: Place,
    private readonly forms: JumpForms,
    private readonly target: Expression,
  ) {
    super(section, place);
    this.size = forms.short.bytes.length;
  }

  /** From the end of the short form; undefined unless the target is a plain label of this section. */
  get distance(): number | undefined {
    if (!this.anchor) return undefined;
    return this.anchor.end + this.offset - (this.end - this.size + this.forms.short.bytes.length);
  }

  override measure(start: number, sweep: Sweep): number {
    if (!sweep.mayShrink && !this.isShort) return this.size;
    const distance = this.targetOffset(start, sweep) - start - this.forms.short.bytes.length;
    return this.choose(distance >= -128 && distance <= 127);
  }

  /** Takes the near form only if no layout could bring the target within reach. */
  measureAtLeast(sweep: Sweep): number {
    return this.choose(this.targetOffset(0, sweep) !== Infinity);
  }

  /** Returns the new size. */
  choose(short: boolean): number {
    const { length } = (short ? this.forms.short : this.forms.near).bytes;
    this.isShort = short;
    return length;
  }

  override write(bytes: Uint8Array): string | undefined {
    const { section, place, size, end, forms, target } = this;
    const encoding = this.isShort ? forms.short : forms.near;
    for (let i = 0; i < size; i++) bytes[end - size + i] = encoding.bytes[i];
    if (this.isShort && this.anchor && !isWeak(target)) bytes[end - 1] = this.distance!;
    else {
      const [field] = encoding.fixups;
      const use = useOf(field, size, forms.bits);
      section.fixups.push({
        fragment: this,
        offset: field.offset - size,
        size: field.size,
        expression: target,
        place,
        use,
      });
    }
    return encoding.warning;
  }

  private targetOffset(start: number, { evaluator, anticipate }: Sweep): number {
    if (this.anchor === undefined) {
      const { target } = this;
      const label = typeof target === 'object' && target.kind === 'symbol' ? target.value : target;
      if (isWeak(target) && anticipate) this.anchor = null;
      else if (typeof label === 'object' && label.kind === 'location') this.anchorAt(label.fragment, label.offset);
      else {
        const { state, section, number } = evaluator.estimate(target);
        if (state === 'unknown') return start;
        const { terms, offset, provisional } = evaluator.reduce(target);
        if (section !== this.section) this.anchor = null;
        else if (provisional || terms.length > 1) return Number(number);
        else this.anchorAt(terms[0].base as Fragment, Number(offset));
      }
    }
    const { anchor } = this;
    if (!anchor) return Infinity;
    const stale = anchor.end + this.offset;
    if (!anticipate || anchor.index < this.index) return stale;
    const moved = start - (this.end - this.size);
    // Padding in between may take up the movement.
    return moved < 0 || anchor.region === this.region ? stale + moved : Math.max(stale, start);
  }

  private anchorAt(fragment: Fragment, offset: number): void {
    this.anchor = fragment.section === this.section ? fragment : null;
    this.offset = offset;
  }
}

/** Another file may replace its definition. */
export function isWeak(expression: Expression): boolean {
  return typeof expression === 'object' && expression.kind === 'symbol' && expression.binding === 'weak';
}
