// The logical expressions of `if`, `while` and `assert`.
import { SourceError } from '../../../../asm/diagnostics.js';
import { Reader, isName, isString, type Tokens } from '../core/word-reader.js';
import { evaluate, readExpression } from './expressions.js';
import { checkDepth, checkOperators } from './limits.js';
import { parseNumber, readFloat } from './literals.js';
import type { Pass } from './pass.js';
import type { Symbols } from './symbols.js';
import { plain, plus } from './values.js';
import { DATA, DIRECTIVES, SIZES, isInstruction, isReserved, registerNamed } from './words.js';

/** A boolean if the text alone decides it. */
export type Condition = boolean | ((pass: Pass) => boolean);

export function holds(condition: Condition, pass: Pass): boolean {
  return typeof condition === 'boolean' ? condition : condition(pass);
}

const COMPARISONS = new Map<string, (difference: bigint) => boolean>([
  ['=', (difference) => difference === 0n],
  ['<>', (difference) => difference !== 0n],
  ['<', (difference) => difference < 0n],
  ['>', (difference) => difference > 0n],
  ['<=', (difference) => difference <= 0n],
  ['=<', (difference) => difference <= 0n],
  ['>=', (difference) => difference >= 0n],
  ['=>', (difference) => difference >= 0n],
]);

/** The places of the tokens that no parentheses enclose. */
function outermost(tokens: Tokens): number[] {
  let depth = 0;
  return [...tokens.keys()].filter((index) => {
    if (tokens[index] === ')') depth--;
    return (tokens[index] === '(' ? depth++ : depth) <= 0;
  });
}

/** `&` and `|` have one priority, and a side that cannot matter is not even read. */
export function readCondition(tokens: Tokens, symbols: Symbols, depth = 0): Condition {
  const ends = [...outermost(tokens).filter((index) => tokens[index] === '&' || tokens[index] === '|'), tokens.length];
  checkOperators(ends.length);
  let result = readTerm(tokens.slice(0, ends[0]), symbols, depth);
  for (let i = 1; i < ends.length; i++) {
    const [left, decisive] = [result, tokens[ends[i - 1]] === '|'];
    if (left === decisive) continue;
    const right = readTerm(tokens.slice(ends[i - 1] + 1, ends[i]), symbols, depth);
    result = typeof left === 'boolean' ? right : (pass) => (left(pass) === decisive ? decisive : holds(right, pass));
  }
  return result;
}

function readTerm(tokens: Tokens, symbols: Symbols, depth: number): Condition {
  checkDepth(depth);
  if (tokens[0] === '~') {
    const inner = readTerm(tokens.slice(1), symbols, depth + 1);
    return typeof inner === 'boolean' ? !inner : (pass) => !inner(pass);
  }
  const outer = outermost(tokens);
  if (tokens[0] === '(' && outer.length === 2 && tokens.at(-1) === ')')
    return readCondition(tokens.slice(1, -1), symbols, depth + 1);
  const at = outer.find((index) => /^(eq|eqtype|in)$/i.test(tokens[index]));
  if (at !== undefined) return compareText(tokens.slice(0, at), tokens[at].toLowerCase(), tokens.slice(at + 1));
  try {
    const reader = new Reader(tokens);
    const condition = readTest(reader, symbols);
    reader.expectEnd();
    return condition;
  } catch (error) {
    // Macros guard such a term with an earlier one that only a pass can decide.
    if (!(error instanceof SourceError)) throw error;
    return () => {
      throw error;
    };
  }
}

function readTest(reader: Reader, symbols: Symbols): Condition {
  if (reader.take('used')) {
    const symbol = symbols.find(reader.name());
    return (pass) => pass.isUsed(symbol);
  }
  const isDefinite = reader.take('definite');
  if (isDefinite || reader.take('defined')) {
    const start = reader.position;
    readExpression(reader, symbols);
    const names = reader.tokens
      .slice(start, reader.position)
      .filter((token) => isName(token) && !/^[\d$%]/.test(token) && !isReserved(token.toLowerCase()));
    const named = names.map((name) => symbols.find(name));
    return (pass) => named.every((symbol) => (isDefinite ? symbol.definedIn === pass.number : pass.isDefined(symbol)));
  }
  const left = readExpression(reader, symbols);
  if (reader.take('relativeto')) {
    const right = readExpression(reader, symbols);
    return (pass) => typeof plus(evaluate(left, pass), evaluate(right, pass), -1n) === 'bigint';
  }
  const operator = [`${reader.peek()}${reader.peek(1)}`, reader.peekWord()].find((text) => COMPARISONS.has(text));
  reader.position += operator?.length ?? 0;
  const [test, right] =
    operator === undefined
      ? [COMPARISONS.get('<>')!, 0n]
      : [COMPARISONS.get(operator)!, readExpression(reader, symbols)];
  if (typeof left === 'bigint' && typeof right === 'bigint') return test(left - right);
  return (pass) => {
    const difference = plus(evaluate(left, pass), evaluate(right, pass), -1n);
    // An address that only the linker knows equals no number.
    const asksEquality = operator === '=' || operator === '<>';
    return test(typeof difference !== 'bigint' && asksEquality ? 1n : plain(difference));
  };
}

function compareText(left: Tokens, operator: string, right: Tokens): boolean {
  if (operator === 'eqtype') return typesOf(left) === typesOf(right);
  if (operator === 'eq') return meaningOf(left) === meaningOf(right);
  if (right[0] !== '<' || right.at(-1) !== '>') throw new SourceError("'in' needs a list between '<' and '>'");
  const reader = new Reader(right.slice(1, -1));
  do if (meaningOf(reader.until(',')) === meaningOf(left)) return true;
  while (reader.take(','));
  return false;
}

function meaningOf(tokens: Tokens): string {
  const meanings = tokens.map((token) => {
    if (!isName(token)) return token;
    const word = token.toLowerCase();
    return parseNumber(token) ?? (SIZES.has(word) ? ` ${SIZES.get(word)}` : isReserved(word) ? word : token);
  });
  return meanings.join('\n');
}

const OPERATOR = /^([-+*/]|mod|and|or|xor|shl|shr)$/;

function typesOf(tokens: Tokens): string {
  const reader = new Reader(tokens);
  const types: string[] = [];
  while (!reader.atEnd) types.push(readType(reader));
  return types.join(' ');
}

function readType(reader: Reader): string {
  if (readFloat(reader) !== undefined) return 'float';
  const [token, word] = [reader.peek()!, reader.peekWord()];
  if (token === '[' || word === 'ptr') {
    reader.until(token === '[' ? ']' : ',');
    reader.take(']');
    return 'address';
  }
  const isValue = isString(token) || /^([-+(]|not|rva|plt)$/.test(word) || (isName(token) && !isReserved(word));
  if (isValue && !(isString(token) && !OPERATOR.test(reader.peekWord(1)))) return skipExpression(reader);
  reader.position++;
  if (isString(token)) return 'string';
  if (registerNamed(word) !== undefined) return 'register';
  if (SIZES.has(word)) return 'size';
  if (/^(short|near|far)$/.test(word)) return 'distance';
  return isInstruction(word) || DATA.has(word) || DIRECTIVES.has(word) ? 'instruction' : word;
}

function skipExpression(reader: Reader): string {
  for (let depth = 0; !reader.atEnd;) {
    const word = reader.peekWord();
    reader.position++;
    depth += word === '(' ? 1 : word === ')' ? -1 : 0;
    const wantsMore = OPERATOR.test(word) || /^(not|rva|plt)$/.test(word) || OPERATOR.test(reader.peekWord());
    if (depth <= 0 && !wantsMore) break;
  }
  return 'number';
}
