// Assembles one line, once its macros are expanded and its label is taken off.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { didYouMean } from '../../../../asm/nearest-name.js';
import { Reader } from '../core/word-reader.js';
import { isMnemonic, unknownMnemonic } from '../encoder/index.js';
import { controlFlow } from './control-flow.js';
import { emitData, readData, sizeOfData, type Data } from './data.js';
import { DIRECTIVES, NAMED_DIRECTIVES } from './directives.js';
import { PREFIXES, readInstruction } from './instructions.js';
import { writePrologue, writeReturn } from './procedures.js';
import type { Reading } from './reading.js';
import { addField } from './structures.js';
import { isIdentifier, tokensOf } from './text.js';
import { DATA_DIRECTIVES, NEAR, TYPES, type Type } from './types.js';

/** With two colons a label is not kept to its procedure. */
export function defineLabel(name: string, isGlobal: boolean, reading: Reading): void {
  const { names, object, segments } = reading;
  writePrologue(reading);
  names.define(name, 'label', { home: segments.current, value: object.here(), type: NEAR }, !isGlobal);
}

export function assembleLine(text: string, reading: Reading): void {
  const reader = new Reader(tokensOf(text));
  if (reader.atEnd) return;
  statement(reader, reading);
  reader.expectEnd();
}

function statement(reader: Reader, reading: Reading): void {
  const hasDot = reader.take('.');
  const name = reader.peek();
  if (!isIdentifier(name) && !(hasDot && name !== undefined))
    throw reader.unexpected('an instruction, a directive or a name');
  const word = `${hasDot ? '.' : ''}${reader.peekWord()}`;
  const next = reader.peekWord(1);
  const isOperation =
    isMnemonic(word, 'masm') || PREFIXES.has(word) || DIRECTIVES.has(word) || DATA_DIRECTIVES.has(word);
  // `inc word ptr x` and `jmp label` have the shape of a definition, too.
  const isOperand =
    isOperation && (reader.peekWord(2) === 'ptr' || /^[,[]?$/.test(reader.peekWord(2)) || TYPES.has(next));
  const named =
    hasDot || (isOperand && !/^(proc|end[ps]|segment)$/.test(next)) ? undefined : NAMED_DIRECTIVES.get(next);
  const labelled = hasDot || isOperand ? undefined : dataTypeOf(next, reading, !isOperation);
  if (named !== undefined || labelled !== undefined) {
    reader.position += 2;
    return named === undefined ? defineData(name, labelled!, reader, reading) : named(name, reader, reading);
  }
  if (word !== 'local') writePrologue(reading);
  if (word !== 'ret' && (isMnemonic(word, 'masm') || PREFIXES.has(word))) return readInstruction(reader, reading);
  reader.position++;
  if (word === 'ret') return writeReturn(reader, reading);
  const directive = DIRECTIVES.get(word);
  if (directive !== undefined) return directive(reader, reading);
  const type = dataTypeOf(word, reading, true);
  if (type !== undefined) return defineData(undefined, type, reader, reading);
  if (controlFlow(word, reader, reading)) return;
  if (hasDot) throw new SourceError(`unknown directive ${quote(word)}${didYouMean(word, DIRECTIVES.keys())}`);
  if (next === 'record') throw new SourceError("'record' is not supported; define its masks with 'equ'");
  throw unknownMnemonic(word);
}

function dataTypeOf(word: string, { names }: Reading, allowsOwn: boolean): Type | undefined {
  const own = allowsOwn ? names.definitions.get(word) : undefined;
  const type = DATA_DIRECTIVES.get(word) ?? TYPES.get(word) ?? (own?.kind === 'type' ? own.term.type : undefined);
  return type?.distance === undefined ? type : undefined;
}

function defineData(name: string | undefined, type: Type, reader: Reader, reading: Reading): void {
  const { names, object, segments, structure } = reading;
  if (structure !== undefined) return addField(structure, name, type, readData(reader, type, reading), reading);
  writePrologue(reading);
  const [home, value] = [segments.current, object.here()];
  let data: Data = { contents: [], firstCount: 1 };
  try {
    data = readData(reader, type, reading);
  } finally {
    // Even after a mistake, so that its uses are not reported too.
    const count = sizeOfData(data.contents) / type.size;
    if (name !== undefined)
      names.define(name, 'label', { value, home, type, isMemory: true, count, firstCount: data.firstCount });
  }
  emitData(data.contents, reading);
}
