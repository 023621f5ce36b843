// The nesting of `%if`, `%elif`, `%else` and `%endif`.
import { SourceError } from '../../../../../asm/diagnostics.js';
import type { ObjectFile, Place } from '../../core/index.js';

interface Conditional {
  /** `waiting` until a branch is taken, and `done` after it. */
  state: 'waiting' | 'active' | 'done';
  hasElse: boolean;
  place: Place;
}

export class Conditionals {
  /** Whether lines are to be assembled. */
  isActive = true;
  private readonly open: Conditional[] = [];

  constructor(private readonly object: ObjectFile) {}

  get depth(): number {
    return this.open.length;
  }

  /** If `test` throws, no branch is taken. */
  begin(test: () => boolean): void {
    const wasActive = this.isActive;
    const conditional: Conditional = { state: 'done', hasElse: false, place: this.object.place };
    this.open.push(conditional);
    this.isActive = false;
    if (wasActive) this.enter(conditional, test());
  }

  /** Without a test it is `%else`. */
  branch(test?: () => boolean): void {
    const conditional = this.innermost(test ? '%elif' : '%else');
    if (conditional.hasElse) this.object.warn('this branch comes after %else, and is ignored');
    conditional.hasElse ||= test === undefined;
    const wasWaiting = conditional.state === 'waiting';
    conditional.state = 'done';
    this.isActive = false;
    if (wasWaiting) this.enter(conditional, test?.() ?? true);
  }

  end(): void {
    this.innermost('%endif');
    this.closeTo(this.depth - 1, false);
  }

  /** `isFile`: the file ends here, so none should be open. */
  closeTo(depth: number, isFile: boolean): void {
    const [unclosed] = this.open.splice(depth);
    this.isActive = (this.open.at(-1)?.state ?? 'active') === 'active';
    if (unclosed && isFile) this.object.report(new SourceError('this conditional has no %endif'), unclosed.place);
  }

  private enter(conditional: Conditional, holds: boolean): void {
    conditional.state = holds ? 'active' : 'waiting';
    this.isActive = holds;
  }

  private innermost(directive: string): Conditional {
    if (this.open.length === 0) throw new SourceError(`this ${directive} has no %if`);
    return this.open.at(-1)!;
  }
}
