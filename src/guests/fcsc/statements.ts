// Reads an instruction or a `.word` list into words, of which some wait for a label.

import { OFFSET_RANGE } from '../../../assembly/guests/fcsc/instruction-set.js';
import { SourceError } from '../../asm/diagnostics.js';
import { quote } from '../../asm/excerpt.js';
import { didYouMean } from '../../asm/nearest-name.js';
import { ENCODINGS, OFFSET_FORM, SECOND_WORD_FORM, type Encoding, type Field } from './encodings.js';
import type { LineScanner } from './line-scanner.js';

export const MAX_WORD = 0xffff;
export const MAX_OFFSET = OFFSET_RANGE / 2 - 1;
export const MIN_OFFSET = -OFFSET_RANGE / 2;

const NAME = /[A-Za-z]\w*/y;
const NUMBER = /(?:0[xX][\da-fA-F]+|\d+)(?!\w)/y;
const REGISTER = /[Rr][\da-fA-F](?!\w)/y;

export interface LabelUse {
  name: string;
  /** In the line. */
  index: number;
  /** The label's distance from the next word goes in the low byte. Otherwise its address is the word. */
  isRelative: boolean;
}

export interface StatementContext {
  /** Only what the challenges' own assembler takes. */
  readonly strict: boolean;
  emit(word: number, use?: LabelUse): void;
  /** Whether the source defines the label anywhere. */
  defines(name: string): boolean;
}

export class StatementReader {
  constructor(
    private readonly line: LineScanner,
    private readonly context: StatementContext,
  ) {}

  /** From after `.word`. */
  readData(): void {
    const { line } = this;
    do {
      line.skipBlanks();
      if (line.accept('=')) {
        this.context.emit(0, this.label(false));
        if (line.skipBlanks()) this.refuseIfStrict('a blank after a label in .word', line.index - 1);
      } else {
        this.context.emit(this.word('a number or =label'));
        line.skipBlanks();
      }
    } while (line.accept(','));
    if (line.next === ';') this.refuseIfStrict('a comment after .word', line.index);
    this.expectEnd('a comma or the end of the line');
  }

  readInstruction(): void {
    const { line } = this;
    const { mnemonic, bits, fields } = this.encoding();
    let word = bits;
    for (const [position, field] of fields.entries()) {
      if (position > 0) this.comma(mnemonic, fields.length);
      line.skipBlanks();
      const register = this.register(field);
      if (register === undefined) {
        this.constant(word, field);
        return this.expectEnd('the end of the line');
      }
      word |= register << field.shift;
    }
    this.expectEnd(`the end of the line, as ${mnemonic} takes ${countOperands(fields.length)}`);
    this.context.emit(word);
  }

  private encoding(): Encoding {
    const { line } = this;
    const start = line.index;
    const name = line.take(NAME);
    if (name === undefined) throw line.expected('an instruction, a label or .word');
    const encoding = ENCODINGS.get(name.toUpperCase());
    if (!encoding) {
      throw new SourceError(`there is no instruction ${quote(name)}${didYouMean(name, ENCODINGS.keys())}`, start);
    }
    if (name !== encoding.mnemonic) this.refuseIfStrict('a mnemonic in lower case', start);
    return encoding;
  }

  private comma(mnemonic: string, operands: number): void {
    const { line } = this;
    const hadBlanks = line.skipBlanks();
    if (!line.accept(',')) throw line.expected(`a comma, as ${mnemonic} takes ${countOperands(operands)}`);
    if (hadBlanks) this.refuseIfStrict('a blank before a comma', line.index - 2);
  }

  /** Undefined where the field may be a constant, and there is no register. */
  private register({ registers, constant }: Field): number | undefined {
    const { line } = this;
    const start = line.index;
    const name = line.take(REGISTER);
    const mayBeLabel = constant === 'address' || constant === 'offset';
    if (name === undefined || (name[0] === 'r' && mayBeLabel && (this.context.strict || this.context.defines(name)))) {
      line.index = start;
      if (constant) return undefined;
      throw line.expected(registers === 8 ? 'a register from R0 to R7' : 'a register from R0 to RF');
    }
    if (name[0] === 'r') this.refuseIfStrict('a register with a lower-case r', start);
    const number = parseInt(name[1], 16);
    if (number >= registers) throw line.expected('R0 to R7, the only registers of a three-register instruction', start);
    return number;
  }

  private constant(word: number, { constant }: Field): void {
    const { line } = this;
    if (constant === 'offset') {
      if (/[#+-]/.test(line.next ?? '')) this.context.emit(word | OFFSET_FORM | (this.offset() & 0xff));
      else this.context.emit(word | OFFSET_FORM, this.label(true, 'a label, a register, +n or -n'));
      return;
    }
    this.context.emit(word | SECOND_WORD_FORM);
    if (line.accept('#')) this.context.emit(this.word('a number from 0 to 65535'));
    else if (constant === 'address') this.context.emit(0, this.label(false, 'a label, a register or #address'));
    else if (line.accept('=')) this.context.emit(0, this.label(false));
    else throw line.expected('a register, #number or =label');
  }

  private offset(): number {
    const { line } = this;
    const start = line.index;
    const hasHash = line.accept('#');
    if (hasHash) this.refuseIfStrict('#n as an offset: write +n or -n', start);
    const sign = !line.accept('+') && line.accept('-') ? -1 : 1;
    const digits = line.take(hasHash ? NUMBER : /\d+(?!\w)/y);
    if (digits === undefined) throw line.expected(hasHash ? 'a number' : 'a decimal number');
    const offset = sign * Number(digits);
    if (offset < MIN_OFFSET || offset > MAX_OFFSET || Object.is(offset, -0)) {
      throw line.expected(`an offset from +0 to +${MAX_OFFSET}, or from -1 to ${MIN_OFFSET}`, start);
    }
    return offset;
  }

  private word(what: string): number {
    const { line } = this;
    const start = line.index;
    const digits = line.take(NUMBER);
    if (digits === undefined) throw line.expected(what);
    if (digits[1] === 'X') this.refuseIfStrict('0X for 0x', start);
    if (Number(digits) > MAX_WORD) throw line.expected(`a number from 0 to ${MAX_WORD}`, start);
    return Number(digits);
  }

  private label(isRelative: boolean, what = 'a label'): LabelUse {
    const { index } = this.line;
    const name = this.line.take(NAME);
    if (name === undefined) throw this.line.expected(what);
    return { name, index, isRelative };
  }

  private expectEnd(what: string): void {
    const { line } = this;
    line.skipBlanks();
    if (line.next !== undefined && line.next !== ';') throw line.expected(what);
  }

  private refuseIfStrict(what: string, index: number): void {
    if (this.context.strict) throw new SourceError(`the reference assembler does not take ${what}`, index);
  }
}

function countOperands(count: number): string {
  return ['no operand', 'one operand', 'two operands', 'three operands'][count];
}
