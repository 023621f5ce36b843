// The parts of a section whose size depends on where things end up.
import { SourceError } from '../../../../asm/diagnostics.js';
import { fillWith } from './bytes.js';
import type { Evaluator } from './evaluator.js';
import type { Expression } from './expression.js';
import type { Section } from './section.js';
import type { Place } from './symbols.js';

export interface Sweep {
  readonly evaluator: Evaluator;
  /** Forward targets are taken to have moved as far as the jump has, as GAS does. */
  readonly anticipate: boolean;
  readonly mayShrink: boolean;
}

/** By itself it is the empty one that starts a section. */
export class Fragment {
  readonly kind = 'fragment';
  /** Among the section's fragments. */
  readonly index: number;
  /** How many of the section's fixed bytes precede it. */
  readonly position: number;
  /** Counts the paddings up to it: fragments with the same count move together. */
  region: number;
  size = 0;
  /** The offset in the section of the byte after it. */
  end = 0;
  /** Why the latest size is only a stand-in. It is reported if it is still there when all has settled. */
  error: SourceError | undefined = undefined;

  constructor(
    readonly section: Section,
    readonly place: Place,
  ) {
    this.position = section.length;
    const previous = section.last as Fragment | undefined;
    this.index = previous ? previous.index + 1 : 0;
    this.region = previous?.region ?? 0;
  }

  /** Its size if it starts at that offset. May throw SourceError. */
  measure(_start: number, _sweep: Sweep): number {
    return this.size;
  }

  /** Writes its bytes, which end at `end`, and adds its fixups to the section. Returns a warning, if it has one. */
  write(_bytes: Uint8Array): string | void {}
}

/** A byte to repeat, or a function that gives so many bytes, such as long nops. */
export type Padding = number | ((size: number) => ArrayLike<number>);

export class AlignFragment extends Fragment {
  constructor(
    section: Section,
    place: Place,
    private readonly boundary: number,
    private readonly padding: Padding,
    private readonly most: number,
  ) {
    super(section, place);
    this.region++;
  }

  override measure(start: number): number {
    const size = (this.boundary - (start % this.boundary)) % this.boundary;
    return size > this.most ? 0 : size;
  }

  override write(bytes: Uint8Array): void {
    this.writeAt(bytes, this.end - this.size, this.size);
  }

  writeAt(bytes: Uint8Array, at: number, size: number): void {
    const { padding } = this;
    if (typeof padding === 'number') bytes.fill(padding, at, at + size);
    else if (size > 0) bytes.set(padding(size), at);
  }
}

/** Words the refusal of a negative count. */
export type NegativeCount = (count: bigint) => string;

export const COUNT_IS_ADDRESS = 'expected a number as the count, but found an address; subtract another label from it';

/** Keeps the offsets exact while a count is still wild. The budget refuses far less. */
const MAX_FILL_COUNT = 2n ** 40n;

export class FillFragment extends Fragment {
  constructor(
    section: Section,
    place: Place,
    private readonly count: Expression,
    private readonly pattern: ArrayLike<number>,
    private readonly negative: NegativeCount,
  ) {
    super(section, place);
    this.region++;
  }

  override measure(_start: number, { evaluator }: Sweep): number {
    this.size = 0;
    const { number, state } = evaluator.estimate(this.count);
    if (state === 'relocatable') throw new SourceError(COUNT_IS_ADDRESS);
    if (number < 0n) throw new SourceError(this.negative(number));
    return Number(number < MAX_FILL_COUNT ? number : MAX_FILL_COUNT) * this.pattern.length;
  }

  override write(bytes: Uint8Array): void {
    fillWith(bytes, this.end - this.size, this.size, this.pattern);
  }
}
