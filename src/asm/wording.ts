// Phrases and errors that every assembler has.

import { SourceError } from './diagnostics.js';
import { quote } from './excerpt.js';
import { MAX_EXPRESSION_OPERATORS } from './limits.js';
import { describeOrigin, type Origin } from './origin.js';

/** Such as `1 operand`, or with the count `'2 or 3'`, `2 or 3 operands`. */
export function counted(count: number | string, noun: string): string {
  return `${count} ${noun}${String(count) === '1' ? '' : 's'}`;
}

export function alreadyDefined(name: string, earlier: Origin, index?: number): SourceError {
  return new SourceError(`${quote(name)} is already defined, at ${describeOrigin(earlier)}`, index);
}

export function tooManyOperators(index?: number): SourceError {
  const message = `an expression may have at most ${MAX_EXPRESSION_OPERATORS} operators and parentheses`;
  return new SourceError(message, index, 'assembly-limit');
}
