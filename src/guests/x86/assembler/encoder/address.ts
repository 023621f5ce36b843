// Which registers make an address, and how the ModRM and SIB bytes say it.
import { SourceError } from '../../../../asm/diagnostics.js';
import type { Bits, Memory } from './instruction.js';
import { isZero, survivesExtension } from './numbers.js';
import type { Register } from './registers.js';
import type { Style } from './style.js';

const [BX, SP, BP, SI, DI] = [3, 4, 5, 6, 7];
const [SS, DS] = [2, 3];
const SCALES = [1, 2, 4, 8];

export interface AddressTerm {
  register: Register;
  factor: number;
  /** A factor was written, even if it is 1. */
  scaled?: boolean;
}

type AddressRegisters = Pick<Memory, 'base' | 'index' | 'scale'>;

/** Makes a base and an index of the registers in an Intel-syntax address, given in the order written. */
export function addressRegisters(written: readonly AddressTerm[], style: Style, noSplit = false): AddressRegisters {
  const terms = style.splitsIndex ? gathered(written) : written;
  if (terms.length === 0) return {};
  if (terms.length > 2) throw new SourceError('an address may have at most two registers');
  if (terms.length === 1) {
    const { register, factor, scaled } = terms[0];
    const keepsIndex = noSplit || !style.splitsIndex;
    if (factor === 1 && !(scaled === true && keepsIndex)) return { base: register };
    const splits = style.splitsIndex && (factor === 2 ? !noSplit : SCALES.includes(factor - 1));
    return splits ? { base: register, index: register, scale: factor - 1 } : { index: register, scale: factor };
  }
  let [base, index] = terms;
  const baseIsScaled = base.factor !== 1 || (base.scaled === true && index.factor === 1 && index.scaled !== true);
  if (baseIsScaled) [base, index] = [index, base];
  if (base.factor !== 1) throw new SourceError('only one register of an address may be multiplied');
  if (index.factor === 1 && index.register.number === SP) [base, index] = [index, base];
  return { base: base.register, index: index.register, scale: index.factor };
}

function gathered(terms: readonly AddressTerm[]): readonly AddressTerm[] {
  if (terms.length === 1 && terms[0].factor !== 0) return terms;
  const sums: AddressTerm[] = [];
  for (const term of terms) {
    const same = sums.find(({ register }) => register === term.register);
    if (same === undefined) sums.push({ ...term });
    else same.factor += term.factor;
  }
  return sums.filter(({ factor }) => factor !== 0);
}

/** In bytes. `prefixed` is what a prefix asks for, or 0. */
export function addressSizeOf(memory: Memory, bits: Bits, prefixed: number): number {
  const { base, index, displacementSize } = memory;
  const register = base ?? index;
  if (register === undefined) {
    if (prefixed !== 0) return prefixed;
    return bits !== 64 && (displacementSize === 2 || displacementSize === 4) ? displacementSize : bits / 8;
  }
  for (const used of [base, index]) {
    if (used === undefined) continue;
    if (used.only64 && bits !== 64) throw unavailable(used, bits);
    const isUsable = used.bank === 'general' ? used.size > 1 : used.bank === 'pointer' && index === undefined;
    if (!isUsable) throw new SourceError(`${used.name} cannot be used in this address`);
    if (used.size !== register.size) {
      throw new SourceError(
        `the registers of an address must have one size, but ${register.name} and ${used.name} differ`,
      );
    }
  }
  if (bits === 64 && register.size === 2) {
    throw new SourceError(`a 16-bit register such as ${register.name} cannot be an address in 64-bit mode`);
  }
  if (prefixed !== 0 && prefixed !== register.size) {
    throw new SourceError(`the address-size prefix disagrees with ${register.name}`);
  }
  return register.size;
}

export function unavailable({ name }: Register, bits: Bits): SourceError {
  return new SourceError(`the register ${name} is not available in ${bits}-bit mode`);
}

export function defaultSegmentOf({ base, index }: Memory): number {
  const isStack = base?.bank === 'general' && (base.number === SP || base.number === BP);
  return isStack || (index?.size === 2 && index.number === BP) ? SS : DS;
}

export interface Address {
  /** Without its reg field. */
  modrm: number;
  /** -1 if there is none. */
  sib: number;
  displacementSize: number;
  /** The displacement is a target, reached from the instruction's end. */
  relative: boolean;
}

export function layOutAddress(memory: Memory, addressSize: number, bits: Bits): Address {
  if (addressSize === 2) return layOut16(memory);
  const { base, index, scale = 1 } = memory;
  if (base?.bank === 'pointer') {
    return { modrm: 5, sib: -1, displacementSize: 4, relative: memory.displacement.state !== 'constant' };
  }
  if (!SCALES.includes(scale)) throw new SourceError(`an index may be multiplied by 1, 2, 4 or 8, but not by ${scale}`);
  if (index?.number === SP) throw new SourceError(`${index.name} cannot be an index`);
  const scaledIndex = index === undefined ? SP << 3 : (SCALES.indexOf(scale) << 6) | ((index.number & 7) << 3);
  if (base === undefined) {
    if (index === undefined && (bits !== 64 || memory.relative === true)) {
      return { modrm: 5, sib: -1, displacementSize: 4, relative: bits === 64 };
    }
    return { modrm: 4, sib: scaledIndex | 5, displacementSize: 4, relative: false };
  }
  const low = base.number & 7;
  const displacementSize = displacementSizeOf(memory, addressSize, low === BP);
  const mod = Math.min(displacementSize, 2) << 6;
  if (index === undefined && low !== SP) return { modrm: mod | low, sib: -1, displacementSize, relative: false };
  return { modrm: mod | 4, sib: scaledIndex | low, displacementSize, relative: false };
}

/** In the order of the r/m field, a bit for each register. */
const ADDRESSES_16 = [[BX, SI], [BX, DI], [BP, SI], [BP, DI], [SI], [DI], [BP], [BX]].map((numbers) =>
  numbers.reduce((set, number) => set + (1 << number), 0),
);

function layOut16(memory: Memory): Address {
  const { base, index, scale = 1 } = memory;
  if (base === undefined && index === undefined) return { modrm: 6, sib: -1, displacementSize: 2, relative: false };
  const set = (base === undefined ? 0 : 1 << base.number) + (index === undefined ? 0 : 1 << index.number);
  const rm = base === index || scale !== 1 ? -1 : ADDRESSES_16.indexOf(set);
  if (rm < 0) throw new SourceError('a 16-bit address may use bx or bp, and si or di, with no multiplier');
  const displacementSize = displacementSizeOf(memory, 2, rm === 6);
  return { modrm: (displacementSize << 6) | rm, sib: -1, displacementSize, relative: false };
}

function displacementSizeOf(
  { displacement, displacementSize }: Memory,
  addressSize: number,
  needsOne: boolean,
): number {
  const full = Math.min(addressSize, 4);
  if (displacementSize !== undefined) {
    if (displacementSize === 1 || displacementSize === full) return displacementSize;
    throw new SourceError(`this address cannot have a displacement of ${8 * displacementSize} bits`);
  }
  if (isZero(displacement)) return needsOne ? 1 : 0;
  return displacement.state === 'constant' && survivesExtension(displacement.number, 1, addressSize) ? 1 : full;
}
