// The nesting of conditional assembly, in every syntax that decides it line by line.
import { SourceError } from '../../../../asm/diagnostics.js';
import type { ObjectFile } from './object-file.js';
import type { Place } from './symbols.js';

interface Conditional {
  /** `waiting` until a branch is taken, and `done` after it. */
  state: 'waiting' | 'active' | 'done';
  hasElse: boolean;
  place: Place;
}

/** A syntax's words for a directive that is out of place. */
export interface ConditionalWording {
  withoutIf(directive: string): string;
  afterElse(directive: string): string;
  /** A branch after the `else` only gets a warning, and is skipped. */
  readonly isLenient?: boolean;
}

/** A test is made only if its branch could be taken. If it throws, no branch is. */
export class Conditionals {
  /** Whether lines are to be assembled. */
  isActive = true;
  private readonly open: Conditional[] = [];

  constructor(
    private readonly object: ObjectFile,
    private readonly wording: ConditionalWording,
  ) {}

  get depth(): number {
    return this.open.length;
  }

  begin(test: () => boolean): void {
    const wasActive = this.isActive;
    const conditional: Conditional = { state: 'done', hasElse: false, place: this.object.place };
    this.open.push(conditional);
    this.isActive = false;
    if (wasActive) this.enter(conditional, test());
  }

  /** Without a test it is the `else`. */
  branch(directive: string, test?: () => boolean): void {
    const { wording } = this;
    const conditional = this.innermost(directive);
    const { state, hasElse } = conditional;
    conditional.hasElse ||= test === undefined;
    conditional.state = 'done';
    this.isActive = false;
    if (state === 'waiting') this.enter(conditional, test?.() ?? true);
    else if (hasElse && wording.isLenient) this.object.warn(wording.afterElse(directive));
    else if (hasElse) throw new SourceError(wording.afterElse(directive));
  }

  end(directive: string): void {
    this.innermost(directive);
    this.closeTo(this.depth - 1);
  }

  /** For the end of a file, or a macro that is left early. Returns where they began, the outermost first. */
  closeTo(depth: number): Place[] {
    const closed = this.open.splice(depth);
    this.isActive = (this.open.at(-1)?.state ?? 'active') === 'active';
    return closed.map(({ place }) => place);
  }

  private enter(conditional: Conditional, holds: boolean): void {
    conditional.state = holds ? 'active' : 'waiting';
    this.isActive = holds;
  }

  private innermost(directive: string): Conditional {
    if (this.open.length === 0) throw new SourceError(this.wording.withoutIf(directive));
    return this.open.at(-1)!;
  }
}
