// `proc` with its parameters and locals, the code at its start and at each `ret`, and `invoke`.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { counted } from '../../../../asm/wording.js';
import type { Reader } from '../core/word-reader.js';
import { findRegister, type Register } from '../encoder/index.js';
import { readConstant, readTerm, readType } from './expressions.js';
import { emit, generate } from './instructions.js';
import type { Reading } from './reading.js';
import { isIdentifier, readIdentifier } from './text.js';
import { FAR, NEAR, type Term, type Type } from './types.js';

export interface Prototype {
  readonly isFar: boolean;
  readonly language: string | undefined;
  readonly saved: Register[];
  readonly parameters: { name: string | undefined; type: Type }[];
  readonly isVariadic: boolean;
}

export interface Procedure extends Prototype {
  readonly name: string;
  readonly outer: Procedure | undefined;
  localBytes: number;
  /** Its first code is written only once all of its locals are known. */
  hasBegun: boolean;
}

const WORD: Type = { size: 2 };
const BP = findRegister('bp')!;

export const LANGUAGE = /^(c|syscall|stdcall|pascal|fortran|basic)$/;

const even = (size: number): number => size + (size & 1);
const callerPops = ({ language, isVariadic }: Prototype): boolean =>
  language === 'c' || language === 'syscall' || isVariadic;
const pushesFirstFirst = ({ language = '' }: Prototype): boolean => /^(pascal|fortran|basic)$/.test(language);
const parameterBytes = ({ parameters }: Prototype): number =>
  parameters.reduce((sum, { type }) => sum + even(type.size), 0);
const hasFrame = (procedure: Procedure): boolean => procedure.localBytes > 0 || procedure.parameters.length > 0;

export function isFarByDefault({ segments }: Reading): boolean {
  return /^(medium|large|huge)$/.test(segments.model ?? '');
}

export function readPrototype(name: string, reader: Reader, reading: Reading): Prototype {
  let [isFar, language, isVariadic] = [isFarByDefault(reading), reading.language, false];
  for (; reader.peek(1) !== ':'; reader.position++) {
    const word = reader.peekWord();
    if (word === 'near' || word === 'far') isFar = word === 'far';
    else if (LANGUAGE.test(word)) language = word;
    else if (word === 'public') reading.object.symbol(name.toLowerCase()).binding = 'global';
    else if (word !== 'private') break;
  }
  if (LANGUAGE.test(reader.peekWord()) && !isIdentifier(reader.peek(2))) language = reader.name().toLowerCase();
  const saved: Register[] = [];
  if (reader.take('uses'))
    for (; findRegister(reader.peekWord()); reader.position++) saved.push(findRegister(reader.peekWord())!);
  reader.take(',');
  const parameters: Prototype['parameters'] = [];
  while (!reader.atEnd) {
    const parameter = reader.peek() === ':' ? undefined : readIdentifier(reader, "a parameter's name");
    const hasType = reader.take(':');
    isVariadic = hasType && reader.take('vararg');
    parameters.push({ name: parameter, type: isVariadic ? { size: 0 } : hasType ? readType(reader, reading) : WORD });
    if (!reader.atEnd) reader.expect(',');
  }
  const prototype = { isFar, language, saved, parameters, isVariadic };
  reading.prototypes.set(name.toLowerCase(), prototype);
  return prototype;
}

function onStack(offset: number, type: Type, count = 1): Term {
  return {
    value: BigInt(offset),
    registers: [{ register: BP, factor: 1 }],
    isMemory: true,
    type,
    count,
    firstCount: count,
  };
}

export function beginProcedure(name: string, reader: Reader, reading: Reading): void {
  const { names, object, segments } = reading;
  const prototype = readPrototype(name, reader, reading);
  reading.procedure = { ...prototype, name, outer: reading.procedure, localBytes: 0, hasBegun: false };
  names.scope = `${name.toLowerCase()}.`;
  names.define(name, 'label', { home: segments.current, value: object.here(), type: prototype.isFar ? FAR : NEAR });
  let offset = prototype.isFar ? 6 : 4;
  for (const { name: parameter, type } of pushesFirstFirst(prototype)
    ? prototype.parameters.toReversed()
    : prototype.parameters) {
    if (parameter !== undefined) names.define(parameter, 'constant', onStack(offset, type), true);
    offset += even(type.size);
  }
}

export function declareLocals(reader: Reader, reading: Reading): void {
  const { procedure } = reading;
  if (procedure === undefined || procedure.hasBegun)
    throw new SourceError("'local' must come first in a macro or a procedure");
  do {
    const name = readIdentifier(reader);
    const count = reader.peek() === '[' ? readCount(reader, reading) : 1;
    const type = reader.take(':') ? readType(reader, reading) : WORD;
    procedure.localBytes += even(type.size * count);
    reading.names.define(name, 'constant', onStack(-procedure.localBytes, type, count), true);
  } while (reader.take(','));
}

function readCount(reader: Reader, reading: Reading): number {
  reader.expect('[');
  const count = readConstant(reader, reading);
  reader.expect(']');
  return count;
}

/** To be called before any label or code. */
export function writePrologue(reading: Reading): void {
  const { procedure } = reading;
  if (procedure === undefined || procedure.hasBegun) return;
  procedure.hasBegun = true;
  if (hasFrame(procedure)) generate(reading, 'push bp', 'mov bp,sp');
  if (procedure.localBytes > 0) generate(reading, `add sp,-${procedure.localBytes}t`);
  generate(reading, ...procedure.saved.map(({ name }) => `push ${name}`));
}

export function writeReturn(reader: Reader, reading: Reading): void {
  const { procedure } = reading;
  const terms = reader.atEnd ? [] : [readTerm(reader, reading)];
  if (procedure === undefined) return emit('ret', terms, reading);
  generate(reading, ...procedure.saved.toReversed().map(({ name }) => `pop ${name}`));
  if (procedure.localBytes > 0) generate(reading, 'mov sp,bp');
  if (hasFrame(procedure)) generate(reading, 'pop bp');
  const popped = callerPops(procedure) ? 0 : parameterBytes(procedure);
  if (terms.length === 0 && popped > 0) terms.push({ value: BigInt(popped) });
  emit(procedure.isFar ? 'retf' : 'ret', terms, reading);
}

export function endProcedure(name: string | undefined, reading: Reading): void {
  const { procedure } = reading;
  if (procedure === undefined) throw new SourceError("this 'endp' has no 'proc'");
  reading.procedure = procedure.outer;
  reading.names.scope = procedure.outer === undefined ? '' : `${procedure.outer.name.toLowerCase()}.`;
  if (name !== undefined && name.toLowerCase() !== procedure.name.toLowerCase()) {
    throw new SourceError(`the open procedure is ${quote(procedure.name)}, not ${quote(name)}`);
  }
}

export function invoke(reader: Reader, reading: Reading): void {
  const name = readIdentifier(reader, "a procedure's name");
  const target = reading.names.get(name);
  const prototype = reading.prototypes.get(name.toLowerCase()) ?? reading.earlier?.prototypes.get(name.toLowerCase());
  if (prototype === undefined) throw new SourceError(`${quote(name)} is not a procedure`);
  const given: { term: Term; isAddress: boolean }[] = [];
  while (reader.take(',')) given.push({ isAddress: reader.take('addr'), term: readTerm(reader, reading) });
  const wanted = prototype.parameters.length - (prototype.isVariadic ? 1 : 0);
  if (prototype.isVariadic ? given.length < wanted : given.length !== wanted) {
    throw new SourceError(`${quote(name)} takes ${counted(wanted, 'argument')}, but found ${given.length}`);
  }
  const sized = given.map((each, index) => ({ ...each, size: even(prototype.parameters[index]?.type.size || 2) }));
  let spoilsAx = false;
  for (const { term, isAddress, size } of pushesFirstFirst(prototype) ? sized : sized.toReversed()) {
    if (spoilsAx && /^e?a[xlh]$/.test(term.register?.name ?? '')) {
      throw new SourceError(
        "'invoke' needs ax for an argument that is pushed before this one; pass it in another register",
      );
    }
    spoilsAx = pushArgument(term, isAddress, size, reading) || spoilsAx;
  }
  emit('call', [target], reading);
  const pushed = sized.reduce((sum, { size }) => sum + size, 0);
  if (callerPops(prototype) && pushed > 0) generate(reading, `add sp,${pushed}t`);
}

/** Returns whether it used ax. */
function pushArgument(term: Term, isAddress: boolean, size: number, reading: Reading): boolean {
  const ax: Term = { value: 0n, register: findRegister('ax') };
  const own = term.register?.size ?? (term.isMemory === true ? term.type?.size : undefined) ?? size;
  const usesAx = isAddress ? term.registers !== undefined : own === 1;
  if (isAddress && size === 4)
    emit(
      'push',
      [term.home === undefined ? { value: 0n, register: findRegister('ss') } : { value: 0n, paragraphOf: term.home }],
      reading,
    );
  if (!isAddress && Math.max(own, 2) !== size)
    throw new SourceError(`this argument has ${8 * own} bits, but its parameter has ${8 * size}`);
  if (usesAx) emit(isAddress ? 'lea' : term.type?.signed === true ? 'movsx' : 'movzx', [ax, term], reading);
  emit(
    'push',
    [usesAx ? ax : isAddress ? { value: term.value } : { ...term, type: { size }, count: undefined }],
    reading,
  );
  return usesAx;
}
