import { ENCODINGS, type Encoding } from './encodings.js';
import type { Define, PseudoInstruction } from './expansion.js';
import type { Operand } from './operands.js';
import { defineArithmetic } from './pseudo-arithmetic.js';
import { defineComparisons } from './pseudo-comparisons.js';
import { defineTransfers } from './pseudo-transfers.js';

/** One way to write an instruction. */
export type Form = Encoding | PseudoInstruction;

/** The forms of each mnemonic, machine instructions first. */
export const FORMS = new Map<string, Form[]>();

function add(form: Form): void {
  const forms = FORMS.get(form.mnemonic);
  if (forms === undefined) FORMS.set(form.mnemonic, [form]);
  else forms.push(form);
}

const define: Define = (mnemonic, operands, expand) => add({ mnemonic, operands, expand });
ENCODINGS.forEach(add);
defineArithmetic(define);
defineComparisons(define);
defineTransfers(define);

export function isInstruction(mnemonic: string): boolean {
  return FORMS.has(mnemonic);
}

/** How many of the operands, from the first, suit the form. */
export function acceptedCount({ operands: shapes }: Form, operands: readonly Operand[]): number {
  const most = Math.min(shapes.length, operands.length);
  let count = 0;
  while (count < most && shapes[count].accepts(operands[count])) count++;
  return count;
}

export function selectForm(forms: readonly Form[], operands: readonly Operand[]): Form | undefined {
  for (const form of forms) {
    if (form.operands.length === operands.length && acceptedCount(form, operands) === operands.length) return form;
  }
  return undefined;
}
