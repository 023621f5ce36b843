import { limitError, SourceError } from '../../../../../asm/diagnostics.js';
import { quote } from '../../../../../asm/excerpt.js';
import { MAX_EXPRESSION_OPERATORS } from '../../../../../asm/limits.js';

type Operator = (a: bigint, b: bigint) => bigint | boolean;

/** C's, from the loosest to the tightest. */
const LEVELS: Record<string, Operator>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a << (b & 63n), '>>': (a, b) => a >> (b & 63n) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => b && a / b, '%': (a, b) => b && a % b },
];

/** Evaluates what follows `#if`, once its macros are expanded. A name that is left counts as 0. */
export function holds(text: string): boolean {
  const tokens: string[] = (text.match(/\w+|'.'|&&|\|\||<<|>>|[<>=!]=|\S/g) ?? []).reverse();
  if (tokens.length > 2 * MAX_EXPRESSION_OPERATORS) throw limitError('this condition is too long');
  const malformed = (): SourceError => new SourceError(`${quote(text.trim())} is not a condition`);
  const accept = (token: string): boolean => tokens.at(-1) === token && tokens.pop() !== undefined;

  const unary = (): bigint => {
    const token = tokens.pop() ?? '';
    if (token === '!') return BigInt(unary() === 0n);
    if (token === '-' || token === '+' || token === '~')
      return token === '~' ? ~unary() : BigInt(`${token}1`) * unary();
    if (token.length === 3 && token[0] === "'") return BigInt(token.charCodeAt(1));
    if (/^[A-Za-z_]/.test(token)) return 0n;
    const digits = /^(0x[\da-f]{1,16}|0[0-7]{0,22}|[1-9]\d{0,19})[ul]*$/i.exec(token)?.[1];
    if (digits !== undefined) return BigInt(digits.replace(/^0(?=\d)/, '0o'));
    const inner = token === '(' ? choice() : undefined;
    if (inner === undefined || !accept(')')) throw malformed();
    return inner;
  };

  const binary = (lowest: number): bigint => {
    for (let left = unary(); ;) {
      const level = LEVELS.findIndex((operators) => Object.hasOwn(operators, tokens.at(-1) ?? ''));
      if (level < lowest) return left;
      left = BigInt.asIntN(64, BigInt(LEVELS[level][tokens.pop()!](left, binary(level + 1))));
    }
  };

  const choice = (): bigint => {
    const test = binary(0);
    if (!accept('?')) return test;
    const yes = choice();
    if (!accept(':')) throw malformed();
    const no = choice();
    return test ? yes : no;
  };

  const value = choice();
  if (tokens.length > 0) throw malformed();
  return value !== 0n;
}
