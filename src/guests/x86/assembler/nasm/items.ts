// What a statement puts in its section. It is read once, however often `times` or `dup` repeats it.
import { SourceError, limitError } from '../../../../asm/diagnostics.js';
import { compute, negativeCount, type Encoder, type Expression } from '../core/index.js';
import { unsettledValuesOf } from '../core/instructions.js';
import { MAX_SEPARATE_COPIES } from '../core/limits.js';
import type { Instruction } from '../encoder/index.js';
import type { Scope } from './scope.js';

export type Item =
  | { kind: 'bytes'; bytes: ArrayLike<number> }
  | { kind: 'integer'; size: number; value: Expression }
  | { kind: 'space'; size: Expression }
  | { kind: 'instruction'; instruction: Instruction; encoder: Encoder }
  | { kind: 'repeat'; count: Expression; items: Item[] };

const negativePadding = (count: bigint): string =>
  `${negativeCount(count)}; if this pads to a size, what comes before is too long`;

const HUGE = 2n ** 62n;

/** Of two counts. It neither wraps nor hides a negative one, so that what is wrong with them is refused. */
export function product(left: Expression, right: Expression): Expression {
  if (right === 1n) return left;
  return compute((a, b) => (a < 0n ? a : b < 0n ? b : a * b < HUGE ? a * b : HUGE), left, right);
}

export class ItemEmitter {
  private copies = 0;

  constructor(private readonly scope: Scope) {}

  emit(item: Item): void {
    const { object, absolute } = this.scope;
    if (item.kind === 'repeat') return this.repeat(item.count, item.items);
    if (item.kind === 'space') return this.reserve(item.size);
    if (absolute) throw new SourceError('struc and absolute can only reserve space, with resb and its kin');
    if (item.kind === 'bytes') object.bytes(item.bytes);
    else if (item.kind === 'integer') object.integer(item.size, item.value);
    else object.instruction(item.instruction, item.encoder);
  }

  /** The bytes, if they are the same wherever they stand. */
  patternOf(items: Item[]): ArrayLike<number> | undefined {
    const [item] = items;
    if (items.length !== 1) return undefined;
    if (item.kind === 'bytes') return item.bytes;
    if (item.kind !== 'instruction' || unsettledValuesOf(item.instruction)) return undefined;
    const { bytes, fixups } = item.encoder(item.instruction, this.scope.object.bits);
    return fixups.length === 0 ? bytes : undefined;
  }

  private reserve(size: Expression): void {
    const { scope } = this;
    const { object, absolute } = scope;
    if (absolute) {
      const bytes = scope.assume(size, 'the count');
      if (bytes < 0n) throw new SourceError(negativePadding(bytes));
      absolute.offset += bytes;
      return;
    }
    object.fill(size, undefined, negativePadding);
    if (!object.section.nobits && size !== 0n)
      object.warn(`space reserved in ${object.section.name} is stored as zeros; .bss would take none`);
  }

  private repeat(count: Expression, items: Item[]): void {
    const { scope } = this;
    const [first] = items;
    if (items.length === 1 && first.kind === 'space') return this.reserve(product(count, first.size));
    if (items.length === 1 && first.kind === 'repeat') return this.repeat(product(count, first.count), first.items);
    const pattern = scope.absolute ? undefined : this.patternOf(items);
    if (pattern) return scope.object.fill(count, pattern, negativePadding, first.kind === 'instruction');

    const times = scope.assume(count, 'the count');
    if (times < 0n) throw new SourceError(negativePadding(times));
    this.copies += Number(times) * Math.max(items.length, 1);
    if (this.copies > MAX_SEPARATE_COPIES) {
      throw limitError(`times and dup may repeat items that name labels at most ${MAX_SEPARATE_COPIES} times in all`);
    }
    for (let left = Number(times); left > 0; left--) {
      scope.object.budget.work(items.length);
      for (const item of items) this.emit(item);
    }
  }
}
