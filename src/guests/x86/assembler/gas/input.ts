import type { Budget } from '../../../../asm/budget.js';
import { limitError } from '../../../../asm/diagnostics.js';
import { MAX_NESTING } from '../../../../asm/limits.js';
import type { SourceFile } from '../../../../asm/program.js';
import type { Conditions } from './conditions.js';
import type { Statement, StatementSource } from './statements.js';

type SourceKind = 'file' | 'macro' | 'repeat';

/** The files, macros and repetitions that are being read, one inside another. */
export class Input {
  private readonly sources: { next: StatementSource; kind: SourceKind; openConditions: number }[] = [];
  private readonly included = new Set<string>();

  constructor(private readonly conditions: Conditions) {}

  enter(next: StatementSource, kind: SourceKind): void {
    if (this.sources.length > MAX_NESTING + 1) {
      throw limitError(`macros, repetitions and includes may be nested at most ${MAX_NESTING} deep`);
    }
    this.sources.push({ next, kind, openConditions: this.conditions.open.length });
  }

  /** A file is source the first time, and expansion after that. */
  countInclude({ name, text }: SourceFile, budget: Budget): void {
    if (this.included.has(name)) budget.expand(text.length);
    else budget.readSource(text.length);
    this.included.add(name);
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
    this.conditions.open.splice(this.sources[depth].openConditions);
    this.sources.length = depth;
    return true;
  }

  end(): void {
    this.sources.length = 0;
  }
}
