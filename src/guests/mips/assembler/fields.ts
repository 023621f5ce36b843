import { SourceError } from '../../../asm/diagnostics.js';
import type { LabelAt } from '../../../asm/listing.js';
import { hex32 } from '../../../machine/errors.js';
import { GPR_NAMES } from '../register-names.js';
import { isHalf, low, type Operand } from './operands.js';

/** What may stand in one place of an instruction. */
export interface Shape {
  /** How a usage line shows it. */
  name: string;
  /** How an error says what belongs there. */
  expected: string;
  accepts(operand: Operand): boolean;
}

/** The word that a value goes into. */
export interface Placement {
  readonly address: number;
  warn(message: string): void;
}

/** Turns a value into bits of an instruction. */
export type Placer = (value: number, placement: Placement) => number;

/** The instruction being encoded. */
export interface Site {
  /** The placed value of the operand; or 0, if it names a label that comes later and will be filled in then. */
  resolve(operand: Operand, place: Placer): number;
}

/** A shape with its bits in the instruction word. */
export interface Field extends Shape {
  mask: number;
  /** `word` holds the operands before this one. */
  encode(operand: Operand, site: Site, word: number): number;
  /** Undefined where no source text gives these bits. */
  format(word: number, address: number, labelAt?: LabelAt): string | undefined;
  registerRead?(word: number): number;
}

const REGISTER_MASK = 31;
const REGION_MASK = 0xf0000000;

const bitsAt = (word: number, shift: number): number => (word >>> shift) & REGISTER_MASK;
const signExtend = (word: number): number => (word << 16) >> 16;
export const fitsSigned = (value: number): boolean => signExtend(value) === (value | 0);
export const fitsUnsigned = (value: number): boolean => value >>> 16 === 0;

function register(
  name: string,
  shift: number,
  expected: string,
  accepts: Shape['accepts'],
  spell: (number: number) => string,
): Field {
  return {
    name,
    expected,
    accepts,
    mask: REGISTER_MASK << shift,
    encode: (operand) => operand.register << shift,
    format: (word) => `$${spell(bitsAt(word, shift))}`,
  };
}

function written(name: string, shift: number): Field {
  return register(
    name,
    shift,
    'a general register',
    ({ kind }) => kind === 'gpr',
    (number) => GPR_NAMES[number],
  );
}

function read(name: string, shift: number): Field {
  return { ...written(name, shift), registerRead: (word) => bitsAt(word, shift) };
}

function floating(name: string, shift: number): Field {
  return register(
    name,
    shift,
    'a floating-point register',
    ({ kind }) => kind === 'fpr',
    (number) => `f${number}`,
  );
}

/** SPIM takes any register's name for a coprocessor register's number. */
function coprocessor(name: string, shift: number, prefix = ''): Field {
  const accepts = ({ kind }: Operand): boolean => kind === 'gpr' || kind === 'fpr';
  return register(name, shift, 'a coprocessor register', accepts, (number) => `${prefix}${number}`);
}

export function unsigned(name: string, shift: number, width: number): Field {
  const largest = 2 ** width - 1;
  return {
    name,
    expected: `a number from 0 to ${largest}`,
    mask: largest << shift,
    accepts: (operand) => operand.kind === 'number' && operand.int >>> 0 <= largest,
    encode: (operand) => operand.int << shift,
    format: (word) => String((word >>> shift) & largest),
  };
}

function lowHalf(operand: Operand, site: Site): number {
  return typeof operand.value === 'number' ? low(operand.value) : site.resolve(operand, low);
}

function immediate(expected: string, fits: (value: number) => boolean, format: Field['format']): Field {
  return {
    name: 'number',
    expected,
    mask: 0xffff,
    accepts: (operand) => operand.kind === 'half' || (operand.kind === 'number' && fits(operand.int)),
    encode: (operand, site) => lowHalf(operand, site),
    format,
  };
}

function flag(shift: number): Field {
  const field = unsigned('cc', shift, 3);
  return { ...field, accepts: (operand) => operand.kind === 'flag' || field.accepts(operand) };
}

/** The size of a bit field, which is stored less one, and by `ins` with the position added. */
function bitFieldSize(fromPosition: boolean): Field {
  return {
    name: 'size',
    expected: 'a number from 1 to 32',
    mask: REGISTER_MASK << 11,
    accepts: (operand) => operand.kind === 'number' && operand.int >= 1 && operand.int <= 32,
    encode({ int: size }, _site, word) {
      const position = bitsAt(word, 6);
      if (position + size > 32) throw new SourceError(`${size} bits from bit ${position} do not fit in a register`);
      return (size - 1 + (fromPosition ? position : 0)) << 11;
    },
    format(word) {
      const position = bitsAt(word, 6);
      const size = bitsAt(word, 11) + 1 - (fromPosition ? position : 0);
      return size >= 1 && position + size <= 32 ? String(size) : undefined;
    },
  };
}

/** A number stands for an address, not for a distance. */
function target(mask: number, place: Placer, decode: (word: number, address: number) => number): Field {
  return {
    name: 'label',
    expected: 'a label',
    mask,
    accepts: ({ kind }) => kind === 'label' || kind === 'number' || kind === 'computed',
    encode: (operand, site) => site.resolve(operand, place),
    format(word, address, labelAt) {
      const destination = decode(word, address) >>> 0;
      return labelAt?.(destination) ?? hex32(destination);
    },
  };
}

function placeBranch(destination: number, { address }: Placement): number {
  const distance = (destination - address - 4) | 0;
  if (!fitsSigned(distance >> 2)) {
    throw new SourceError(
      `a branch reaches 128 KiB each way, but ${hex32(destination)} is further from ${hex32(address)}`,
    );
  }
  if (distance & 3) throw new SourceError(`the branch target ${hex32(destination)} is not a multiple of 4`);
  return low(distance >> 2);
}

function placeJump(destination: number, placement: Placement): number {
  if ((destination ^ (placement.address + 4)) & REGION_MASK) {
    const advice = destination >>> 28 === 1 ? '; is a .text missing before the label?' : '';
    placement.warn(`a jump stays in its 256 MiB region, so this one does not reach ${hex32(destination)}${advice}`);
  } else if (destination & 3) {
    placement.warn(`the jump target ${hex32(destination)} is not a multiple of 4`);
  }
  return (destination & ~REGION_MASK) >>> 2;
}

export const rd = written('rd', 11);
export const rs = read('rs', 21);
export const rt = read('rt', 16);
export const rtWritten = written('rt', 16);

/** `clo` and `clz` repeat their destination in the rt field. */
export const rdTwice: Field = {
  ...rd,
  mask: rd.mask | rt.mask,
  encode: ({ register }) => (register << 11) | (register << 16),
  format: (word, address) => (bitsAt(word, 11) === bitsAt(word, 16) ? rd.format(word, address) : undefined),
};

export const fd = floating('fd', 6);
export const fs = floating('fs', 11);
export const ft = floating('ft', 16);
export const fr = floating('fr', 21);
export const movedFpr = { ...coprocessor('fs', 11, 'f'), expected: fs.expected };
export const coprocessorRd = coprocessor('$n', 11);
export const coprocessorRt = coprocessor('$n', 16);

export const comparedFlag = flag(8);
export const testedFlag = flag(18);
export const shiftAmount = unsigned('amount', 6, 5);
export const bitPosition = unsigned('position', 6, 5);
export const extractedSize = bitFieldSize(false);
export const insertedSize = bitFieldSize(true);

export const signedImmediate = immediate('a number from -32768 to 32767', fitsSigned, (word) =>
  String(signExtend(word)),
);
export const unsignedImmediate = immediate('a number from 0 to 65535', fitsUnsigned, (word) =>
  low(word) < 10 ? String(low(word)) : `0x${low(word).toString(16)}`,
);

export const memory: Field = {
  name: 'address',
  expected: 'an address such as 4($sp) or a label',
  mask: rs.mask | 0xffff,
  accepts: ({ kind, value }) => kind === 'indexed' && (typeof value === 'number' ? fitsSigned(value) : isHalf(value)),
  encode: (operand, site) => (operand.register << 21) | lowHalf(operand, site),
  format: (word, address) => `${signExtend(word)}(${rs.format(word, address)})`,
  registerRead: rs.registerRead,
};

/** The second half of `index(base)`. */
export const base: Field = {
  ...rs,
  name: '(base)',
  expected: 'a base register in parentheses',
  accepts: ({ kind, value }) => kind === 'indexed' && value === 0,
  format: (word, address) => `(${rs.format(word, address)})`,
};

export const branchTarget = target(0xffff, placeBranch, (word, address) => address + 4 + 4 * signExtend(word));
export const jumpTarget = target(
  0x03ffffff,
  placeJump,
  (word, address) => ((address + 4) & REGION_MASK) | ((word << 6) >>> 4),
);
