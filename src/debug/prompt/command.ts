import { quote } from '../../asm/excerpt.js';
import { mistake } from '../mistake.js';
import type { Shell } from './shell.js';

export interface Command {
  /** The first is its full name. */
  names: string[];
  parameters?: string;
  summary: string;
  /** For `help NAME`. */
  details?: string;
  /** An empty line does it again. */
  repeats?: boolean;
  /** `format` is what follows a slash after the name. */
  run(shell: Shell, text: string, format: string): unknown;
}

export function countOf(text: string, usual: number): number {
  const count = text === '' ? usual : Number(text);
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw mistake(`expected a count, such as 5 or 1e6, not ${quote(text)}`);
}

export function required(text: string, what: string): string {
  if (text !== '') return text;
  throw mistake(`expected ${what}`);
}
