// Single-line macros, and their expansion.
import { SourceError, limitError } from '../../../../../asm/diagnostics.js';
import { quote } from '../../../../../asm/excerpt.js';
import { MAX_STATEMENT_TOKENS } from '../../../../../asm/limits.js';
import { tooManyTokens, type Lexer } from '../lexer.js';
import { MAX_BRACKET_DEPTH, MAX_DEPTH } from '../limits.js';
import { Token, appendAt } from '../tokens.js';
import type { Word } from '../words.js';
import type { Allowance } from '../allowance.js';
import { isContextLocal, type Contexts } from './contexts.js';
import { NameTable, type Named } from './name-table.js';
import type { Paster } from './pasting.js';

export interface Parameter {
  name: Word | undefined;
  /** What `=` and `&` do to the argument. */
  convert: ((argument: readonly Token[]) => readonly Token[]) | undefined;
  /** It takes the remaining arguments, with their commas. */
  isGreedy: boolean;
}

export interface Define extends Named {
  /** Undefined if it is used without parentheses. */
  readonly parameters: readonly Parameter[] | undefined;
  /** A function gives what changes from use to use, such as the line's number. */
  readonly body: readonly Token[] | (() => readonly Token[]);
  /** `%defalias`: defining this name defines that one. */
  readonly aliasOf?: Word;
  /** It is being expanded, and so is left alone where its own body names it. */
  isActive: boolean;
}

/** `%eval()` and its kin, by their names. */
export type FunctionFinder = (
  name: string,
) => ((values: (readonly Token[])[], call: Token) => readonly Token[]) | undefined;

/** Tokens yet to be looked at, the next one last. A Define marks where its expansion ends. */
type Pending = (Token | Define)[];

export class Defines {
  readonly table = new NameTable<Define>();
  private depth = 0;

  constructor(
    private readonly lexer: Lexer,
    private readonly contexts: Contexts,
    private readonly paster: Paster,
    private readonly allowance: Allowance,
    private readonly findFunction: FunctionFinder,
  ) {}

  define(name: Word, body: Define['body'], ignoresCase = false, parameters?: Parameter[], aliasOf?: Word): void {
    if (aliasOf === undefined) name = this.resolveAlias(name);
    const hasSameForm = (other: Define): boolean => other.parameters?.length === parameters?.length;
    const clash = this.table
      .find(name)
      .find((other) => (other.parameters === undefined) !== (parameters === undefined));
    if (clash) throw new SourceError(`${quote(name.text)} cannot be defined both with and without parameters`);
    this.table.add({ name, ignoresCase, parameters, body, aliasOf, isActive: false }, hasSameForm);
  }

  resolveAlias(name: Word): Word {
    for (let steps = 0; steps < MAX_DEPTH; steps++) {
      const target = this.table.find(name)[0]?.aliasOf;
      if (target === undefined) break;
      name = target;
    }
    return name;
  }

  /** Returns the same array if there is nothing to expand. */
  expand(tokens: readonly Token[]): readonly Token[] {
    for (let round = 0; mayExpand(tokens); round++) {
      if (round === MAX_DEPTH) throw limitError(`pasting makes new macros more than ${MAX_DEPTH} times over`);
      const expanded = this.expandOnce(tokens);
      tokens = this.paster.paste(expanded, true);
      if (tokens === expanded) break;
    }
    return tokens;
  }

  /** For `%xdefine`, whose parameters hide the macros of the same names. */
  expandExcept(tokens: readonly Token[], names: Word[]): readonly Token[] {
    const hidden = names.flatMap((name) => this.table.find(name)).filter(({ isActive }) => !isActive);
    for (const define of hidden) define.isActive = true;
    try {
      return this.expand(tokens);
    } finally {
      for (const define of hidden) define.isActive = false;
    }
  }

  private expandOnce(tokens: readonly Token[]): Token[] {
    const output: Token[] = [];
    const pending: Pending = tokens.toReversed();
    try {
      if (++this.depth > MAX_BRACKET_DEPTH)
        throw limitError(`macros' arguments may be nested at most ${MAX_BRACKET_DEPTH} deep`);
      for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
        if (!(item instanceof Token)) item.isActive = false;
        else {
          const token = isContextLocal(item) ? this.lexer.name(this.contexts.nameOf(item), item) : item;
          if (!this.replace(token, pending) && output.push(token) > MAX_STATEMENT_TOKENS) throw tooManyTokens();
        }
      }
      return output;
    } finally {
      this.depth--;
      for (const item of pending) if (!(item instanceof Token)) item.isActive = false;
    }
  }

  /** Puts the token's expansion among the pending, if it has one. */
  private replace(token: Token, pending: Pending): boolean {
    if (token.kind === 'percent') return this.callFunction(token, pending);
    const candidates = token.word && this.table.find(token.word);
    if (!candidates?.length) return false;
    if (candidates[0].parameters === undefined) {
      const [define] = candidates;
      if (!define.isActive) this.push(pending, this.substitute(define, token, []), token, define);
      else return false;
      return true;
    }
    const call = this.findArguments(pending);
    const define = call && candidates.find(({ parameters }) => accepts(parameters!, call.values.length));
    if (!define || define.isActive) return false;
    takeFrom(pending, call.end);
    const values = define.parameters!.map(({ convert, isGreedy }, index) => {
      const value = isGreedy ? joinWithCommas(call.values.slice(index), token) : call.values[index];
      const expanded = mayExpand(value) ? this.expandOnce(value) : value;
      return convert ? convert(this.expand(expanded)) : expanded;
    });
    this.push(pending, this.substitute(define, token, values), token, define);
    return true;
  }

  private callFunction(token: Token, pending: Pending): boolean {
    const apply = this.findFunction(token.text.toLowerCase());
    const call = apply && this.findArguments(pending);
    if (!call) return false;
    takeFrom(pending, call.end);
    this.push(pending, apply(call.values, token), token);
    return true;
  }

  private push(pending: Pending, tokens: readonly Token[], { index, spaced }: Token, define?: Define): void {
    this.allowance.spend(tokens.length + 1);
    if (define) {
      define.isActive = true;
      pending.push(define);
    }
    for (let i = tokens.length - 1; i >= 0; i--) pending.push(tokens[i].at(index, i === 0 ? spaced : tokens[i].spaced));
  }

  private substitute({ name, body, parameters }: Define, use: Token, values: (readonly Token[])[]): readonly Token[] {
    if (typeof body === 'function') return body();
    if (parameters === undefined && !body.some(isOwnName)) return body;
    const output: Token[] = [];
    for (const token of body) {
      const index = token.word && parameters ? parameters.findIndex((parameter) => parameter.name === token.word) : -1;
      if (index >= 0) appendAt(output, values[index], token);
      else
        output.push(
          isOwnName(token) ? this.lexer.name(token.text.endsWith('??') ? name.text : use.text, token) : token,
        );
      if (output.length > MAX_STATEMENT_TOKENS) throw tooManyTokens();
    }
    return output;
  }

  /** The arguments in the parentheses that come next, and where among the pending they end. */
  private findArguments(pending: Pending): { values: Token[][]; end: number } | undefined {
    const values: Token[][] = [[]];
    let parentheses = 0;
    let braces = 0;
    for (let at = pending.length - 1; at >= 0; at--) {
      const token = pending[at];
      this.allowance.spend(1);
      if (!(token instanceof Token)) continue;
      if (parentheses === 0 && !token.is('(')) return undefined;
      if (token.is('{') && braces++ === 0) continue;
      if (token.is('}') && braces > 0 && --braces === 0) continue;
      if (braces === 0 && token.is('(') && parentheses++ === 0) continue;
      if (braces === 0 && token.is(')') && --parentheses === 0) return { values, end: at };
      if (braces === 0 && parentheses === 1 && token.is(',')) values.push([]);
      else values.at(-1)!.push(token);
    }
    if (parentheses > 0) throw new SourceError("a macro's arguments have no closing parenthesis");
    return undefined;
  }
}

function mayExpand(tokens: readonly Token[]): boolean {
  for (const { kind, word } of tokens)
    if (word === undefined ? kind === 'percent' : word.folded.mayBeMacro) return true;
  return false;
}

const isOwnName = ({ kind, text }: Token): boolean => kind === 'percent' && text.endsWith('?') && /^%\*?\?/.test(text);

function accepts(parameters: readonly Parameter[], count: number): boolean {
  return count === parameters.length || (count > parameters.length && parameters.at(-1)!.isGreedy);
}

function takeFrom(pending: Pending, end: number): void {
  for (const item of pending.splice(end)) if (!(item instanceof Token)) item.isActive = false;
}

export function joinWithCommas(values: (readonly Token[])[], { index }: Token): Token[] {
  return values.flatMap((value, n) => (n === 0 ? value : [new Token('punctuation', ',', index, false), ...value]));
}
