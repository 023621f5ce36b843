import { Budget } from '../../../../asm/budget.js';
import { Diagnostics, FatalSourceError, SourceError, limitError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_INCLUDES } from '../../../../asm/limits.js';
import type { Origin } from '../../../../asm/origin.js';
import type { SourceFile } from '../../../../asm/program.js';
import { alreadyDefined } from '../../../../asm/wording.js';
import { LimitReached } from '../../../../machine/errors.js';
import type { Bits, Instruction, Value } from '../encoder/instruction.js';
import { copyInto, describeCut, fillWith, fits, writeInteger } from './bytes.js';
import { Evaluator, type Estimate } from './evaluator.js';
import type { Expression, Location } from './expression.js';
import { finishSections, reportUndefined } from './finishing.js';
import {
  AlignFragment,
  COUNT_IS_ADDRESS,
  FillFragment,
  type Fragment,
  type NegativeCount,
  type Padding,
} from './fragments.js';
import { maxProgramBytes, type AssemblyContext, type Dialect } from './front-end.js';
import {
  InstructionFragment,
  OperandValue,
  expressionOf,
  unsettledValuesOf,
  useOf,
  type Encoder,
} from './instructions.js';
import { JumpForms, JumpFragment, plainTargetOf } from './jumps.js';
import { MAX_SECTIONS } from './limits.js';
import { negativeCount } from './refusals.js';
import { measure, relax } from './relaxation.js';
import { Section, checkAlignment, type SectionAttributes } from './section.js';
import { ObjectSymbol, type Place } from './symbols.js';

const ZERO = [0];

/** The sections that DOS points CS, DS and SS at. SP starts at the end of the stack. */
export interface DosStart {
  code: Section;
  data: Section | undefined;
  stack: Section | undefined;
}

/**
 * What one source file assembles to. A front end calls `at` for each statement, then emits into `section`. Methods
 * throw SourceError, which the front end passes to `report`. An assembler that makes passes of its own takes a new
 * ObjectFile for each, and finishes the last: diagnostics and the budget belong to the object.
 */
export class ObjectFile {
  readonly diagnostics = new Diagnostics();
  readonly budget: Budget;
  readonly sections = new Map<string, Section>();
  readonly symbols = new Map<string, ObjectSymbol>();
  /** Every symbol that was made, in the order of first mention, though it has no name or has lost it. */
  readonly allSymbols: ObjectSymbol[] = [];
  readonly evaluator = new Evaluator();
  /** The mode of the instructions that follow. */
  bits: Bits;
  /** The statement at hand. */
  place: Place;
  /** Replaces `_start`. */
  entry: Expression | undefined = undefined;
  /** The address of flat output's first byte. */
  flatOrigin: number | undefined = undefined;
  /** Makes flat output a DOS program, entered at `entry`, rather than a boot disk. */
  dos: DosStart | undefined = undefined;
  private current: Section | undefined = undefined;
  private readonly gotSlots = new Map<ObjectSymbol, Location>();
  private readonly jumpForms = new Map<string, JumpForms>();
  private includes = 0;

  constructor(
    readonly file: SourceFile,
    readonly context: AssemblyContext,
    readonly dialect: Dialect,
  ) {
    this.budget = new Budget(maxProgramBytes(context), context.deadline);
    this.budget.readFile(file);
    this.bits = context.bits;
    this.place = { origin: { file, line: 1, start: 0, caller: undefined }, index: 0 };
  }

  /** Starts a statement, at `index` in its line. */
  at(origin: Origin, index = 0): void {
    this.place = { origin, index };
  }

  /** Records a caught SourceError, and throws anything else on. Throws AssemblyError if assembly should stop. */
  report(error: unknown, { origin, index } = this.place): void {
    this.diagnostics.report(error, origin, index);
  }

  warn(message: string, { origin, index } = this.place): void {
    this.diagnostics.warn(message, origin, index);
  }

  /** Relative to the file of the statement at hand, or else to the main file. */
  readInclude(name: string): SourceFile {
    const file = this.read(name, this.context.readInclude);
    this.budget.work(file.text.length);
    return file;
  }

  readBinary(name: string): Uint8Array {
    return this.read(name, this.context.readBinary);
  }

  /** Where bytes go: `.text` until it is set. */
  get section(): Section {
    return (this.current ??= this.sectionNamed('.text'));
  }

  set section(section: Section) {
    this.current = section;
  }

  /** Finds or makes it, without switching to it. The attributes apply only to a new one. */
  sectionNamed(name: string, attributes?: Partial<SectionAttributes>): Section {
    let section = this.sections.get(name);
    if (section === undefined) {
      if (this.sections.size === MAX_SECTIONS) throw limitError(`a file may have at most ${MAX_SECTIONS} sections`);
      section = Object.assign(new Section(name, this.place), attributes);
      this.sections.set(name, section);
    }
    return section;
  }

  /** `$`, or `.`. */
  here(): Location {
    return this.section.here();
  }

  /** Finds or makes it. Set its `binding`, `common`, `type`, `size` and `unlisted` directly. */
  symbol(name: string, index?: number): ObjectSymbol {
    let symbol = this.symbols.get(name);
    if (symbol === undefined) this.symbols.set(name, (symbol = this.privateSymbol(name, index)));
    return symbol;
  }

  /** One that `symbol` never finds, such as the next `1:`. The name is for messages. */
  privateSymbol(name: string, index?: number): ObjectSymbol {
    const symbol = new ObjectSymbol(name, index === undefined ? this.place : { origin: this.place.origin, index });
    this.allSymbols.push(symbol);
    return symbol;
  }

  /** As a label, unless a value is given. Refuses a second definition. */
  define(symbol: ObjectSymbol, value: Expression = this.here()): void {
    if (symbol.definedAt !== undefined) throw alreadyDefined(symbol.name, symbol.definedAt.origin);
    symbol.value = this.evaluator.simplify(value);
    symbol.definedAt = this.place;
    this.evaluator.forget();
  }

  /** As `.set`: earlier uses keep the earlier value, and uses before the first definition get that one. */
  redefine(name: string, value: Expression): ObjectSymbol {
    let symbol = this.symbol(name);
    if (symbol.definedAt !== undefined) {
      const earlier = symbol;
      this.symbols.delete(name);
      symbol = Object.assign(this.symbol(name), { binding: earlier.binding, unlisted: earlier.unlisted });
      Object.assign(earlier, { binding: 'local', unlisted: true });
    }
    this.define(symbol, value);
    return symbol;
  }

  /** A word that holds the symbol's address, for `@GOTPCREL`. */
  gotSlot(symbol: ObjectSymbol): Location {
    let slot = this.gotSlots.get(symbol);
    if (slot === undefined) {
      const [got, size] = [this.sectionNamed('.got', { writable: true }), this.context.bits === 64 ? 8 : 4];
      got.alignAtLeast(size);
      this.gotSlots.set(symbol, (slot = got.here()));
      got.addFixup(0, size, symbol, this.place);
      got.claim(size);
    }
    return slot;
  }

  estimate(expression: Expression): Estimate {
    return this.evaluator.estimate(expression);
  }

  /** The value, if it is a number that nothing further on can change. */
  constant(expression: Expression): bigint | undefined {
    if (typeof expression === 'bigint') return expression;
    const { number, state, settled } = this.estimate(expression);
    return state === 'constant' && settled ? number : undefined;
  }

  /** What an operand of `instruction` holds as its immediate, displacement or target. */
  value(expression: Expression): Value {
    if (typeof expression === 'bigint') return { number: expression, state: 'constant' };
    const { number, state, settled } = this.estimate(expression);
    if (settled || this.dialect.relaxation === 'passes') return new OperandValue(expression, number, state, settled);
    return new OperandValue(expression, 0n, 'relocatable', true);
  }

  /** Sets `short` itself. `encoder` may be called again later, so it must depend only on its arguments. */
  instruction(instruction: Instruction, encoder: Encoder): void {
    const { section, place, bits } = this;
    instruction.short = true;
    section.markLine(place.origin, bits);
    const target = plainTargetOf(instruction);
    const known = target && this.jumpForms.get(instruction.mnemonic);
    if (known?.bits === bits && known.encoder === encoder) return this.jump(known, target!.value);
    const encoding = encoder(instruction, bits);
    if (encoding.relaxable) {
      const forms = new JumpForms(instruction, bits, encoder, encoding);
      if (target) this.jumpForms.set(instruction.mnemonic, forms);
      return this.jump(forms, encoding.fixups[0].value);
    }
    const values = unsettledValuesOf(instruction);
    if (values)
      return section.append(new InstructionFragment(section, place, instruction, bits, encoder, encoding, values));
    if (encoding.warning !== undefined) this.warn(encoding.warning);
    for (const field of encoding.fixups) {
      const use = useOf(field, encoding.bytes.length, bits);
      section.addFixup(field.offset, field.size, expressionOf(field.value), place, use);
    }
    this.store(encoding.bytes);
  }

  /** `isCode` tells listings that they are an instruction, which the front end has encoded and filled in itself. */
  bytes(bytes: ArrayLike<number>, isCode = false): void {
    this.section.markLine(this.place.origin, isCode ? this.bits : undefined);
    this.store(bytes);
  }

  /** Little-endian. A number that does not fit is cut, with a warning. */
  integer(size: number, expression: Expression): void {
    const { section, place } = this;
    const value = this.constant(expression);
    section.markLine(place.origin, undefined);
    if (section.nobits && value !== 0n) this.dropData();
    else if (value === undefined) section.addFixup(0, size, expression, place);
    const at = this.claim(size);
    if (value === undefined || section.nobits) return;
    if (!fits(value, size)) this.warn(describeCut(value, size));
    writeInteger(section.bytes, at, size, value);
  }

  /** `count` copies of a pattern. The count may depend on labels, as in `510 - ($ - $$)`, or `.org`'s `target - .`. */
  fill(
    count: Expression,
    pattern: ArrayLike<number> = ZERO,
    negative: NegativeCount = negativeCount,
    isCode = false,
  ): void {
    const { section, place } = this;
    const { number, state, settled } = this.estimate(count);
    if (state === 'relocatable') throw new SourceError(COUNT_IS_ADDRESS);
    if (section.nobits && !isZero(pattern)) this.dropData();
    section.markLine(place.origin, isCode ? this.bits : undefined);
    if (!settled) return this.append(new FillFragment(section, place, count, pattern, negative));
    if (number < 0n) throw new SourceError(negative(number));
    const size = Number(number) * pattern.length;
    const at = this.claim(size);
    if (!section.nobits) fillWith(section.bytes, at, size, pattern);
  }

  /** Pads to a power of two, unless that takes more than `most` bytes, and raises the section's own alignment. */
  align(boundary: number, padding: Padding = 0, most = Infinity): void {
    checkAlignment(boundary);
    const { section, place } = this;
    section.alignAtLeast(boundary);
    section.markLine(place.origin, section.executable && padding !== 0 ? this.bits : undefined);
    const fragment = new AlignFragment(section, place, boundary, padding, most);
    const staysOpen = this.dialect.relaxation === 'jumps' && boundary > 1;
    if (section.fragments.length > 1 || staysOpen) return this.append(fragment);
    // Nothing before it can move, so distances across it stay constants, though GAS never takes them for such.
    const size = fragment.measure(section.offset);
    const at = this.claim(size);
    if (!section.nobits) fragment.writeAt(section.bytes, at, size);
  }

  /** Gives every fragment its size, after which `estimate` is exact. `finish` does so if it has not been done. */
  relax(): void {
    if (this.evaluator.complete) return;
    this.evaluator.complete = true;
    relax([...this.sections.values()], this.evaluator, this.dialect, this.budget);
  }

  /** Ends the file. Throws AssemblyError if anything was reported. */
  finish(): this {
    this.diagnostics.throwIfFailed();
    this.relax();
    reportUndefined(this);
    this.diagnostics.throwIfFailed();
    finishSections(this);
    this.diagnostics.throwIfFailed();
    return this;
  }

  private jump(forms: JumpForms, target: Value): void {
    this.append(new JumpFragment(this.section, this.place, forms, expressionOf(target)));
  }

  private append(fragment: Fragment): void {
    const { section, evaluator } = this;
    if (this.dialect.relaxation === 'passes' || !(fragment instanceof JumpFragment)) {
      fragment.size = measure(fragment, section.offset, { evaluator, anticipate: false, mayShrink: true });
    }
    section.append(fragment);
  }

  private claim(size: number): number {
    this.budget.reserve(size);
    if (!this.section.nobits) this.budget.store(size);
    return this.section.claim(size);
  }

  private store(bytes: ArrayLike<number>): void {
    const { section } = this;
    const at = this.claim(bytes.length);
    if (!section.nobits) copyInto(section.bytes, at, bytes);
    else if (!isZero(bytes)) this.dropData();
  }

  private dropData(): void {
    const message = `${this.section.name} holds no bytes, only reserved space`;
    if (this.dialect.dataInBss === 'refused') throw new SourceError(message);
    this.warn(`${message}, so this value is ignored`);
  }

  private read<Contents>(name: string, read: (name: string, from: string) => Contents): Contents {
    if (++this.includes > MAX_INCLUDES) throw limitError(`a source may include files at most ${MAX_INCLUDES} times`);
    let cause: string | undefined;
    for (const from of new Set([this.place.origin.file.name, this.file.name, ''])) {
      try {
        return read(name, from);
      } catch (error) {
        if (!(error instanceof Error) || error instanceof LimitReached) throw error;
        cause ??= error.message;
      }
    }
    throw new FatalSourceError(`cannot include ${quote(name)}: ${cause}`, undefined, 'unreadable-file');
  }
}

function isZero(bytes: ArrayLike<number>): boolean {
  for (let i = 0; i < bytes.length; i++) if (bytes[i] !== 0) return false;
  return true;
}
