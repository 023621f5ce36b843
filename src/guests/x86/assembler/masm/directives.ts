// Directives for segments, names and the program's start and end.
import { FatalSourceError, SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { COM_ADDRESS, NOP } from '../core/index.js';
import { isString, type Reader } from '../core/word-reader.js';
import { findRegister } from '../encoder/index.js';
import { parseNumber, readConstant, readTerm, readType } from './expressions.js';
import { emit, generate } from './instructions.js';
import {
  LANGUAGE,
  beginProcedure,
  declareLocals,
  endProcedure,
  invoke,
  isFarByDefault,
  readPrototype,
} from './procedures.js';
import type { Reading } from './reading.js';
import { CODE, DATA, FAR_DATA, SEGMENT_BYTES, STACK } from './segments.js';
import { beginStructure, endStructure } from './structures.js';
import { readIdentifier } from './text.js';
import { FAR, NEAR, type Term } from './types.js';

type Directive = (reader: Reader, reading: Reading) => void;
type NamedDirective = (name: string, reader: Reader, reading: Reading) => void;

const USUAL_STACK_BYTES = 1024;

function model(reader: Reader, reading: Reading): void {
  const name = readIdentifier(reader, 'a memory model').toLowerCase();
  if (name === 'flat') {
    throw new FatalSourceError(
      "'.model flat' is for Windows, whose programs are not supported; MASM source must be for DOS",
    );
  }
  if (!/^(tiny|small|medium|compact|large|huge)$/.test(name)) {
    throw new SourceError(`expected tiny, small, medium, compact, large or huge, but found ${quote(name)}`);
  }
  reading.language = reader
    .rest()
    .find((token) => LANGUAGE.test(token.toLowerCase()))
    ?.toLowerCase();
  reading.segments.setModel(name);
}

function simplified(name: string): Directive {
  return (reader, { segments }) => {
    if (segments.model === undefined) segments.setModel('small');
    reader.rest();
    segments.enter(name, undefined, true);
  };
}

function stack(reader: Reader, reading: Reading): void {
  const { object, segments } = reading;
  const size = reader.atEnd ? USUAL_STACK_BYTES : readConstant(reader, reading);
  if (size < 0 || size > SEGMENT_BYTES) throw new SourceError(`a stack may have 0 to ${SEGMENT_BYTES} bytes`);
  if (segments.model === 'tiny') return;
  const { section } = segments.isOpen ? object : { section: undefined };
  if (segments.model === undefined) segments.setModel('small');
  object.section = segments.section((segments.stack = STACK));
  object.fill(BigInt(size + (size & 1)));
  if (section !== undefined) object.section = section;
}

/** Points DS, and SS with it, at the data. */
function startup(_: Reader, reading: Reading): void {
  const { object, segments } = reading;
  reading.entry = { home: segments.current, value: object.here() };
  if (segments.model === 'tiny') return;
  generate(reading, 'mov dx,@data', 'mov ds,dx');
  if (segments.earlier?.stack !== STACK) return;
  generate(reading, 'mov bx,ss', 'sub bx,dx', 'shl bx,4', 'cli', 'mov ss,dx', 'add sp,bx', 'sti');
}

function exit(reader: Reader, reading: Reading): void {
  if (!reader.atEnd) emit('mov', [{ value: 0n, register: findRegister('al') }, readTerm(reader, reading)], reading);
  generate(reading, 'mov ah,4ch', 'int 21h');
}

function end(reader: Reader, reading: Reading): void {
  reading.hasEnded = true;
  if (reader.atEnd) return;
  reading.entry = readTerm(reader, reading);
  if (reading.entry.home === undefined)
    throw new SourceError("expected the label at which the program starts after 'end'");
}

function assume(reader: Reader, reading: Reading): void {
  const { assumed } = reading.segments;
  if (reader.take('nothing')) return assumed.clear();
  while (!reader.atEnd) {
    const register = findRegister(reader.peekWord());
    if (register?.bank !== 'segment') throw reader.unexpected('a segment register');
    reader.position++;
    reader.expect(':');
    const home = reader.take('nothing') || reader.take('@curseg') ? undefined : segmentNamed(reader, reading);
    if (home === undefined) assumed.delete(register.name);
    else assumed.set(register.name, home);
    reader.take(',');
  }
}

function segmentNamed(reader: Reader, reading: Reading): string | undefined {
  const name = reader.peek();
  if (reading.segments.model !== undefined && /^(_text|_data)$/i.test(name ?? '')) return reader.name().toLowerCase();
  const { paragraphOf } = readTerm(reader, reading);
  if (paragraphOf === undefined && reading.earlier !== undefined)
    throw new SourceError(`${quote(name ?? '')} is not a segment`);
  return paragraphOf;
}

function align(boundary: number, { object, segments }: Reading): void {
  const isCode = segments.current === CODE || segments.current === segments.assumed.get('cs');
  object.align(boundary, isCode ? NOP : 0);
}

function org(reader: Reader, reading: Reading): void {
  const { segments } = reading;
  const { value } = readTerm(reader, reading);
  // So begin the COM programs that are written for emu8086.
  if (!segments.isOpen && value === BigInt(COM_ADDRESS) && segments.model === undefined) {
    segments.setModel('tiny');
    segments.enter(CODE, undefined, true);
  }
  if (segments.isOpen) segments.org(value);
  else reading.object.warn("'org' outside a segment has no effect");
}

function radix(reader: Reader, reading: Reading): void {
  const base = Number(parseNumber(reader.name('a radix'), 10));
  if (base < 2 || base > 16) throw new SourceError('the radix must be from 2 to 16');
  reading.radix = base;
}

function makePublic(reader: Reader, { object }: Reading): void {
  do object.symbol(readIdentifier(reader).toLowerCase()).binding = 'global';
  while (reader.take(','));
}

/** It is taken to lie in the segment at hand, or else where `.model` puts its kind. */
function external(reader: Reader, reading: Reading): void {
  const { object, segments, names } = reading;
  do {
    const name = readIdentifier(reader);
    reader.expect(':');
    const isAbsolute = reader.take('abs');
    const type = isAbsolute
      ? undefined
      : reader.take('proc')
        ? isFarByDefault(reading)
          ? FAR
          : NEAR
        : readType(reader, reading);
    const isMemory = type !== undefined && type.distance === undefined;
    const value = Object.assign(object.symbol(name.toLowerCase()), { binding: 'global' });
    const home = isAbsolute
      ? undefined
      : segments.isOpen && segments.model === undefined
        ? segments.current
        : isMemory
          ? DATA
          : CODE;
    names.define(name, 'external', { value, type, isMemory, home });
  } while (reader.take(','));
}

const ignore: Directive = (reader) => void reader.rest();

/** They steer listings, processor checks and the order of segments, none of which matters to a run. */
const IGNORED =
  `.8086 .8087 .186 .286 .286c .286p .287 .386 .386c .386p .387 .486 .486p .586 .586p .686 .686p .mmx .xmm .k3d .no87
  .alpha .seq .dosseg dosseg .list .nolist .xlist .listall .lall .sall .xall .listmacro .nolistmacro .cref .nocref .xcref .lfcond .sfcond
  .tfcond option jumps nojumps locals nolocals p8086 p186 p286 p386 masm masm51 smart`.split(/\s+/);

export const DIRECTIVES = new Map<string, Directive>([
  ...IGNORED.map((word): [string, Directive] => [word, ignore]),
  ...Object.entries<Directive>({
    '.model': model,
    '.code': simplified(CODE),
    '.data': simplified(DATA),
    '.data?': simplified(DATA),
    '.const': simplified(DATA),
    '.fardata': simplified(FAR_DATA),
    '.fardata?': simplified(FAR_DATA),
    '.stack': stack,
    '.startup': startup,
    '.exit': exit,
    '.radix': radix,
    align: (reader, reading) => align(reader.atEnd ? 2 : readConstant(reader, reading), reading),
    even: (_, reading) => align(2, reading),
    extern: external,
    extrn: external,
    local: declareLocals,
    public: makePublic,
    assume,
    end,
    invoke,
    org,
  }),
]);

function segment(name: string, reader: Reader, { names, segments }: Reading): void {
  const word = name.toLowerCase();
  const attributes = reader
    .rest()
    .filter((token) => !isString(token))
    .map((token) => token.toLowerCase());
  const term: Term = { value: 0n, paragraphOf: segments.homeOf(word) };
  segments.enter(word, attributes.includes('use32') ? 32 : undefined);
  if (attributes.includes('at'))
    throw new SourceError("'segment at' is not supported; load the segment's number into a register");
  if (attributes.includes('stack')) segments.stack = segments.current;
  if (names.definitions.get(word)?.kind !== 'segment') names.define(name, 'segment', term);
}

function ends(name: string | undefined, reading: Reading): void {
  if (reading.structure === undefined) reading.segments.leave(name?.toLowerCase());
  else endStructure(reading.structure, reading);
}

function group(name: string, reader: Reader, { names, segments }: Reading): void {
  const word = name.toLowerCase();
  do segments.groups.set(readIdentifier(reader, "a segment's name").toLowerCase(), word);
  while (reader.take(','));
  if (!names.definitions.has(word)) names.define(name, 'segment', { value: 0n, paragraphOf: word });
}

function label(name: string, reader: Reader, reading: Reading): void {
  const type = readType(reader, reading);
  const { names, object, segments } = reading;
  names.define(name, 'label', {
    home: segments.current,
    value: object.here(),
    type,
    isMemory: type.distance === undefined,
  });
}

function typedef(name: string, reader: Reader, reading: Reading): void {
  const type = readType(reader, reading);
  reading.names.define(name, 'type', { value: BigInt(type.size), type, isType: true });
}

/** Those that follow a name. */
export const NAMED_DIRECTIVES = new Map<string, NamedDirective>(
  Object.entries<NamedDirective>({
    '=': (name, reader, reading) => reading.names.define(name, 'variable', readTerm(reader, reading)),
    endp: (name, _, reading) => endProcedure(name, reading),
    ends: (name, _, reading) => ends(name, reading),
    proc: beginProcedure,
    proto: (name, reader, reading) => void readPrototype(name, reader, reading),
    struc: (name, _, reading) => beginStructure(name, false, reading),
    struct: (name, _, reading) => beginStructure(name, false, reading),
    union: (name, _, reading) => beginStructure(name, true, reading),
    group,
    label,
    segment,
    typedef,
  }),
);

// TASM and emu8086 also take the name second, and let an end go without it.
DIRECTIVES.set('proc', (reader, reading) => beginProcedure(readIdentifier(reader), reader, reading));
DIRECTIVES.set('endp', (reader, reading) => endProcedure(reader.atEnd ? undefined : readIdentifier(reader), reading));
DIRECTIVES.set('ends', (reader, reading) => ends(reader.atEnd ? undefined : readIdentifier(reader), reading));
