// What a front end gives the encoder, and what it gets back. Sizes are in bytes.
import type { Register } from './registers.js';

export type Bits = 16 | 32 | 64;

export interface Value {
  /** Signed or unsigned, as written. Only a constant's is read. */
  readonly number: bigint;
  /**
   * A constant gets the shortest field that holds it. A relocatable value gets a full field and a fixup. An unknown
   * one (a forward reference in an early pass) is taken to be small, is never refused, and gets a fixup.
   */
  readonly state: 'constant' | 'relocatable' | 'unknown';
}

export type Distance = 'short' | 'near' | 'far';

/** A number, or the target of a jump or call. */
export interface Immediate {
  readonly kind: 'immediate';
  value: Value;
  /** The size word written before it. */
  size?: number;
  /** NASM's `strict`: the field has that size, even if a shorter one would do. */
  strict?: boolean;
  distance?: Distance;
}

export interface Memory {
  readonly kind: 'memory';
  /** Of the data. */
  size?: number;
  segment?: Register;
  /** May be RIP or EIP: then a constant displacement is taken as written, and any other is a target. */
  base?: Register;
  index?: Register;
  /** 1 when absent. */
  scale?: number;
  displacement: Value;
  /** `[byte eax+1]`, `[dword 5]`, `[qword 5]`. With no register it is also the address size, where that can be. */
  displacementSize?: number;
  /** `[rel x]`: the displacement is a target, reached from RIP. Ignored with a register, and outside 64-bit mode. */
  relative?: boolean;
  distance?: Distance;
}

/** `segment:offset`, for a far jump or call. */
export interface FarPointer {
  readonly kind: 'far';
  segment: Value;
  offset: Value;
  /** Of the offset. */
  size?: number;
}

export type Operand = Register | Immediate | Memory | FarPointer;

export interface Instruction {
  /** Intel's name, in lower case. Empty for prefixes that stand alone. */
  mnemonic: string;
  /** The destination first. */
  operands: readonly Operand[];
  /** Lower-case words for which `isPrefix` holds. */
  prefixes?: readonly string[];
  /** The operand size that an AT&T suffix gives. */
  size?: number;
  /** For relaxation: a jump whose source names no distance gets its short form. Otherwise it gets the near one. */
  short?: boolean;
}

/** A field that is left zero, for the caller to fill. Every relative field is one, even with a constant target. */
export interface Fixup {
  /** From the instruction's first byte. */
  readonly offset: number;
  readonly size: number;
  /** The very object that the operand held. */
  readonly value: Value;
  /** The field holds the value minus the address of the instruction's end. */
  readonly relative: boolean;
  /** The processor sign-extends the field, so the value must fit as a signed number. */
  readonly signed: boolean;
  /** It is the target of a jump or call. */
  readonly branch: boolean;
}

export interface Encoding {
  readonly bytes: number[];
  readonly fixups: readonly Fixup[];
  /** `Instruction.short` chooses between two forms of this jump. Its one fixup is the target. */
  readonly relaxable: boolean;
  /** Such as a number that was cut to fit. */
  readonly warning: string | undefined;
}
