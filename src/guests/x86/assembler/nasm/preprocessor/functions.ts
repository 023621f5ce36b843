// The preprocessor's functions, such as `%eval()`. The directives of the same names use them too.
import { SourceError } from '../../../../../asm/diagnostics.js';
import { checkLength } from '../lexer.js';
import { numberTokens, stringToken, stringTokenOfText, textOfString } from '../literals.js';
import { Cursor, Token, textOf } from '../tokens.js';
import { joinWithCommas } from './defines.js';
import type { Preprocessor } from './index.js';
import { findTest } from './tests.js';

type Values = (readonly Token[])[];
export type PreprocessorFunction = (values: Values, call: Token, preprocessor: Preprocessor) => readonly Token[];

function readString(value: readonly Token[], { defines }: Preprocessor): Token {
  const cursor = new Cursor(defines.expand(value));
  const token = cursor.expect('string', 'a string');
  cursor.expectEnd();
  return token;
}

function numberOf(value: readonly Token[] | undefined, preprocessor: Preprocessor, otherwise?: number): number {
  return otherwise !== undefined && !value?.length
    ? otherwise
    : Number(preprocessor.evaluate(value ?? [], 'the argument'));
}

const MAX_DIGITS = 253;

export const FUNCTIONS = {
  eval: (values, call, preprocessor) =>
    joinWithCommas(
      values.map((value) => numberTokens(preprocessor.evaluate(value, 'the argument'), call.index)),
      call,
    ),

  abs([value], { index }, preprocessor) {
    const number = preprocessor.evaluate(value, 'the argument');
    return numberTokens(number < 0n ? -number : number, index);
  },

  count: (values, { index }) => numberTokens(values.length, index),

  cond: ([test, chosen = [], other = []], _, preprocessor) => (numberOf(test, preprocessor) !== 0 ? chosen : other),

  sel([index, ...choices], _, preprocessor) {
    return choices[numberOf(index, preprocessor) - 1] ?? [];
  },

  num([value, digits, base], { index }, preprocessor) {
    const number = preprocessor.evaluate(value, 'the argument');
    const [width, radix] = [numberOf(digits, preprocessor, -1), numberOf(base, preprocessor, 10)];
    if (radix < 2 || radix > 36) throw new SourceError(`expected a base from 2 to 36, but found ${radix}`, index);
    const text = BigInt.asUintN(64, number).toString(radix);
    const padded = text.padStart(Math.min(Math.abs(width), MAX_DIGITS), '0');
    return [stringToken(width < 0 ? padded : padded.slice(Math.max(0, padded.length - width)), index)];
  },

  str(values, call, { defines, allowance }) {
    const text = checkLength(textOf(defines.expand(joinWithCommas(values, call))));
    allowance.spendOnText(text);
    return [stringTokenOfText(text, call.index)];
  },

  tok([value], _, preprocessor) {
    const text = textOfString(readString(value, preprocessor));
    preprocessor.allowance.spendOnText(text);
    return preprocessor.lexer.tokenise(text);
  },

  strlen: ([value], { index }, preprocessor) =>
    numberTokens(preprocessor.scope.stringOf(readString(value, preprocessor)).length, index),

  strcat(values, call, preprocessor) {
    let joined = '';
    for (const token of preprocessor.defines.expand(joinWithCommas(values, call))) {
      if (!token.is(',')) joined = checkLength(joined + preprocessor.scope.stringOf(readString([token], preprocessor)));
    }
    return [stringToken(joined, call.index)];
  },

  substr([value, first, length], { index }, preprocessor) {
    const string = preprocessor.scope.stringOf(readString(value, preprocessor));
    const start = Math.max(numberOf(first, preprocessor) - 1, 0);
    const count = numberOf(length, preprocessor, 1);
    return [
      stringToken(string.slice(start, Math.max(start, count < 0 ? string.length + count + 1 : start + count)), index),
    ];
  },
} satisfies Record<string, PreprocessorFunction>;

/** `name` is in lower case, with its `%`. */
export function findFunction(name: string): PreprocessorFunction | undefined {
  if (Object.hasOwn(FUNCTIONS, name.slice(1))) return FUNCTIONS[name.slice(1) as keyof typeof FUNCTIONS];
  const test = name.startsWith('%is') ? findTest(name.slice(3)) : undefined;
  return (
    test &&
    ((values, call, preprocessor) => numberTokens(Number(test(joinWithCommas(values, call), preprocessor)), call.index))
  );
}
