// What several syntaxes refuse, in the same words.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_WORD_LENGTH } from '../../../../asm/limits.js';

/** Unlike `limitError`, it ends only its statement. */
export function statementLimit(message: string, index?: number): SourceError {
  return new SourceError(message, index, 'assembly-limit');
}

export function nameTooLong(index?: number): SourceError {
  return statementLimit(`a name may have at most ${MAX_WORD_LENGTH} characters`, index);
}

export function notDefined(name: string, hint: string): SourceError {
  return new SourceError(`${quote(name)} is not defined${hint}`, undefined, 'undefined-symbol');
}

export function notRelocatable(): SourceError {
  return new SourceError('expected a number, a label plus a number, or the difference of two labels of one section');
}

export function negativeCount(count: bigint | number): string {
  return `the count is ${count}, but it cannot be negative`;
}
