// Directives that define symbols, or say something of them.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { checkAlignment, type ObjectSymbol } from '../core/index.js';
import type { Assembler, Directives } from './assembler.js';
import type { Cursor } from './cursor.js';
import { moveTo } from './data.js';
import { readRegister } from './registers.js';

type Directive = Directives[string];

/** The rest of `.set name,` or `name =`. */
export function assign(name: string, cursor: Cursor, assembler: Assembler): void {
  const { names, instructions, expressions } = assembler;
  const register = readRegister(cursor, names, instructions.hasNakedRegisters);
  if (register) names.registers.set(name, register);
  else if (name === '.') moveTo(assembler, expressions.parse(cursor));
  else names.assign(name, expressions.parse(cursor));
}

function nameAndComma(cursor: Cursor): string {
  const name = cursor.name();
  cursor.expect(',');
  return name;
}

const set: Directive = (cursor, assembler) => assign(nameAndComma(cursor), cursor, assembler);

const setOnce: Directive = (cursor, assembler) => {
  const name = nameAndComma(cursor);
  if (assembler.names.isDefined(name)) throw new SourceError(`${quote(name)} is already defined`);
  assign(name, cursor, assembler);
};

const forEachSymbol =
  (change: (symbol: ObjectSymbol, assembler: Assembler) => void): Directive =>
  (cursor, assembler) => {
    do change(assembler.names.symbol(cursor.name()), assembler);
    while (cursor.accept(',') && !cursor.atEnd);
  };

const global = forEachSymbol((symbol) => {
  if (symbol.binding === 'local') symbol.binding = 'global';
});

const hide = forEachSymbol((symbol, { names }) => names.hidden.add(symbol));

const common =
  (isLocal: boolean): Directive =>
  (cursor, { object, names, sections, expressions, declaredLocal }) => {
    const symbol = names.symbol(cursor.name());
    cursor.accept(',');
    const size = expressions.constant(cursor);
    if (size < 0n) throw new SourceError(`the size is ${size}, but it cannot be negative`);
    const natural = isLocal
      ? ([8, 4, 2].find((unit) => size >= unit) ?? 1)
      : declaredLocal.has(symbol)
        ? 1
        : ([1, 2, 4, 8].find((unit) => size <= unit) ?? 16);
    const alignment = (cursor.accept(',') && Number(expressions.constant(cursor))) || natural;
    checkAlignment(alignment);
    if (!isLocal && !declaredLocal.has(symbol)) {
      if (symbol.value !== undefined) throw new SourceError(`${quote(symbol.name)} is already defined`);
      object.budget.reserve(Number(size));
      symbol.common ??= { size: Number(size), alignment };
      symbol.binding = 'global';
      return;
    }
    const { section } = object;
    object.section = sections.subsection(object.sectionNamed('.bss'), 1);
    try {
      object.align(alignment);
      object.define(symbol);
      object.fill(size);
    } finally {
      object.section = section;
    }
  };

export const SYMBOL_DIRECTIVES: Directives = {
  '.set': set,
  '.equ': set,
  '.equiv': setOnce,
  '.eqv': setOnce,
  '.globl': global,
  '.global': global,
  '.weak': forEachSymbol((symbol) => (symbol.binding = 'weak')),
  '.hidden': hide,
  '.internal': hide,
  '.protected': hide,
  '.comm': common(false),
  '.common': common(false),
  '.lcomm': common(true),

  '.local': forEachSymbol((symbol, { declaredLocal }) => {
    symbol.binding = 'local';
    declaredLocal.add(symbol);
  }),

  '.weakref'(cursor, { names }) {
    const [alias, target] = [nameAndComma(cursor), names.symbol(cursor.name())];
    if (target.value === undefined) target.binding = 'weak';
    names.assign(alias, target);
  },

  '.type'(cursor, { names }) {
    // Inside COFF's `.def`, a type is a number.
    if (cursor.take(/\d+$/y)) return;
    const symbol = names.symbol(cursor.name());
    cursor.accept(',');
    const start = cursor.position;
    const type = cursor.rest().replace(/^[@%"]\s*|"$/g, '');
    if (/^(?:function|STT_FUNC|2)$/.test(type)) symbol.type = 'function';
    else if (/^(?:(?:tls_|gnu_unique_)?object|common|STT_(?:OBJECT|TLS|COMMON)|[156])$/.test(type))
      symbol.type = 'object';
    else if (!/^(?:notype|STT_NOTYPE|0)$/.test(type)) {
      throw cursor.error(`expected @function or @object as the type, but found ${quote(type)}`, start);
    }
  },

  '.size'(cursor, { names, expressions }) {
    if (cursor.take(/\d+$/y)) return;
    const symbol = names.symbol(nameAndComma(cursor));
    symbol.size = expressions.parse(cursor);
  },
};
