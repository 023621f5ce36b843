// A macro's parameters, and the lines that its body gives for some arguments.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_STATEMENT_TOKENS, MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import { counted } from '../../../../asm/wording.js';
import { nameTooLong, statementLimit } from '../core/index.js';
import { Reader, isName, isString, type Tokens } from '../core/word-reader.js';
import type { Line } from './scanner.js';

export interface Parameter {
  readonly name: string;
  readonly required: boolean;
  readonly fallback: Tokens;
  /** It takes the rest of the line, commas too. */
  readonly greedy: boolean;
}

export interface Signature {
  readonly single: Parameter[];
  /** Those in brackets, which take any number of arguments. */
  readonly group: Parameter[];
}

export type Bindings = Map<string, Tokens>;

export interface Arguments {
  readonly common: Bindings;
  /** One for each repetition. */
  readonly groups: Bindings[];
  /** The label before a structure. */
  label?: string;
}

export function readParameter(reader: Reader): Parameter {
  const name = reader.name("a parameter's name");
  const required = reader.take('*');
  const fallback = reader.take('=') || reader.take(':') ? readArgument(reader, ']&') : [];
  return { name, required, fallback, greedy: reader.take('&') };
}

export function readSignature(reader: Reader): Signature {
  const signature: Signature = { single: [], group: [] };
  let list = signature.single;
  if (reader.atEnd) return signature;
  do {
    if (list === signature.single && reader.take('[')) list = signature.group;
    list.push(readParameter(reader));
  } while (reader.take(','));
  if (list === signature.group) reader.expect(']');
  reader.expectEnd();
  return signature;
}

/** It ends at a comma, or at one of the symbol characters `stops`. */
function readArgument(reader: Reader, stops = ''): Tokens {
  const start = reader.position;
  if (!reader.take('<')) {
    while (!reader.atEnd && reader.peek() !== ',' && !stops.includes(reader.peek()!)) reader.position++;
    return reader.tokens.slice(start, reader.position);
  }
  for (let depth = 1; depth > 0; reader.position++) {
    if (reader.atEnd) throw new SourceError("an argument that begins with '<' must end with '>'");
    depth += reader.peek() === '<' ? 1 : reader.peek() === '>' ? -1 : 0;
  }
  return reader.tokens.slice(start + 1, reader.position - 1);
}

export function readArguments(macro: string, { single, group }: Signature, reader: Reader): Arguments {
  let hasMore = !reader.atEnd;
  const bind = (parameters: Parameter[]): Bindings => {
    const bindings: Bindings = new Map();
    for (const { name, required, fallback, greedy } of parameters) {
      const value = greedy ? reader.rest() : readArgument(reader);
      if (required && value.length === 0) throw new SourceError(`${quote(macro)} needs a value for ${quote(name)}`);
      bindings.set(name, value.length === 0 ? fallback : value);
      hasMore = reader.take(',');
      if (!hasMore && !reader.atEnd) throw reader.unexpected("','");
    }
    return bindings;
  };
  const common = bind(single);
  const groups = [bind(group)];
  while (hasMore && group.length > 0) groups.push(bind(group));
  if (hasMore) {
    throw new SourceError(`${quote(macro)} takes at most ${counted(single.length, 'argument')}`);
  }
  return { common, groups };
}

interface Block {
  readonly order: string;
  readonly lines: Line[];
}

export class Body {
  readonly blocks: Block[] = [{ order: 'forward', lines: [] }];
  /** A structure with a lone dot defines its label by itself. */
  hasLoneDot = false;

  add(line: Line): void {
    let { tokens } = line;
    while (tokens.length > 0 && /^(common|forward|reverse)$/i.test(tokens[0])) {
      this.blocks.push({ order: tokens[0].toLowerCase(), lines: [] });
      tokens = tokens.slice(1);
    }
    this.hasLoneDot ||= tokens.includes('.');
    if (tokens.length > 0) this.blocks.at(-1)!.lines.push({ tokens, origin: line.origin });
  }
}

/** `nextSerial` makes local names differ. Each line is given as it is made, since it may define what the next uses. */
export function expand(
  body: Body,
  values: Arguments,
  nextSerial: () => number,
  emit: (tokens: Tokens, line: Line) => void,
): void {
  const { common, groups } = values;
  for (const { order, lines } of body.blocks) {
    if (lines.length === 0) continue;
    const rounds = order === 'common' ? [common] : order === 'reverse' ? groups.toReversed() : groups;
    for (const own of rounds) {
      for (const line of lines) {
        const isLocal = line.tokens[0].length === 5 && line.tokens[0].toLowerCase() === 'local';
        if (isLocal) for (const name of new Reader(line.tokens, 1).names()) own.set(name, [`${name}?${nextSerial()}`]);
        emit(isLocal ? [] : applyOperators(substitute(line.tokens, own, values)), line);
      }
    }
  }
}

function substitute(tokens: Tokens, own: Bindings, { common, groups, label }: Arguments): string[] {
  const result: string[] = [];
  const add = (value: Tokens): void => {
    if (result.length + value.length > MAX_STATEMENT_TOKENS) throw tooManyTokens();
    for (const token of value) result.push(token);
  };
  for (const token of tokens) {
    const value = own.get(token) ?? common.get(token);
    if (value !== undefined) add(value);
    else if (own === common && groups[0].has(token)) {
      groups.forEach((group, index) => add([...(index > 0 ? [','] : []), ...(group.get(token) ?? [])]));
    } else if (label === undefined || token[0] !== '.' || token[1] === '.') result.push(token);
    else result.push(token === '.' ? label : label + token);
  }
  return result;
}

export function tooManyTokens(): SourceError {
  return statementLimit(`a line may grow to at most ${MAX_STATEMENT_TOKENS} items`);
}

/** Carries out `` ` `` and `#`, and takes one backslash from what is escaped. */
function applyOperators(tokens: string[]): Tokens {
  if (!tokens.some((token) => token === '#' || token === '`' || token[0] === '\\')) return tokens;
  const result: string[] = [];
  let joins = false;
  for (let i = 0; i < tokens.length; i++) {
    let token = tokens[i];
    if (token === '#') {
      joins = true;
      continue;
    }
    if (token === '`') {
      token = tokens[++i] ?? '';
      if (!isString(token)) token = `"${token.replace(/^\\+/, '')}`;
    } else if (token[0] === '\\') token = token.slice(1);
    const joined = joins && result.length > 0 ? join(result.at(-1)!, token) : undefined;
    if (joined === undefined) result.push(token);
    else result[result.length - 1] = joined;
    joins = false;
  }
  return result;
}

function join(left: string, right: string): string | undefined {
  const areStrings = isString(left) && isString(right);
  if (!areStrings && !(isName(left) && isName(right))) return undefined;
  if (!areStrings && left.length + right.length > MAX_WORD_LENGTH) {
    throw nameTooLong();
  }
  return left + (areStrings ? right.slice(1) : right.replace(/^\\+/, ''));
}
