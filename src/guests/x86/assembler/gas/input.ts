import { limitError } from '../../../../asm/diagnostics.js';
import { MAX_NESTING } from '../../../../asm/limits.js';
import type { Conditionals } from '../core/index.js';
import type { Statement, StatementSource } from './statements.js';

type SourceKind = 'file' | 'macro' | 'repeat';

/** The files, macros and repetitions that are being read, one inside another. */
export class Input {
  private readonly sources: { next: StatementSource; kind: SourceKind; openConditionals: number }[] = [];

  constructor(private readonly conditionals: Conditionals) {}

  enter(next: StatementSource, kind: SourceKind): void {
    if (this.sources.length > MAX_NESTING + 1) {
      throw limitError(`macros, repetitions and includes may be nested at most ${MAX_NESTING} deep`);
    }
    this.sources.push({ next, kind, openConditionals: this.conditionals.depth });
  }

  next(): Statement | undefined {
    for (; this.sources.length > 0; this.sources.pop()) {
      const statement = this.nextOfSameSource();
      if (statement) return statement;
    }
    return undefined;
  }

  nextOfSameSource(): Statement | undefined {
    return this.sources[this.sources.length - 1].next();
  }

  /** Ends the innermost macro or repetition, with the conditionals that it opened. Returns false if there is none. */
  leaveExpansion(): boolean {
    const depth = this.sources.findLastIndex(({ kind }) => kind !== 'file');
    if (depth < 0) return false;
    this.conditionals.closeTo(this.sources[depth].openConditionals);
    this.sources.length = depth;
    return true;
  }

  end(): void {
    this.sources.length = 0;
  }
}
