// One run through the statements. Forward references take their values from the pass before.
import { Budget } from '../../../../asm/budget.js';
import { FatalSourceError, SourceError, limitError } from '../../../../asm/diagnostics.js';
import { MAX_ERRORS } from '../../../../asm/limits.js';
import { didYouMean } from '../../../../asm/nearest-name.js';
import type { Origin } from '../../../../asm/origin.js';
import { alreadyDefined } from '../../../../asm/wording.js';
import { checkFits, maxProgramBytes, notDefined, writeInteger, type ObjectFile } from '../core/index.js';
import { describe, withoutSerial } from '../core/word-reader.js';
import type { Bits } from '../encoder/index.js';
import { Output } from './formats.js';
import { MAX_REPEATED, MAX_REPEATED_IN_PASS } from './limits.js';
import type { Space } from './output.js';
import type { FasmSymbol, Symbols } from './symbols.js';
import { anchorIn, areEqual, numberIn, plus, type Quantity } from './values.js';

/** A statement that fails takes about as long as this many that do not. */
const ERROR_STEPS = 32;

export type Action = (pass: Pass) => void;

export interface Statement {
  readonly origin: Origin;
  /** In steps, for the limit on loops. */
  readonly cost: number;
  readonly run: Action;
}

export interface Loop {
  round: number;
  readonly rounds: number;
  /** The condition of a `while`. */
  readonly goesOn?: (pass: Pass) => boolean;
}

export interface Failure {
  readonly origin: Origin;
  /** Made only if the pass turns out to be the last. */
  readonly error: () => SourceError;
}

export class Pass {
  readonly number: number;
  readonly budget: Budget;
  readonly output: Output;
  readonly failures: Failure[] = [];
  readonly loops: Loop[] = [];
  /** The spaces that open `virtual` blocks interrupt. */
  readonly outerSpaces: Space[] = [];
  readonly displayed: number[] = [];
  displayedAt: Origin | undefined = undefined;
  space: Space;
  bits: Bits;
  origin: Origin;
  /** The index of the statement to run next. */
  next = 0;
  /** Where a guess proved wrong, so that another pass is needed. */
  unsettled: Origin | undefined = undefined;
  /** What the expressions since `beginOperand` read: a symbol with no value yet, and the first label with a size. */
  sawUnknown = false;
  labelSize = 0;
  /** Counts the readings of symbols and of `$` and its like. What makes none comes out the same in every pass. */
  readings = 0;

  private cost = 1;
  private repeated = 0;
  private readonly repeatedBefore: number;
  private readonly guesses: { origin: Origin; holds: () => boolean }[] = [];
  /** How far the latest label has moved since the pass before. Those after it are likely to move as far. */
  private drift = 0n;
  private driftSpace: unknown;

  constructor(
    readonly object: ObjectFile,
    readonly symbols: Symbols,
    previous: Pass | undefined,
  ) {
    const { context } = object;
    this.number = previous === undefined ? 1 : previous.number + 1;
    this.repeatedBefore = previous === undefined ? 0 : previous.repeatedBefore + previous.repeated;
    this.budget = new Budget(maxProgramBytes(context), context.deadline);
    this.bits = context.bits;
    this.origin = object.place.origin;
    this.output = new Output(this, previous?.output.headers ?? 0);
    this.space = this.output.begin();
  }

  run(statements: readonly Statement[]): void {
    while (this.next < statements.length) {
      const statement = statements[this.next++];
      this.origin = statement.origin;
      this.cost = statement.cost;
      try {
        if (this.loops.length > 0) this.repeat();
        this.budget.work(4 * statement.cost);
        statement.run(this);
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
        this.fail(() => error);
        if (error instanceof FatalSourceError) return this.stop(error);
        if (this.loops.length > 0) this.repeated += ERROR_STEPS;
      }
    }
    this.unsettled ??= this.guesses.find(({ holds }) => !holds())?.origin;
    if (this.output.headers !== this.output.expectedHeaders) this.unsettled ??= this.origin;
  }

  fail(error: () => SourceError): void {
    if (this.failures.length < MAX_ERRORS && this.failures.at(-1)?.origin !== this.origin) {
      this.failures.push({ origin: this.origin, error });
    }
  }

  /** Counts another run of the statement at hand. */
  repeat(): void {
    this.repeated += this.cost;
    if (this.repeated <= MAX_REPEATED_IN_PASS && this.repeated + this.repeatedBefore <= MAX_REPEATED) return;
    throw limitError(
      `loops run past the limit of ${MAX_REPEATED_IN_PASS} statements in a pass, or ${MAX_REPEATED} in all`,
    );
  }

  /** Whether the innermost loop runs again. If not, it is left. */
  nextRound(): boolean {
    const loop = this.loops.at(-1)!;
    let goesOn = false;
    try {
      goesOn = ++loop.round <= loop.rounds && (loop.goesOn?.(this) ?? true);
    } finally {
      if (!goesOn) this.loops.pop();
    }
    return goesOn;
  }

  beginOperand(): void {
    this.sawUnknown = false;
    this.labelSize = 0;
  }

  read(symbol: FasmSymbol): Quantity {
    this.readings++;
    symbol.usedIn = this.number;
    if (symbol.definedIn === this.number) {
      this.labelSize ||= symbol.size;
      return symbol.value;
    }
    if (!this.guessDefined(symbol)) {
      this.sawUnknown = true;
      this.fail(() => this.unreadable(symbol));
      return 0n;
    }
    this.labelSize ||= symbol.size;
    if (this.drift === 0n || symbol.space?.id !== this.driftSpace) return symbol.value;
    this.unsettled ??= this.origin;
    return plus(symbol.value, this.drift);
  }

  isDefined(symbol: FasmSymbol): boolean {
    return symbol.definedIn === this.number || this.guessDefined(symbol);
  }

  isUsed(symbol: FasmSymbol): boolean {
    if (symbol.usedIn === this.number) return true;
    const guess = symbol.usedIn === this.number - 1;
    this.guesses.push({ origin: this.origin, holds: () => (symbol.usedIn === this.number) === guess });
    return guess;
  }

  /** A label can be defined once; a constant any number of times, but then it cannot be read ahead. */
  define(symbol: FasmSymbol, value: Quantity, size: number, isLabel: boolean, space?: Space): void {
    if (symbol.definedIn === this.number) {
      if (isLabel || symbol.isLabel) throw alreadyDefined(withoutSerial(symbol.name), symbol.origin!);
      symbol.redefinedIn = this.number;
    } else if (symbol.definedIn === this.number - 1) {
      const hasChanged = symbol.size !== size || !areEqual(symbol.value, value);
      const wasRead = symbol.guessedIn === this.number && symbol.redefinedIn !== this.number - 1;
      if (hasChanged && wasRead) this.unsettled ??= this.origin;
      if (space !== undefined) [this.drift, this.driftSpace] = [numberIn(value) - numberIn(symbol.value), space.id];
    }
    symbol.value = value;
    symbol.size = size;
    symbol.isLabel = isLabel;
    symbol.space = space;
    symbol.origin = this.origin;
    symbol.definedIn = this.number;
  }

  label(symbol: FasmSymbol, size = 0): void {
    this.define(symbol, this.space.here, size, true, this.space);
  }

  /** The bytes are there even if the value is refused, so that the labels after them keep their places. */
  integer(value: Quantity, size: number): void {
    const { area } = this.space;
    const offset = area.claim(size);
    const anchor = anchorIn(value);
    const number = checkFits(numberIn(value), size);
    if (anchor !== undefined)
      area.relocations.push({ offset, size, anchor, addend: number, use: undefined, origin: this.origin });
    else writeInteger(area.bytes, offset, size, number);
  }

  private guessDefined(symbol: FasmSymbol): boolean {
    const canBeRead = (pass: number): boolean => symbol.definedIn === pass && symbol.redefinedIn !== pass;
    const guess = canBeRead(this.number - 1);
    if (symbol.guessedIn !== this.number) {
      symbol.guessedIn = this.number;
      this.guesses.push({ origin: this.origin, holds: () => canBeRead(this.number) === guess });
    }
    return guess;
  }

  private unreadable(symbol: FasmSymbol): SourceError {
    const { name, definedIn } = symbol;
    if (definedIn === this.number) {
      return new SourceError(`${describe(name)} is given several values, so it cannot be used before the first`);
    }
    if (name.startsWith('@@')) return new SourceError("there is no '@@' label in that direction");
    const defined = [...this.symbols.all.values()].filter((each) => each.definedIn === this.number);
    const names = defined.map((each) => each.name);
    return notDefined(withoutSerial(name), didYouMean(name, names));
  }

  /** No later pass could mend this, and the other failures may only be guesses. */
  private stop(error: SourceError): void {
    this.failures.splice(0, Infinity, { origin: this.origin, error: () => error });
    this.unsettled = undefined;
  }
}
