import { RejectedError, type SourcePlace } from '../machine/errors.js';
import { excerpt, printable } from './excerpt.js';
import { MAX_ERRORS, MAX_WARNINGS } from './limits.js';
import { callersOf, describeCallers, describeOrigin, sourceLine, type Origin } from './origin.js';

/** A mistake in the statement at hand. Whoever runs the statement knows its line, reports it and goes on. */
export class SourceError extends Error {
  constructor(
    message: string,
    /** Where in the line, counted from 0; by default where the statement begins. */
    readonly index?: number,
    readonly kind = 'syntax-error',
  ) {
    super(message);
  }
}

/** A mistake after which further messages would only be its echoes. */
export class FatalSourceError extends SourceError {}

export function limitError(message: string): FatalSourceError {
  return new FatalSourceError(message, undefined, 'assembly-limit');
}

/** A failed assembly. Its kind and place are the first error's; its message holds every error, then the warnings. */
export class AssemblyError extends RejectedError {
  /** Each error by itself, for tools. */
  errors: (SourcePlace & { message: string })[] = [];
}

/** Collects the errors and warnings of one assembly. */
export class Diagnostics {
  private readonly errors: string[] = [];
  private readonly plainErrors: AssemblyError['errors'] = [];
  private readonly shownWarnings = new Map<string, string>();
  private hiddenWarnings = 0;
  private first: { kind: string; place: SourcePlace } | undefined;

  /** `earlier` are the warnings of stages that are over, such as the files that a linker is given. */
  constructor(private readonly earlier: readonly string[] = []) {}

  /** Records a caught SourceError, and throws anything else on. Ends the assembly if it should not go on. */
  report(error: unknown, origin: Origin, statementIndex: number): void {
    if (!(error instanceof SourceError)) throw error;
    const index = error.index ?? statementIndex;
    const place = { file: origin.file.name, line: origin.line, column: index + 1 };
    this.first ??= { kind: error.kind, place };
    this.plainErrors.push({ message: error.message, ...place });
    this.errors.push(format('error', error.message, origin, index));
    if (this.errors.length === MAX_ERRORS) this.errors.push(`stopped after ${MAX_ERRORS} errors`);
    if (error instanceof FatalSourceError || this.errors.length > MAX_ERRORS) this.throwIfFailed();
  }

  /** Warns once for each place, however often a macro repeats it. A costly message may be given as a function. */
  warn(message: string | (() => string), origin: Origin, index: number): void {
    const place = `${describeOrigin(origin)}:${index}`;
    if (this.shownWarnings.has(place)) return;
    if (this.shownWarnings.size === MAX_WARNINGS) this.hiddenWarnings++;
    else
      this.shownWarnings.set(
        place,
        format('warning', typeof message === 'string' ? message : message(), origin, index),
      );
  }

  get warnings(): string[] {
    const shown = [...this.earlier, ...this.shownWarnings.values()];
    return this.hiddenWarnings === 0 ? shown : [...shown, `warnings not shown: ${this.hiddenWarnings}`];
  }

  throwIfFailed(): void {
    if (this.first === undefined) return;
    const error = new AssemblyError(this.first.kind, [...this.errors, ...this.warnings].join('\n'), this.first.place);
    error.errors = this.plainErrors;
    throw error;
  }
}

function format(severity: string, message: string, origin: Origin, index: number): string {
  const heading = printable(`${describeOrigin(origin)}:${index + 1}: ${severity}: ${message}`);
  const callers = describeCallers(callersOf(origin)).map((line) => `  ${line}`);
  return [heading, excerpt(sourceLine(origin).text, origin.line, index), ...callers].join('\n');
}
