// Directives that belong to an output format.
import { SourceError } from '../../../../asm/diagnostics.js';
import { PARAGRAPH, checkAlignment } from '../core/index.js';
import { isString, type Reader } from '../core/word-reader.js';
import type { DirectiveReader } from './directives.js';
import { evaluate, readExpression, type Expression } from './expressions.js';
import type { Format } from './formats.js';
import { readSize } from './operands.js';
import type { Action, Pass } from './pass.js';
import type { Symbols } from './symbols.js';
import { plain, plus, sumOf, type Quantity } from './values.js';

const FORMAT_NAMES: Record<Format, string> = {
  flat: "'format binary'",
  object: "'format ELF' or 'format ELF64'",
  executable: "'format ELF executable'",
  mz: "'format MZ'",
};

const SEGMENT_FLAGS = /^(readable|write?able|executable|interpreter|dynamic|note|gnuehframe|gnustack|gnurelro)$/;

function needs(pass: Pass, directive: string, ...formats: Format[]): void {
  if (formats.includes(pass.output.format)) return;
  throw new SourceError(`'${directive}' needs ${formats.map((format) => FORMAT_NAMES[format]).join(' or ')}`);
}

function format(reader: Reader, symbols: Symbols): Action {
  const name = ['binary', 'mz', 'elf', 'elf64'].find((word) => reader.take(word));
  if (name === undefined && reader.peekWord() !== 'as') throw reader.unexpected('binary, MZ, ELF or ELF64');
  const isElf = name === 'elf' || name === 'elf64';
  const isExecutable = isElf && (reader.take('executable') || reader.take('dynamic'));
  // The brand of the system changes nothing that runs here.
  if (isExecutable && !/^(at|as|)$/.test(reader.peekWord())) readExpression(reader, symbols);
  const usualBase = name === 'elf64' ? 0x40_0000n : 0x804_8000n;
  const base = isExecutable && reader.take('at') ? readExpression(reader, symbols) : usualBase;
  if (reader.take('as')) reader.string("a file's extension");
  const kind = isExecutable ? 'executable' : isElf ? 'object' : name === 'mz' ? 'mz' : 'flat';
  return (pass) => {
    pass.space = pass.output.declare(kind, name === 'elf64' ? 8 : 4, Number(plain(evaluate(base, pass))));
    if (kind !== 'flat') pass.bits = name === 'elf64' ? 64 : isElf ? 32 : 16;
  };
}

function readFlags(reader: Reader, known: RegExp): string[] {
  const flags: string[] = [];
  for (; known.test(reader.peekWord()); reader.position++) flags.push(reader.peekWord());
  return flags;
}

function rightsOf(flags: string[]): { executable: boolean; writable: boolean } {
  return { executable: flags.includes('executable'), writable: flags.some((flag) => flag.startsWith('writ')) };
}

function section(reader: Reader, symbols: Symbols): Action {
  const name = reader.string("a section's name");
  const known = /^(write?able|executable)$/;
  const flags = readFlags(reader, known);
  const alignment = reader.take('align') ? readExpression(reader, symbols) : undefined;
  flags.push(...readFlags(reader, known));
  return (pass) => {
    needs(pass, 'section', 'object');
    const aligned = alignment === undefined ? {} : { alignment: Number(plain(evaluate(alignment, pass))) };
    checkAlignment(aligned.alignment ?? 1);
    pass.space = pass.output.open({ name, ...rightsOf(flags), ...aligned });
  };
}

function segment(reader: Reader, symbols: Symbols): Action {
  const flags = readFlags(reader, SEGMENT_FLAGS);
  if (flags.length === 0 && !reader.atEnd) return dosSegment(reader, symbols);
  const name = flags.find((flag) => !/^(read|writ|exec)/.test(flag)) ?? '';
  return (pass) => {
    needs(pass, 'segment', 'executable');
    pass.space = pass.output.open({ name, ...rightsOf(flags) });
  };
}

function dosSegment(reader: Reader, symbols: Symbols): Action {
  const symbol = symbols.find(reader.name());
  const bits = reader.take('use32') ? 32 : 16;
  reader.take('use16');
  return (pass) => {
    needs(pass, 'segment NAME', 'mz');
    pass.space = pass.output.open({ executable: true, writable: true });
    pass.bits = bits;
    const paragraphs = BigInt(pass.output.parts.at(-1)!.address / PARAGRAPH);
    pass.define(symbol, plus(sumOf({ kind: 'paragraph', name: '0' }), paragraphs), 0, true);
  };
}

/** `offset`, or `segment:offset`. */
function readPointer(reader: Reader, symbols: Symbols): (pass: Pass) => { segment?: Quantity; offset: Quantity } {
  const first = readExpression(reader, symbols);
  const second: Expression | undefined = reader.take(':') ? readExpression(reader, symbols) : undefined;
  return (pass) =>
    second === undefined
      ? { offset: evaluate(first, pass) }
      : { segment: evaluate(first, pass), offset: evaluate(second, pass) };
}

function entry(reader: Reader, symbols: Symbols): Action {
  const pointer = readPointer(reader, symbols);
  return (pass) => {
    needs(pass, 'entry', 'executable', 'mz');
    pass.output.entry = { ...pointer(pass), origin: pass.origin };
  };
}

function stack(reader: Reader, symbols: Symbols): Action {
  const pointer = readPointer(reader, symbols);
  return (pass) => {
    needs(pass, 'stack', 'mz');
    pass.output.stack = pointer(pass);
  };
}

/** A DOS program gets all of memory, whatever it asks for. */
function heap(reader: Reader, symbols: Symbols): Action {
  readExpression(reader, symbols);
  return (pass) => needs(pass, 'heap', 'mz');
}

function extrn(reader: Reader, symbols: Symbols): Action {
  const outerName = isString(reader.peek() ?? '') ? reader.string('a name') : undefined;
  if (outerName !== undefined) reader.expect('as');
  const symbol = symbols.find(reader.name());
  const size = reader.take(':') ? readSize(reader) : 0;
  if (size === undefined) throw reader.unexpected('a size');
  const value = sumOf({ kind: 'external', name: outerName ?? symbol.name });
  return (pass) => {
    needs(pass, 'extrn', 'object');
    pass.define(symbol, value, size, true);
  };
}

function makePublic(reader: Reader, symbols: Symbols): Action {
  const symbol = symbols.find(reader.name());
  const name = reader.take('as') ? reader.string('a name') : symbol.name;
  return (pass) => {
    needs(pass, 'public', 'object');
    pass.output.publics.push({ name, value: pass.read(symbol), origin: pass.origin });
  };
}

export const FORMAT_DIRECTIVES = new Map<string, DirectiveReader>(
  Object.entries({ format, section, segment, entry, stack, heap, extrn, public: makePublic }),
);
