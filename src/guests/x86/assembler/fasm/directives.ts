// Directives that are not blocks, data or parts of a format.
import { FatalSourceError, SourceError } from '../../../../asm/diagnostics.js';
import { checkAlignment, checkFits, writeInteger } from '../core/index.js';
import { bytesOfString, describe, isString, type Reader } from '../core/word-reader.js';
import { holds, readCondition } from './conditions.js';
import { evaluate, readExpression, type Expression } from './expressions.js';
import { readFloat } from './literals.js';
import { readSize } from './operands.js';
import { Space } from './output.js';
import type { Action, Pass } from './pass.js';
import type { FasmSymbol, Symbols } from './symbols.js';
import { numberIn, plain, termsIn } from './values.js';

export type DirectiveReader = (reader: Reader, symbols: Symbols) => Action;

/** Bytes of `display` that are kept. */
const MAX_DISPLAYED = 2 ** 16;

/** A value that may have a size word before it, which it must then fit. */
function readSized(reader: Reader, symbols: Symbols, floatSize: number): [number | undefined, Expression] {
  const size = readSize(reader);
  return [size, readFloat(reader)?.(size ?? floatSize) ?? readExpression(reader, symbols)];
}

export function readAssignment(symbol: FasmSymbol, reader: Reader, symbols: Symbols): Action {
  const [size, expression] = readSized(reader, symbols, 8);
  return (pass) => {
    const value = evaluate(expression, pass);
    pass.define(symbol, value, size ?? 0, false);
    checkFits(numberIn(value), size ?? 8);
    if (termsIn(value).some(({ base }) => base.kind === 'register')) {
      throw new SourceError("a constant cannot depend on a register; use 'equ', or 'label' with 'at'");
    }
  };
}

export function spaceNamed(symbol: FasmSymbol, pass: Pass): Space {
  if (symbol.marksSpace && symbol.definedIn === pass.number && symbol.space !== undefined) return symbol.space;
  throw new SourceError(`${describe(symbol.name)} must be an addressing space, marked earlier with '::'`);
}

/** Where `load` and `store` find `size` bytes. */
function readPlace(reader: Reader, symbols: Symbols, size: number): (pass: Pass) => [Space['area'], number] {
  if (size > 8) throw new SourceError('at most 8 bytes can be loaded or stored');
  const isInOutput = reader.take(':');
  const name = !isInOutput && reader.peek(1) === ':' ? symbols.find(reader.name()) : undefined;
  if (name !== undefined) reader.position++;
  const address = readExpression(reader, symbols);
  return (pass) => {
    const space = isInOutput ? pass.output.whole() : name === undefined ? pass.space : spaceNamed(name, pass);
    return [space.area, space.offsetOf(evaluate(address, pass), size)];
  };
}

function load(reader: Reader, symbols: Symbols): Action {
  const [symbol, size] = [symbols.find(reader.name()), readSize(reader) ?? 1];
  reader.expect('from');
  const place = readPlace(reader, symbols, size);
  return (pass) => {
    let value = 0n;
    try {
      const [{ bytes }, offset] = place(pass);
      for (let i = size - 1; i >= 0; i--) value = (value << 8n) | BigInt(bytes[offset + i] ?? 0);
    } finally {
      pass.define(symbol, value, 0, false);
    }
  };
}

function store(reader: Reader, symbols: Symbols): Action {
  const [size = 1, value] = readSized(reader, symbols, 1);
  reader.expect('at');
  const place = readPlace(reader, symbols, size);
  return (pass) => {
    const [area, offset] = place(pass);
    area.storeUpTo(offset + size);
    writeInteger(area.bytes, offset, size, checkFits(plain(evaluate(value, pass)), size));
  };
}

function label(reader: Reader, symbols: Symbols): Action {
  const symbol = symbols.label(reader.name());
  reader.take(':');
  const size = readSize(reader) ?? 0;
  if (!reader.take('at')) return (pass) => pass.label(symbol, size);
  const address = readExpression(reader, symbols);
  return (pass) => pass.define(symbol, evaluate(address, pass), size, true);
}

function org(reader: Reader, symbols: Symbols): Action {
  const address = readExpression(reader, symbols);
  return (pass) => {
    const { area } = pass.space;
    const base = evaluate(address, pass);
    pass.space.end = area.length;
    pass.space = new Space(area, base, reader);
    pass.output.noteOrigin(pass.space);
  };
}

function align(reader: Reader, symbols: Symbols): Action {
  const expression = readExpression(reader, symbols);
  return (pass) => {
    const boundary = plain(evaluate(expression, pass));
    checkAlignment(Number(boundary));
    const { area, here } = pass.space;
    pass.output.checkAlignable(here, Number(boundary));
    area.mark(pass.origin, undefined);
    area.pad(Number(-numberIn(here) & (boundary - 1n)));
  };
}

function display(reader: Reader, symbols: Symbols): Action {
  const items: (Uint8Array | Expression)[] = [];
  do {
    const isText = isString(reader.peek() ?? '') && (reader.peek(1) ?? ',') === ',';
    items.push(
      isText ? bytesOfString(reader.tokens[reader.position++], symbols.file) : readExpression(reader, symbols),
    );
  } while (reader.take(','));
  return (pass) => {
    for (const item of items) {
      const bytes = item instanceof Uint8Array ? item : [Number(checkFits(plain(evaluate(item, pass)), 1) & 0xffn)];
      for (let i = 0; i < bytes.length && pass.displayed.length < MAX_DISPLAYED; i++) pass.displayed.push(bytes[i]);
    }
    pass.displayedAt ??= pass.origin;
  };
}

function assert(reader: Reader, symbols: Symbols): Action {
  const condition = readCondition(reader.rest(), symbols);
  return (pass) => {
    if (!holds(condition, pass)) throw new SourceError('this assertion does not hold');
  };
}

function err(reader: Reader): Action {
  const words = reader.rest().map((token) => (isString(token) ? token.slice(1) : token));
  return () => {
    throw new FatalSourceError(words.length === 0 ? "the source stops itself with 'err'" : words.join(' '));
  };
}

export const PLAIN_DIRECTIVES = new Map<string, DirectiveReader>([
  ...Object.entries({ align, assert, display, err, label, load, org, store }),
  ...([16, 32, 64] as const).map((bits): [string, DirectiveReader] => [
    `use${bits}`,
    () => (pass) => (pass.bits = bits),
  ]),
]);
