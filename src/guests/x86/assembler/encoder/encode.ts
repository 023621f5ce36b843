import { SourceError } from '../../../../asm/diagnostics.js';
import { unavailable } from './address.js';
import { Emitter } from './emit.js';
import { V, type Form } from './form.js';
import type { Bits, Encoding, Instruction } from './instruction.js';
import { NO_MATCH, NO_SIZE, defaultSize, match } from './match.js';
import { unknownMnemonic } from './mnemonics.js';
import { missingSize, noFormFits } from './refusals.js';
import type { Style } from './style.js';
import { formsOf } from './table.js';

/** Throws a SourceError that gives the cause if the assembler of this style would refuse the instruction. */
export function encode(instruction: Instruction, bits: Bits, style: Style): Encoding {
  const { mnemonic, operands } = instruction;
  const emitter = new Emitter(instruction, bits, style);
  if (mnemonic === '') return emitter.prefixesAlone();
  const forms = formsOf(mnemonic, style.dialect);
  if (forms.length === 0) throw unknownMnemonic(mnemonic);

  let unsized = -1;
  for (let i = 0; i < operands.length; i++) {
    const operand = operands[i];
    if (operand.kind === 'memory' && operand.size === undefined) unsized = i;
    if (operand.kind !== 'register') continue;
    if (operand.bank === 'avx') throw new SourceError(`${operand.name} is an AVX register, and AVX is not supported`);
    if (operand.only64 && bits !== 64) throw unavailable(operand, bits);
  }

  const [first] = operands;
  if (mnemonic === 'mov' && first?.kind === 'register' && first.name === 'cs' && style.isStrict) {
    throw new SourceError('cs cannot be loaded with mov; use a far jump');
  }

  const relaxable = isRelaxable(instruction, forms);
  emitter.relaxable = relaxable;
  for (let i = relaxable && instruction.short !== true ? 1 : 0; i < forms.length; i++) {
    const form = forms[i];
    const size = match(form, instruction, bits, style);
    if (size === NO_MATCH) continue;
    if (size === NO_SIZE || (unsized >= 0 && fitsOtherSize(forms, i, size, unsized, instruction, bits, style))) {
      return encodeWithGuess(emitter, forms, instruction, bits, style);
    }
    return emitter.write(form, size);
  }
  throw noFormFits(forms, instruction, bits);
}

/** A jump's short form is its first, and its near form the second. */
function isRelaxable({ mnemonic, operands, size }: Instruction, forms: readonly Form[]): boolean {
  if (mnemonic[0] !== 'j' || forms.length === 1 || operands.length !== 1 || size !== undefined) return false;
  const [target] = operands;
  return target.kind === 'immediate' && target.distance === undefined && target.size === undefined;
}

function memorySize(form: Form, operand: number, size: number): number {
  return form.operands[operand].size === V ? size : form.operands[operand].size;
}

/** Whether a form after the `first` that fits would give the unsized memory `operand` another size. */
function fitsOtherSize(
  forms: readonly Form[],
  first: number,
  firstSize: number,
  operand: number,
  instruction: Instruction,
  bits: Bits,
  style: Style,
): boolean {
  const chosen = memorySize(forms[first], operand, firstSize);
  for (let i = first + 1; i < forms.length; i++) {
    // In `add [x], byte 1` the size is that of the operation, though the number would also fit a wider one.
    if (forms[i].operands.at(-1)?.field === 'signed' && instruction.operands.at(-1)?.size === 1) continue;
    const size = match(forms[i], instruction, bits, style);
    if (size === NO_SIZE || (size !== NO_MATCH && memorySize(forms[i], operand, size) !== chosen)) return true;
  }
  return false;
}

function encodeWithGuess(
  emitter: Emitter,
  forms: readonly Form[],
  instruction: Instruction,
  bits: Bits,
  style: Style,
): Encoding {
  const fitting = forms.filter((form) => match(form, instruction, bits, style) !== NO_MATCH);
  const open = fitting.find((form) => match(form, instruction, bits, style) === NO_SIZE);
  const isImplied = open !== undefined && hasImpliedSize(open, instruction, style);
  if (!isImplied && !style.guessesSize) throw missingSize(instruction, style);
  if (!isImplied) emitter.warning = `nothing gives the operand size of '${instruction.mnemonic}'; add a suffix`;
  if (open !== undefined) return emitter.write(open, defaultSize(open, bits));
  return emitter.write(fitting[0], match(fitting[0], instruction, bits, style));
}

/** The stack has a size of its own in GAS and MASM; so has an integer that is converted in NASM and FASM. */
function hasImpliedSize(form: Form, { mnemonic }: Instruction, { dialect }: Style): boolean {
  if (dialect === 'gas' || dialect === 'masm') return form.d64;
  return form.no66 || (dialect === 'fasm' && mnemonic === 'nop');
}
