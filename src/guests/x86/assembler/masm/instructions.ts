import { SourceError } from '../../../../asm/diagnostics.js';
import { Reader } from '../core/word-reader.js';
import { MASM_STYLE, addressRegisters, encode, findRegister, isBranch } from '../encoder/index.js';
import type { Bits, Encoding, Instruction, Memory, Operand } from '../encoder/index.js';
import { readTerm } from './expressions.js';
import type { Reading } from './reading.js';
import { tokensOf } from './text.js';
import type { Term } from './types.js';

export const PREFIXES = new Set(['lock', 'rep', 'repe', 'repz', 'repne', 'repnz']);

/** Without a letter, these keep their 16-bit meaning in every segment. */
const SIXTEEN_BITS = new Set(['pusha', 'popa', 'pushf', 'popf', 'iret']);

/** The operands in es, by their places. */
const STRING_DESTINATIONS = new Map(Object.entries({ movs: 0, stos: 0, scas: 0, ins: 0, cmps: 1 }));

function encodeMasm(instruction: Instruction, bits: Bits): Encoding {
  return encode(instruction, bits, MASM_STYLE);
}

export function readInstruction(reader: Reader, reading: Reading): void {
  const prefixes: string[] = [];
  for (; PREFIXES.has(reader.peekWord()); reader.position++) prefixes.push(reader.peekWord());
  const mnemonic = reader.peekWord();
  reader.position++;
  const terms: Term[] = [];
  if (!reader.atEnd) {
    do terms.push(readTerm(reader, reading));
    while (reader.take(','));
  }
  reader.expectEnd();
  emit(mnemonic, terms, reading, prefixes);
}

/** For the code that directives stand for. */
export function generate(reading: Reading, ...lines: string[]): void {
  for (const line of lines) readInstruction(new Reader(tokensOf(line)), reading);
}

export function emit(mnemonic: string, terms: Term[], reading: Reading, prefixes: string[] = []): void {
  const operands = terms.map((term, index) => operandOf(term, index, mnemonic, reading));
  const name = SIXTEEN_BITS.has(mnemonic) ? `${mnemonic}w` : mnemonic;
  reading.segments.checkOpen();
  reading.object.instruction({ mnemonic: name, operands, prefixes }, encodeMasm);
}

function operandOf(term: Term, index: number, mnemonic: string, reading: Reading): Operand {
  const { object, segments } = reading;
  if (term.register !== undefined) return term.register;
  if (term.paragraphOf !== undefined) {
    // All of a COM program is in the segment of its code.
    if (segments.flatOrigin !== undefined) return findRegister('cs')!;
    return { kind: 'immediate', value: object.value(segments.paragraphOf(term.paragraphOf)) };
  }
  if (term.registers !== undefined && term.isBracketed !== true && term.isMemory !== true) {
    throw new SourceError(
      `a register is part of an address only in brackets, as in [${term.registers[0].register.name}+2]`,
    );
  }
  if (term.isMemory === true || term.registers !== undefined || (mnemonic === 'lea' && index === 1)) {
    return memoryOf(term, mnemonic === 'lea' || STRING_DESTINATIONS.get(mnemonic) === index, reading);
  }
  if (isBranch(mnemonic)) return targetOf(term, mnemonic, reading);
  if (term.isBracketed === true && term.home === undefined) {
    const advice = 'to MASM a number in brackets is just the number; for memory, write ds:[...]';
    if (index === 0 && mnemonic !== 'push' && mnemonic !== 'int' && mnemonic !== 'out') throw new SourceError(advice);
    object.warn(advice);
  }
  const size = term.isType === true || term.count !== undefined ? undefined : term.type?.size || undefined;
  return { kind: 'immediate', value: object.value(term.value), size };
}

function memoryOf(term: Term, ignoresSegment: boolean, { object, segments }: Reading): Memory {
  const { base, index, scale } = addressRegisters(term.registers ?? [], MASM_STYLE);
  const usesStack = /^e?[sb]p$/.test(base?.name ?? '') || index?.name === 'bp';
  const assumed =
    term.home === undefined || ignoresSegment ? undefined : segments.overrideFor(term.home, usesStack ? 'ss' : 'ds');
  const [size, distance] = [term.type?.size || undefined, term.type?.distance];
  return {
    kind: 'memory',
    size,
    distance,
    segment: term.override ?? assumed,
    base,
    index,
    scale,
    displacement: object.value(term.value),
  };
}

function targetOf({ value, type, home, distance }: Term, mnemonic: string, { object, segments }: Reading): Operand {
  const isElsewhere = home !== undefined && home !== segments.current && segments.flatOrigin === undefined;
  const canBeFar = mnemonic === 'call' || (mnemonic === 'jmp' && distance === undefined);
  if (typeof value === 'bigint') throw new SourceError(`'${mnemonic}' needs a label`);
  if (type?.distance === 'far' && canBeFar && home !== undefined) {
    if (segments.flatOrigin === undefined)
      return { kind: 'far', segment: object.value(segments.paragraphOf(home)), offset: object.value(value) };
    if (mnemonic === 'call') object.instruction({ mnemonic: 'push', operands: [findRegister('cs')!] }, encodeMasm);
  } else if (isElsewhere) {
    throw new SourceError(
      `this label is in another segment, which only a far jump or call can reach; write 'far ptr' before it`,
    );
  }
  return { kind: 'immediate', value: object.value(value), distance };
}
