// Multi-line macros: their headers, and the calls that match them.
import { SourceError } from '../../../../../asm/diagnostics.js';
import { quote } from '../../../../../asm/excerpt.js';
import { integerOf } from '../literals.js';
import type { Cursor, Token } from '../tokens.js';
import type { Word } from '../words.js';
import type { Line } from './input.js';
import { NameTable, type Named } from './name-table.js';

/** How many arguments a macro takes. */
export interface Arity {
  least: number;
  most: number;
  /** The last parameter takes the rest of the line. */
  isGreedy: boolean;
}

export interface Macro extends Named, Arity {
  readonly defaults: readonly Token[][];
  readonly body: readonly Line[];
  /** It uses `%00`, so a label before its call is its own to define. */
  readonly takesLabel: boolean;
  /** It is being expanded, so its name means an instruction, or another macro. */
  isActive: boolean;
}

export interface MacroCall {
  readonly macro: Macro;
  /** As the call spells it. */
  readonly name: Token;
  readonly label: Token | undefined;
  readonly values: readonly (readonly Token[])[];
  /** Makes `%%` names unique. */
  readonly id: number;
  rotation: number;
}

export function readArity(cursor: Cursor): Arity {
  const count = (): number => Number(integerOf(cursor.expect('number', 'the number of parameters')));
  const least = count();
  let most = least;
  if (cursor.take('-')) most = cursor.take('*') ? Infinity : count();
  if (most < least) throw new SourceError(`a macro cannot take from ${least} to ${most} parameters`);
  const isGreedy = cursor.take('+');
  cursor.takeKeyword('.nolist');
  return { least, most, isGreedy };
}

export const isSameArity = (a: Arity, b: Arity): boolean =>
  a.least === b.least && a.most === b.most && a.isGreedy === b.isGreedy;

export const mostOf = ({ most, isGreedy }: Arity): number => (isGreedy ? Infinity : most);

/** Splits at commas outside braces, into at most `most` parts. Braces around a part are dropped. */
export function splitArguments(tokens: readonly Token[], most = Infinity): Token[][] {
  if (tokens.length === 0) return [];
  const values: Token[][] = [[]];
  let braces = 0;
  for (const token of tokens) {
    if (token.is('{')) braces++;
    else if (token.is('}') && braces > 0) braces--;
    if (braces === 0 && token.is(',') && values.length < most) values.push([]);
    else values.at(-1)!.push(token);
  }
  const isBraced = (value: Token[]): boolean => value.length > 1 && value[0].is('{') && value.at(-1)!.is('}');
  return values.map((value, index) => (index + 1 < most && isBraced(value) ? value.slice(1, -1) : value));
}

export class Macros {
  readonly table = new NameTable<Macro>();

  /** The macro that the name at `position` calls, with the arguments that follow it. `wasLonger`: one may have expanded to nothing. */
  match(
    tokens: readonly Token[],
    position: number,
    wasLonger: boolean,
  ): { macro: Macro; values: (readonly Token[])[] } | undefined {
    const word = tokens[position]?.word;
    const candidates = word && this.table.find(word);
    if (!candidates?.length) return undefined;
    const rest = tokens.slice(position + 1);
    let values = splitArguments(rest);
    const taking = (count: number): Macro | undefined =>
      candidates.find((macro) => !macro.isActive && count >= macro.least && count <= mostOf(macro));
    let macro = taking(values.length);
    // NASM does not count a last argument that is empty, and takes a macro with or without it.
    if (rest.at(-1)?.is(',') && !macro?.isGreedy) {
      values.pop();
      macro ??= taking(values.length);
    }
    if (rest.length === 0 && wasLonger) macro ??= taking(1);
    if (macro === undefined) return undefined;
    if (macro.isGreedy && values.length > macro.most) values = macro.most > 0 ? splitArguments(rest, macro.most) : [];
    return { macro, values: [...values, ...macro.defaults.slice(Math.max(0, values.length - macro.least))] };
  }

  /** Why a line that starts with the word is not a call, if some macro has the name. */
  describe(word: Word): string | undefined {
    const candidates = this.table.find(word);
    if (candidates.length === 0) return undefined;
    if (candidates.every(({ isActive }) => isActive)) return `the macro ${quote(word.text)} cannot call itself`;
    const counts = candidates.toReversed().map((macro) => {
      const { least, most } = macro;
      return mostOf(macro) === Infinity ? `at least ${least}` : most > least ? `${least} to ${most}` : least;
    });
    return `wrong number of arguments: the macro ${quote(word.text)} takes ${counts.join(' or ')}`;
  }
}
