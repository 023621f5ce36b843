// AT&T's names and operand order, turned into Intel's.
import { SourceError } from '../../../../asm/diagnostics.js';
import { encode } from './encode.js';
import type { Bits, Encoding, Instruction, Operand } from './instruction.js';
import { isMnemonic, unknownMnemonic } from './mnemonics.js';
import { findRegister } from './registers.js';
import { ATT_STYLE } from './style.js';
import { formsOf } from './table.js';

interface Meaning {
  mnemonic: string;
  size?: number;
  /** Of an operand that is extended. */
  sourceSize?: number;
  far?: boolean;
}

const RENAMED = new Map(
  Object.entries({
    cbtw: 'cbw',
    cwtl: 'cwde',
    cltq: 'cdqe',
    cwtd: 'cwd',
    cltd: 'cdq',
    cqto: 'cqo',
    lret: 'retf',
    ljmp: 'jmp',
    lcall: 'call',
    fcompi: 'fcomip',
    fucompi: 'fucomip',
    fcmovnae: 'fcmovb',
    fcmovna: 'fcmovbe',
    fcmovae: 'fcmovnb',
    fcmova: 'fcmovnbe',
  }),
);

const SUFFIXES: Record<string, number> = { b: 1, w: 2, l: 4, q: 8 };
const FLOAT_SUFFIXES: Record<string, number> = { s: 4, l: 8, t: 10 };
const X87_INTEGER_SUFFIXES: Record<string, number> = { s: 2, l: 4, ll: 8, q: 8 };
const STRING = /^(movs|cmps|stos|lods|scas|ins|outs)([bwlq]?)$/;

const meanings = new Map<string, Meaning>();

function meaningOf(name: string): Meaning | undefined {
  let meaning = meanings.get(name);
  if (meaning === undefined) {
    meaning = readName(name);
    if (meaning !== undefined) meanings.set(name, meaning);
  }
  return meaning;
}

function plain(name: string): Meaning | undefined {
  const mnemonic = RENAMED.get(name) ?? name;
  return formsOf(mnemonic, 'gas').length > 0 ? { mnemonic, far: name === 'ljmp' || name === 'lcall' } : undefined;
}

function readName(name: string): Meaning | undefined {
  const string = STRING.exec(name);
  if (string !== null) return { mnemonic: string[1], size: SUFFIXES[string[2]] };
  const extension = /^mov([sz])x?([bwl])([wlq]?)$/.exec(name);
  if (extension !== null) {
    return { mnemonic: `mov${extension[1]}x`, sourceSize: SUFFIXES[extension[2]], size: SUFFIXES[extension[3]] };
  }
  if (/^loop(n?[ez])?l$/.test(name)) return { mnemonic: `${name.slice(0, -1)}d` };
  if (/^crc32[bwlq]$/.test(name)) return { mnemonic: 'crc32', sourceSize: SUFFIXES[name[5]] };
  const whole = plain(name);
  if (whole !== undefined) return whole;
  const isControl = /^f(n?st[cs]w|ldcw|xsave|xrstor)/.test(name);
  const suffixes = name[0] !== 'f' || isControl ? SUFFIXES : name[1] === 'i' ? X87_INTEGER_SUFFIXES : FLOAT_SUFFIXES;
  for (const [suffix, size] of Object.entries(suffixes)) {
    const stem = name.endsWith(suffix) ? plain(name.slice(0, -suffix.length)) : undefined;
    if (stem?.mnemonic === 'fxsave' || stem?.mnemonic === 'fxrstor')
      return size === 8 ? plain(`${stem.mnemonic}64`) : undefined;
    if (stem !== undefined) return { ...stem, size };
  }
  return undefined;
}

export function isAttMnemonic(name: string): boolean {
  return meaningOf(name) !== undefined || isMnemonic(name, 'gas');
}

/** Takes the mnemonic as AT&T syntax writes it, in lower case, and the destination last. */
export function encodeAtt(written: Instruction, bits: Bits): Encoding {
  if (written.mnemonic === '') return encode(written, bits, ATT_STYLE);
  const meaning = meaningOf(written.mnemonic);
  if (meaning === undefined) throw unknownMnemonic(written.mnemonic);
  let { mnemonic, size } = meaning;
  let operands = mnemonic === 'enter' || mnemonic === 'bound' ? [...written.operands] : written.operands.toReversed();

  if (meaning.sourceSize !== undefined) operands = withSourceSize(operands, meaning.sourceSize);
  else if (mnemonic === 'movq' && !operands.some(isVector)) [mnemonic, size] = ['mov', 8];
  else if (mnemonic === 'jmp' || mnemonic === 'call') {
    operands = asTarget(operands, meaning.far === true);
    if (size === 8 && bits === 64 && operands[0]?.kind === 'immediate') size = undefined;
  } else if (mnemonic[0] === 'f') mnemonic = unswapped(mnemonic, operands);
  else if (mnemonic === 'in' || mnemonic === 'out') operands = withAccumulator(mnemonic, operands.map(asPort), size);
  else if (STRING.test(mnemonic)) {
    operands = operands.map(asPort);
    if (mnemonic === 'movs' && operands[0]?.kind === 'register' && size !== undefined) {
      [mnemonic, operands, size] = ['movsx', withSourceSize(operands, size), undefined];
    } else if (operands.length === 0) {
      [mnemonic, size] = [mnemonic + ' bw d   q'[size ?? (bits === 16 ? 2 : 4)], undefined];
    }
  }
  return encode({ mnemonic, operands, prefixes: written.prefixes, size, short: written.short }, bits, ATT_STYLE);
}

function isVector(operand: Operand): boolean {
  return operand.kind === 'register' && (operand.bank === 'mmx' || operand.bank === 'xmm');
}

function withSourceSize(operands: Operand[], size: number): Operand[] {
  const source = operands[1];
  if (source?.kind === 'memory') return operands.with(1, { ...source, size });
  if (source?.kind === 'register' && source.size !== size) {
    throw new SourceError(
      `the operand sizes disagree: the suffix says ${8 * size} bits, but ${source.name} has ${8 * source.size} bits`,
    );
  }
  return operands;
}

function asTarget(operands: Operand[], far: boolean): Operand[] {
  const [offset, segment] = operands;
  if (operands.length === 2 && offset.kind === 'immediate' && segment.kind === 'immediate') {
    return [{ kind: 'far', segment: segment.value, offset: offset.value }];
  }
  if (!far || operands.length !== 1) return operands;
  if (offset.kind === 'memory') return [{ ...offset, distance: 'far' }];
  if (offset.kind === 'immediate') return [{ kind: 'memory', displacement: offset.value, distance: 'far' }];
  if (offset.kind === 'register') throw new SourceError('a far jump or call cannot go through a register');
  return operands;
}

/** With st(i) as the destination, AT&T syntax gives `fsub` and `fdiv` the names of their reversed forms. */
function unswapped(mnemonic: string, [destination, source]: Operand[]): string {
  const parts = /^(fsub|fdiv)(r?)(p?)$/.exec(mnemonic);
  if (parts === null) return mnemonic;
  const toOther = source !== undefined && destination.kind === 'register' && destination.number !== 0;
  if (!toOther && parts[3] === '' && destination !== undefined) return mnemonic;
  return `${parts[1]}${parts[2] === '' ? 'r' : ''}${parts[3]}`;
}

/** `(%dx)` is the port in dx. */
function asPort(operand: Operand): Operand {
  return operand.kind === 'memory' && operand.base?.name === 'dx' ? operand.base : operand;
}

function withAccumulator(mnemonic: string, operands: Operand[], size = 4): Operand[] {
  if (operands.length !== 1) return operands;
  const accumulator = findRegister(size === 1 ? 'al' : size === 2 ? 'ax' : 'eax')!;
  return mnemonic === 'in' ? [accumulator, operands[0]] : [operands[0], accumulator];
}
