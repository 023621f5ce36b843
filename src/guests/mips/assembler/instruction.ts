import { SourceError } from '../../../asm/diagnostics.js';
import { evaluate, type Expression } from '../../../asm/expression.js';
import type { Origin } from '../../../asm/origin.js';
import type { Section } from '../../../asm/section.js';
import type { TokenReader } from '../../../asm/tokens.js';
import type { Assembly } from './assembly.js';
import type { Encoding } from './encodings.js';
import type { Output } from './expansion.js';
import type { Placement, Placer, Site } from './fields.js';
import { FORMS, selectForm, type Form } from './forms.js';
import type { Reference } from './linker.js';
import { operandError } from './operand-errors.js';
import type { Operand } from './operands.js';
import type { Settings } from './options.js';

/** No instruction has this word, so executing it traps. */
const UNDEFINED_LABEL_WORD = 0xffffffff;

/** Assembles an instruction whose mnemonic `reader` has just passed. */
export function assembleInstruction(
  assembly: Assembly,
  forms: readonly Form[],
  reader: TokenReader,
  origin: Origin,
): void {
  const { layout, settings } = assembly;
  const { mnemonic } = forms[0];
  const { index } = reader.tokens[reader.position - 1];
  if (!settings.pseudoInstructions && ('expand' in forms[0] || (mnemonic === 'nop' && !settings.mars))) {
    throw new SourceError(
      `${mnemonic} is a pseudo-instruction, and those are turned off${settings.bare ? ' in bare mode' : ''}`,
    );
  }
  layout.align(4);
  layout.settleLabels();
  const operands = assembly.parser.operands(reader);
  const form = selectForm(forms, operands);
  if (form === undefined) throw operandError(forms, operands, reader);
  // The caret of a later complaint goes under the label, if there is one.
  const label = operands.find(({ value }) => typeof value !== 'number');
  const labelIndex = label === undefined ? index : reader.tokens[label.firstToken].index;
  const emitter = new Emitter(assembly, origin, labelIndex, reader);
  emitter.emitForm(form, operands);
}

/** Turns one source instruction into words. */
class Emitter implements Output, Site {
  readonly settings: Settings;
  private readonly section: Section;
  private readonly firstAddress: number;
  /** Of the word being encoded. */
  private offset = 0;

  constructor(
    private readonly assembly: Assembly,
    private readonly origin: Origin,
    private readonly index: number,
    private readonly reader: TokenReader,
  ) {
    this.settings = assembly.settings;
    this.section = assembly.layout.current;
    this.firstAddress = this.section.address;
  }

  get address(): number {
    return this.section.address;
  }

  emit(mnemonic: string, ...operands: Operand[]): void {
    this.emitForm(selectForm(FORMS.get(mnemonic)!, operands)!, operands);
  }

  emitForm(form: Form, operands: Operand[]): void {
    if ('expand' in form) form.expand(this, ...operands);
    else this.encode(form, operands);
  }

  warn(message: string, { firstToken, endToken }: Operand): void {
    const index = endToken > firstToken ? this.reader.tokens[firstToken].index : this.index;
    this.assembly.diagnostics.warn(message, this.origin, index);
  }

  resolve({ value }: Operand, place: Placer): number {
    const { assembly, origin, index, section } = this;
    const address = section.address - 4;
    const use = new LabelUse(
      assembly,
      section,
      value,
      place,
      origin,
      index,
      address,
      this.offset,
      address - this.firstAddress,
    );
    const known = evaluate(value);
    if (typeof known === 'number') return place(known, use);
    assembly.linker.defer(use);
    return 0;
  }

  private encode({ bits, operands: fields }: Encoding, operands: readonly Operand[]): void {
    this.offset = this.section.claim(4, this.origin);
    let word = bits;
    for (let i = 0; i < fields.length; i++) word |= fields[i].encode(operands[i], this, word);
    this.section.setBits(this.offset, 4, word);
  }
}

/** A value in an instruction word. It holds no tokens, since a large program keeps many until it is linked. */
class LabelUse implements Reference, Placement {
  constructor(
    private readonly assembly: Assembly,
    private readonly section: Section,
    readonly value: Expression,
    private readonly place: Placer,
    readonly origin: Origin,
    readonly index: number,
    readonly address: number,
    private readonly offset: number,
    /** How far the word is from the first of its expansion. */
    private readonly bytesBefore: number,
  ) {}

  warn(message: string): void {
    this.assembly.diagnostics.warn(message, this.origin, this.index);
  }

  fill(value: number | string): void {
    if (typeof value === 'number') return this.section.setBits(this.offset, 4, this.place(value, this));
    this.section.setBits(this.offset - this.bytesBefore, 4, UNDEFINED_LABEL_WORD);
    this.assembly.undefinedLabels.set(this.address - this.bytesBefore, value);
  }
}
