// From an instruction's text to its form and operands.

import { Kind } from '../../../../assembly/guests/assembly/opcodes.js';
import { SourceError } from '../../../asm/diagnostics.js';
import { counted } from '../../../asm/wording.js';
import { FORMS_BY_MNEMONIC, kindsOf } from '../instruction-set.js';
import { parseOperand, type Operand } from './operands.js';
import { splitOperands } from './statement.js';

/** More than the body of any loop or macro has. */
const MAX_REMEMBERED = 4096;

export interface ParsedInstruction {
  form: number;
  operands: Operand[];
}

/** Loops and macros give the same statements again and again, so each is parsed once and its operands are shared. */
export class Instructions {
  private readonly remembered = new Map<string, ParsedInstruction>();

  /** Undefined if there is no such mnemonic. */
  parse(mnemonic: string, statement: string): ParsedInstruction | undefined {
    const known = this.remembered.get(statement);
    const forms = FORMS_BY_MNEMONIC.get(mnemonic);
    if (known || !forms) return known;
    const operands = splitOperands(statement).map(parseOperand);
    const parsed = { form: chooseForm(mnemonic, forms, operands), operands };
    if (this.remembered.size === MAX_REMEMBERED) this.remembered.clear();
    this.remembered.set(statement, parsed);
    return parsed;
  }
}

function chooseForm(mnemonic: string, forms: number[], operands: Operand[]): number {
  const kinds = operands.map(({ kind }) => kind);
  const candidates = forms.map(kindsOf);
  const found = candidates.findIndex(
    (form) => form.length === kinds.length && form.every((kind, at) => kind === kinds[at]),
  );
  if (found >= 0) return forms[found];

  let fitting = candidates.filter(({ length }) => length === kinds.length);
  if (fitting.length === 0) {
    const counts = [...new Set(candidates.map(({ length }) => length))].join(' or ');
    throw new SourceError(`${mnemonic} takes ${counted(counts, 'operand')}, but has ${kinds.length}`);
  }
  for (let at = 0; ; at++) {
    const allowed = [...new Set(fitting.map((form) => form[at]))];
    fitting = fitting.filter((form) => form[at] === kinds[at]);
    if (fitting.length > 0) continue;
    const expected = allowed.map(describeKind).join(' or ');
    const message = `operand ${at + 1} of this ${mnemonic} must be ${expected}, not ${describeKind(kinds[at])}`;
    throw new SourceError(message, operands[at].index);
  }
}

function describeKind(kind: Kind): string {
  return `${kind === Kind.Address ? 'an' : 'a'} ${Kind[kind].toLowerCase()}`;
}
