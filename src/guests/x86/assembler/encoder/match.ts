// Whether a form fits an instruction's operands.
import { V, Z, type Form, type Spec } from './form.js';
import type { Bits, Immediate, Instruction, Memory, Operand } from './instruction.js';
import { asSigned, fitsField, survivesExtension } from './numbers.js';
import type { Style } from './style.js';

export const NO_MATCH = -1;
/** The form fits, but takes memory of several sizes, and nothing says which. */
export const NO_SIZE = -2;

export function defaultSize(form: Form, bits: Bits): number {
  if (form.sizes === 2 || form.sizes === 4 || form.sizes === 8) return form.sizes;
  if (bits === 64) return form.d64 ? 8 : 4;
  return bits === 16 && form.sizes & 2 ? 2 : 4;
}

export function existsIn(form: Form, bits: Bits): boolean {
  if (bits === 64) return !form.no64 && form.addressSize !== 2 && !(form.d64 && form.sizes === 4);
  return !form.only64 && form.sizes !== 8 && form.addressSize !== 8;
}

/** Whether the operand is of the kind that the spec takes, whatever its size. */
export function isOfKind({ field, bank, number }: Spec, operand: Operand): boolean {
  switch (operand.kind) {
    case 'register':
      if (operand.bank !== bank) return false;
      if (field === 'fixed') return operand.number === number;
      return field === 'reg' || field === 'rm' || field === 'register' || field === 'opcode' || field === 'both';
    case 'memory':
      return field === 'rm' || field === 'memory' || field === 'offset' || field === 'pointer' || field === 'string';
    case 'immediate':
      return (
        field === 'immediate' ||
        field === 'signed' ||
        field === 'relative' ||
        field === 'literal' ||
        field === 'unsigned'
      );
    case 'far':
      return field === 'far';
  }
}

/** The operand size with which the form fits (0 if it has none), NO_MATCH or NO_SIZE. */
export function match(form: Form, instruction: Instruction, bits: Bits, style: Style): number {
  const specs = form.operands;
  const { operands } = instruction;
  if (specs.length !== operands.length) return NO_MATCH;
  for (let i = 0; i < specs.length; i++) if (!isOfKind(specs[i], operands[i])) return NO_MATCH;
  if (!existsIn(form, bits)) return NO_MATCH;

  let size = 0;
  if (instruction.size !== undefined) {
    if (form.sizes !== 0) size = instruction.size;
    else if (instruction.size !== ownSize(form)) return NO_MATCH;
  }
  let unsized = false;
  for (let i = 0; i < specs.length; i++) {
    const given = sizeGivenBy(specs[i], operands[i], form, bits, style);
    // A 64-bit operation has a 32-bit number, which NASM lets the source say.
    const isField = given === 4 && size === 8 && specs[i].size !== V && operands[i].kind === 'immediate';
    if (isField && style.dialect === 'nasm') continue;
    if (given === NO_MATCH || (given > 0 && size > 0 && given !== size)) return NO_MATCH;
    if (given > 0) size = given;
    else if (given === NO_SIZE) unsized = true;
  }
  if (size > 0) {
    if ((size & (size - 1)) !== 0 || (form.sizes & size) === 0) return NO_MATCH;
    if (bits === 64 ? size === 4 && form.d64 : size === 8) return NO_MATCH;
    unsized = false;
  } else if (form.sizes !== 0) {
    size = defaultSize(form, bits);
    // NASM alone takes a far pointer in 64-bit mode to have a 64-bit offset.
    if (bits === 64 && style.dialect === 'nasm' && specs[0]?.field === 'pointer') size = 8;
  }

  for (let i = 0; i < specs.length; i++) {
    const operand = operands[i];
    if (operand.kind === 'immediate' && !immediateFits(specs[i], operand, size, instruction, style)) return NO_MATCH;
    if (operand.kind === 'memory' && !memoryFits(specs[i], operand, form, instruction, bits, style)) return NO_MATCH;
  }
  const choices = bits === 64 ? form.sizes : form.sizes & ~8;
  const isUsual = form.usual && (style.dialect !== 'fasm' || (operands[0] as Memory).distance !== undefined);
  return unsized && !isUsual && choices !== size ? NO_SIZE : size;
}

/** What an AT&T suffix must say for a form that has no operand size. */
function ownSize({ operands }: Form): number {
  const sized = operands.find(({ field, size, number }) => {
    const isPort = field === 'fixed' && number === 2;
    return size > 0 && field !== 'immediate' && field !== 'relative' && !isPort;
  });
  return sized?.size ?? 0;
}

/** The operand size that this operand implies, 0 for none, NO_MATCH, or NO_SIZE for memory that should have said it. */
function sizeGivenBy(spec: Spec, operand: Operand, form: Form, bits: Bits, style: Style): number {
  const { size } = operand;
  if (operand.kind === 'register') {
    if (operand.bank !== 'general') return 0;
    return spec.size === V ? operand.size : spec.size === size ? 0 : NO_MATCH;
  }
  if (size === undefined) return operand.kind === 'memory' && spec.size === V ? NO_SIZE : 0;
  if (operand.kind === 'far') return size;
  if (operand.kind === 'memory') {
    if (spec.field === 'pointer') return style.sizesWholePointer ? size - 2 || NO_MATCH : size;
    return spec.size === V ? size : spec.size === 0 || spec.size === size ? 0 : NO_MATCH;
  }

  // A size before a number is that of its field, or that of the whole operation.
  const exact = operand.strict === true || style.dialect === 'fasm';
  if (spec.field === 'literal') return NO_MATCH;
  if (spec.field === 'relative' && spec.size === 1) return size === 1 ? 0 : NO_MATCH;
  if (spec.size === V) return size;
  const isOperationSize = size === 4 && bits === 64 && (form.d64 || form.sizes === 8) ? 8 : size;
  if (spec.size === Z) return size === 4 && bits === 64 && !form.d64 && form.sizes === 8 ? 8 : isOperationSize;
  if (spec.field === 'signed' && spec.size === size) return style.dialect === 'fasm' && size === 1 ? NO_MATCH : 0;
  if (spec.field === 'signed' || spec.field === 'unsigned') return exact ? NO_MATCH : isOperationSize;
  return spec.size === size ? 0 : NO_MATCH;
}

function immediateFits(spec: Spec, operand: Immediate, size: number, { short }: Instruction, style: Style): boolean {
  const { state, number } = operand.value;
  if (spec.field === 'relative') {
    if (spec.size !== 1) return operand.distance === undefined || operand.distance === 'near';
    return operand.distance === 'short' || (operand.distance === undefined && (short !== false || operand.size === 1));
  }
  if (operand.distance !== undefined) return false;
  switch (spec.field) {
    case 'literal':
      return state === 'constant' ? Number(number) === spec.number : state === 'unknown' && spec.number < 2;
    case 'signed':
      if (operand.size === spec.size || state === 'unknown') return true;
      if (state === 'relocatable') return spec.size === 4 && style.dialect === 'gas';
      // NASM first cuts a number to the longest field that the instruction has.
      if (style.dialect === 'nasm')
        return survivesExtension(number, spec.size, spec.size === 1 ? Math.min(size, 4) : size);
      return survivesExtension(number, spec.size, size) && fitsField(number, size);
    case 'unsigned':
      if (operand.size === 4 && !survivesExtension(number, 4, 8)) return false;
      return state === 'unknown' || (state === 'constant' && asSigned(number, 8) >= 0 && fitsField(number, 4));
    default:
      return true;
  }
}

function memoryFits(
  spec: Spec,
  memory: Memory,
  form: Form,
  instruction: Instruction,
  bits: Bits,
  style: Style,
): boolean {
  const { base, index, displacement } = memory;
  const isTarget = form.usual && form.operands.length === 1;
  if (isTarget) {
    const { size, distance } = memory;
    const takesShortPointer = bits === 16 || (bits === 64 && style.dialect === 'gas');
    const looksFar = style.sizesWholePointer && (size === 6 || size === 10 || (size === 4 && takesShortPointer));
    return (spec.field === 'pointer') === (distance === undefined ? looksFar : distance === 'far');
  }
  if (spec.field === 'string') {
    // MASM reads only the size and the segment, from any variable.
    if (style.dialect === 'masm') return true;
    return base?.bank === 'general' && base.number === spec.number && index === undefined;
  }
  if (spec.field !== 'offset') return true;
  if (base !== undefined || index !== undefined) return false;
  if (bits !== 64 || form.addressSize === 8 || memory.displacementSize === 8) return true;
  if (memory.relative === true) return false;
  if (instruction.prefixes?.some((prefix) => prefix === 'a32' || prefix === 'addr32')) return true;
  return style.dialect !== 'nasm' && displacement.state === 'constant' && !survivesExtension(displacement.number, 4, 8);
}
