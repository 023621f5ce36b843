import { SourceError } from '../../../asm/diagnostics.js';
import { applied, type Expression } from '../../../asm/expression.js';
import { fitsSigned, fitsUnsigned, memory, type Shape } from './fields.js';
import { gpr, half, high, low, number, Operand } from './operands.js';
import type { Settings } from './options.js';

/** Where a pseudo-instruction puts what it stands for. */
export interface Output {
  readonly settings: Settings;
  /** Of the next word. */
  readonly address: number;
  /** Assembles an instruction, which may be a pseudo-instruction itself. */
  emit(mnemonic: string, ...operands: Operand[]): void;
  warn(message: string, about: Operand): void;
}

export interface PseudoInstruction {
  mnemonic: string;
  operands: readonly Shape[];
  expand(out: Output, ...operands: Operand[]): void;
}

/** Declares one form of a pseudo-instruction. A machine instruction that takes the same operands comes first. */
export type Define = (mnemonic: string, operands: readonly Shape[], expand: PseudoInstruction['expand']) => void;

export const ZERO = gpr(0);
export const AT = gpr(1);

export const constant: Shape = { name: 'number', expected: 'a number', accepts: ({ kind }) => kind === 'number' };

export const address: Shape = {
  name: memory.name,
  expected: memory.expected,
  accepts: ({ kind }) => kind === 'indexed' || kind === 'label' || kind === 'number' || kind === 'computed',
};

/** The target of a branch, about to be emitted, that passes over `words` words after it. */
export function over(out: Output, words: number): Operand {
  return number(out.address + 4 + 4 * words);
}

/** The second register of a pair. */
export function nextRegister({ kind, register }: Operand): Operand {
  if (register === 31)
    throw new SourceError('expected the first register of a pair, but no register follows number 31');
  return new Operand(kind, register + 1, 0);
}

/** Loads any value in two words, through `$at`. */
export function loadHalves(out: Output, target: Operand, value: Expression): void {
  out.emit('lui', AT, half(applied(high, value)));
  out.emit('ori', target, AT, half(applied(low, value)));
}

export function loadConstant(out: Output, target: Operand, value: number): void {
  const { mars } = out.settings;
  if (mars && fitsSigned(value)) out.emit('addiu', target, ZERO, number(value));
  else if (fitsUnsigned(value)) out.emit('ori', target, ZERO, number(value));
  else if (!mars && low(value) === 0) out.emit('lui', target, number(high(value)));
  else loadHalves(out, target, value);
}

/** Puts a constant operand in `$at`, for an instruction that takes only registers. */
export function inAt(out: Output, { int }: Operand): Operand {
  if (!out.settings.mars) loadConstant(out, AT, int);
  else if (fitsSigned(int)) out.emit('addi', AT, ZERO, number(int));
  else loadHalves(out, AT, int);
  return AT;
}

/** The operand as a register. SPIM has `$zero` stand for 0. */
export function inRegister(out: Output, operand: Operand): Operand {
  if (operand.kind === 'gpr') return operand;
  return operand.int === 0 && !out.settings.mars ? ZERO : inAt(out, operand);
}

/** The low 16 bits of a value that does not fit, where nothing else can be done with it. */
export function cutToHalf(out: Output, operand: Operand, value = operand.value): Expression {
  const isBitPattern = typeof value === 'number' && (fitsSigned(value) || fitsUnsigned(value));
  if (!isBitPattern) out.warn('this value does not fit in 16 bits, and only its low 16 are used', operand);
  return applied(low, value);
}
