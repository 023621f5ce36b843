// What is replaced in a line before anything else: a macro's parameters and local names, and `%[...]`.
import { SourceError, limitError } from '../../../../../asm/diagnostics.js';
import { quote } from '../../../../../asm/excerpt.js';
import { MAX_STATEMENT_TOKENS } from '../../../../../asm/limits.js';
import { tooManyTokens, type Lexer } from '../lexer.js';
import { MAX_BRACKET_DEPTH } from '../limits.js';
import { numberTokens } from '../literals.js';
import { appendAt, type Token } from '../tokens.js';
import type { Allowance } from '../allowance.js';
import { joinWithCommas, type Defines } from './defines.js';
import type { MacroCall } from './macros.js';
import type { Paster } from './pasting.js';

/** Each with its opposite. */
const CONDITIONS = new Map<string, string | undefined>([
  ...'a ae b be c e g ge l le o p s z'.split(' ').flatMap(
    (code) =>
      [
        [code, `n${code}`],
        [`n${code}`, code],
      ] as const,
  ),
  ['pe', 'po'],
  ['po', 'pe'],
  ...['cxz', 'ecxz', 'rcxz'].map((code) => [code, undefined] as const),
]);

const PARAMETER = /^(?:([-+]?)(\d+)|(-?\d+):(-?\d+))$/;

export class Parameters {
  constructor(
    private readonly lexer: Lexer,
    private readonly defines: Defines,
    private readonly paster: Paster,
    private readonly allowance: Allowance,
  ) {}

  /** Returns the same array if there is nothing to replace. */
  substitute(tokens: readonly Token[], call: MacroCall | undefined, depth = 0): readonly Token[] {
    let output: Token[] | undefined;
    let keepsSpace = false;
    for (let i = 0; i < tokens.length; i++) {
      const token: Token = keepsSpace ? tokens[i].at(tokens[i].index, true) : tokens[i];
      const replacement = token.kind === 'percent' ? this.replacementOf(token, call, depth) : undefined;
      keepsSpace = replacement?.length === 0 && token.spaced;
      if (replacement === undefined) output?.push(token);
      else {
        this.allowance.spend(replacement.length);
        appendAt((output ??= tokens.slice(0, i)), replacement, token);
        if (output.length > MAX_STATEMENT_TOKENS) throw tooManyTokens();
      }
    }
    return output === undefined ? tokens : this.paster.paste(output, false);
  }

  private replacementOf(token: Token, call: MacroCall | undefined, depth: number): readonly Token[] | undefined {
    const { text } = token;
    if (text[1] === '[') {
      if (depth === MAX_BRACKET_DEPTH) throw limitError(`%[...] may be nested at most ${MAX_BRACKET_DEPTH} deep`);
      if (!text.endsWith(']')) throw new SourceError("this %[ has no ']'", token.index);
      this.allowance.spendOnText(text);
      return this.defines.expand(this.substitute(this.lexer.tokenise(text.slice(2, -1)), call, depth + 1));
    }
    const body = text[1] === '{' ? text.slice(2, -1) : text.slice(1);
    if (body[0] >= 'A' && text[1] !== '{') return undefined;
    const [match, sign, number, first, last] = PARAMETER.exec(body) ?? [];
    if (call === undefined) {
      if (match === undefined && body[0] !== '%') return undefined;
      const hint = /^\d/.test(body) ? "; for a remainder, put a space after the '%'" : '';
      throw new SourceError(`${quote(text)} means something only inside a macro${hint}`, token.index);
    }
    if (body[0] === '%') return [this.lexer.name(`..@${call.id}.${body.slice(1)}`, token)];
    if (body === '?' || body === '??') return [body === '?' ? call.name : this.lexer.name(call.macro.name.text, token)];
    if (body === '00') return call.label ? [call.label] : [];
    if (body === '0') return numberTokens(call.values.length, token.index);
    if (match === undefined) return undefined;
    if (first !== undefined) return this.range(call, Number(first), Number(last), token);
    const value = valueOf(call, Number(number));
    return sign ? [this.condition(value, sign === '-', token)] : value;
  }

  private range(call: MacroCall, first: number, last: number, token: Token): Token[] {
    const count = call.values.length;
    const [from, to] = [first, last].map((number) => (number < 0 ? count + 1 + number : number));
    if (Math.min(from, to) < 1 || Math.max(from, to) > count) {
      throw new SourceError(`${quote(token.text)} reaches beyond the macro's ${count} arguments`, token.index);
    }
    const values = Array.from({ length: Math.abs(to - from) + 1 }, (_, i) =>
      valueOf(call, from + Math.sign(to - from) * i),
    );
    return joinWithCommas(values, token);
  }

  private condition(value: readonly Token[], inverts: boolean, token: Token): Token {
    const code = (value.length === 1 && value[0].word?.lower) || '';
    if (!CONDITIONS.has(code))
      throw new SourceError(`the argument for ${quote(token.text)} is not a condition code`, token.index);
    const result = inverts ? CONDITIONS.get(code) : code;
    if (result === undefined) throw new SourceError(`the condition ${code} has no opposite`, token.index);
    return this.lexer.name(result, token);
  }
}

function valueOf({ values, rotation }: MacroCall, number: number): readonly Token[] {
  return number >= 1 && number <= values.length ? values[(number - 1 + rotation) % values.length] : [];
}
