// The opcode table, as the assembler and the disassembler use it.

import {
  FORMS,
  Kind,
  MAX_OPERANDS,
  Operation,
  isConditionalJump,
  kindOf,
  operationOf,
} from '../../../assembly/guests/assembly/opcodes.js';
import { REGISTER_COUNT, Register } from '../../../assembly/guests/assembly/state.js';

export const REGISTER_NAMES: readonly string[] = Array.from({ length: REGISTER_COUNT }, (_, index) => Register[index]);

/** A pointer's prefixes, by the code of its read size. */
export const READ_SIZES = 'QDWB';

const ALIASES = { JZO: Operation.JEQ, JNZ: Operation.JNE, JCA: Operation.JLT, JNC: Operation.JGE };

/** Each mnemonic, in upper case, with its forms. */
export const FORMS_BY_MNEMONIC = new Map<string, number[]>();
for (const form of FORMS) {
  const mnemonic = Operation[operationOf(form)];
  if (!FORMS_BY_MNEMONIC.get(mnemonic)?.push(form)) FORMS_BY_MNEMONIC.set(mnemonic, [form]);
}
for (const [alias, operation] of Object.entries(ALIASES)) {
  FORMS_BY_MNEMONIC.set(alias, FORMS_BY_MNEMONIC.get(Operation[operation])!);
}

export function kindsOf(form: number): Kind[] {
  const kinds: Kind[] = [];
  while (kinds.length < MAX_OPERANDS && kindOf(form, kinds.length) !== Kind.None) {
    kinds.push(kindOf(form, kinds.length));
  }
  return kinds;
}

/** Whether the first operand is where control may go. */
export function hasTarget(operation: Operation): boolean {
  return operation === Operation.JMP || operation === Operation.CAL || isConditionalJump(operation);
}

/** Whether control never reaches the next instruction from this one. */
export function endsFlow(operation: Operation): boolean {
  return [Operation.JMP, Operation.RET, Operation.HLT, Operation.EXTD_HLT].includes(operation);
}

export function isFloatOperation(operation: Operation): boolean {
  return operation >= Operation.FLPT_ADD && operation <= Operation.FLPT_CMP;
}
