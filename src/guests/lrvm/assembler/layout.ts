// Gives statements their addresses, and then makes their bytes.

import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { SourceError, type Diagnostics } from '../../../asm/diagnostics.js';
import { shorten } from '../../../asm/excerpt.js';
import type { Origin } from '../../../asm/origin.js';
import type { Section } from '../../../asm/section.js';
import { alignUp } from '../../../os/alignment.js';
import { ADDRESS_SPACE } from '../board/placement.js';
import { encode, rangeOf, type Field, type Operand } from '../encodings.js';
import type { Expression } from './expression.js';
import type { Statement, WrittenOperand } from './parser.js';
import type { Definition, Symbols } from './symbols.js';
import { toBytes, widthOf } from './values.js';

/** A size may depend on a later label, whose address is then taken from the pass before. */
const MAX_PASSES = 16;
const MAX_DIGITS_SHOWN = 30;

type Of<Kind> = Extract<Statement, { kind: Kind }>;

export class Layout {
  readonly instructionAddresses = new Set<number>();
  private address = 0;
  /** The first symbol that the latest pass moved. */
  private moved?: Statement;
  /** Set for the last pass. Before it, sizes are all that matters, and a mistake may be due to an unplaced label. */
  private section?: Section;

  constructor(
    private readonly statements: readonly Statement[],
    private readonly symbols: Symbols,
    private readonly diagnostics: Diagnostics,
  ) {}

  emitInto(section: Section): void {
    let passes = 0;
    do this.pass();
    while (this.moved && ++passes < MAX_PASSES);
    if (this.moved) {
      const cause = 'this address never settles, as an earlier #res, #align, #addr or #d depends on what follows it';
      return this.diagnostics.report(new SourceError(cause), this.moved.origin, this.moved.index);
    }
    this.section = section;
    this.pass();
  }

  private pass(): void {
    this.address = 0;
    this.moved = undefined;
    this.symbols.forgetValues();
    for (const statement of this.statements) {
      if (statement.kind !== 'data') this.attempt(statement, statement.index, () => this.run(statement));
      else
        for (const item of statement.items) this.attempt(statement, item.index, () => this.emitItem(statement, item));
    }
  }

  private attempt({ origin }: Statement, index: number, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (this.section || !(error instanceof SourceError)) this.diagnostics.report(error, origin, index);
    }
  }

  private run(statement: Exclude<Statement, Of<'data'>>): void {
    switch (statement.kind) {
      case 'symbol':
        return this.place(statement, statement.definition);
      case 'instruction':
        return this.emitInstruction(statement);
      case '#addr':
        return this.moveTo(this.integer(statement.amount, 0, ADDRESS_SPACE - 1, 'an address'));
      case '#res':
        return this.moveTo(this.address + this.integer(statement.amount, 0, ADDRESS_SPACE, 'a number of bytes'));
      case '#align': {
        const bits = this.integer(statement.amount, 1, 8 * ADDRESS_SPACE, 'a number of bits');
        if (alignUp(8 * this.address, bits) % 8 === 0) return this.align(bits / 8);
        throw new SourceError(`#align counts bits, and ${bits} leads inside a byte; for words write #align 32`);
      }
    }
  }

  private place(statement: Statement, definition: Definition): void {
    if (!definition.name.includes('.')) this.align(WORD);
    if (definition.address !== this.address) this.moved ??= statement;
    definition.address = this.address;
    if (definition.expression) this.symbols.evaluateConstant(definition);
  }

  private align(bytes: number): void {
    this.moveTo(alignUp(this.address, bytes));
  }

  private moveTo(address: number): void {
    if (address > ADDRESS_SPACE) throw new SourceError('this goes past the end of the 32-bit address space');
    this.address = address;
  }

  /** The address moves on even if the bytes cannot be made, so that one mistake does not shift all that follows. */
  private emit(length: number, origin: Origin, make: (here: number) => Uint8Array): void {
    const { address, section } = this;
    this.moveTo(address + length);
    if (!section) return;
    const bytes = make(address);
    if (section.address !== address) section.moveTo(address);
    const offset = section.claim(length, origin);
    section.bytes.set(bytes, offset);
  }

  private emitInstruction({ form, operands, origin, index }: Of<'instruction'>): void {
    this.emit(WORD, origin, (here) => {
      if (form.mnemonic === 'not') {
        const message = 'as in the reference assembler, not is xor with itself, which gives 0';
        this.diagnostics.warn(message, origin, index);
      }
      this.instructionAddresses.add(here);
      const values = operands.map((operand, place) => this.operand(operand, form.written[place], here));
      const word = encode(form, values);
      return Uint8Array.of(word >>> 24, word >>> 16, word >>> 8, word);
    });
  }

  private operand(operand: WrittenOperand, field: Field, here: number): Operand {
    if (operand.kind === 'register') return { isRegister: true, value: operand.code };
    return { isRegister: false, value: this.integer(operand, ...rangeOf(field), 'a register or a literal', here) };
  }

  private emitItem({ bytes, origin }: Of<'data'>, item: Expression): void {
    if (bytes !== undefined) {
      const span = 1n << BigInt(8 * bytes);
      const make = (here: number): bigint =>
        this.within(item, -span / 2n, span - 1n, `a value of ${8 * bytes} bits`, here);
      return this.emit(bytes, origin, (here) => toBytes(make(here), bytes));
    }
    if (item.kind === 'string') return this.emit(item.bytes.length, origin, () => item.bytes);
    const value = this.symbols.evaluate(item, this.address);
    const width = widthOf(value, '#d');
    if (width % 8 !== 0) throw new SourceError(`#d takes whole bytes, but this value has ${width} bits`);
    this.emit(width / 8, origin, () => toBytes(value.value, width / 8));
  }

  private integer(expression: Expression, lowest: number, highest: number, what: string, here = this.address): number {
    return Number(this.within(expression, lowest, highest, what, here));
  }

  private within(
    expression: Expression,
    lowest: number | bigint,
    highest: number | bigint,
    what: string,
    here: number,
  ): bigint {
    const { value } = this.symbols.evaluate(expression, here);
    if (value >= lowest && value <= highest) return value;
    const found = shorten(String(value), MAX_DIGITS_SHOWN);
    const message = `expected ${what} from ${lowest} to ${highest}, but found ${found}`;
    throw new SourceError(message, expression.index, 'out-of-range');
  }
}
