// Labels and constants, and the values of expressions that use them.

import type { Budget } from '../../../asm/budget.js';
import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { MAX_WORD_LENGTH } from '../../../asm/limits.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import { describeOrigin, type Origin } from '../../../asm/origin.js';
import type { ProgramSymbol } from '../../../asm/program.js';
import type { Token } from '../../../asm/tokens.js';
import { alreadyDefined } from '../../../asm/wording.js';
import { CONSTANTS, REGISTER_NAMES } from '../names.js';
import type { Expression } from './expression.js';
import { fromBytes, type Value } from './values.js';

/** Operators and constants that are being evaluated inside one another. It keeps within the host's stack. */
const MAX_EVALUATION_DEPTH = 1000;
/** An operation on numbers of more than 64 bits can take as long as this many tokens. */
const WIDE_STEPS = 1024;

export interface Definition {
  /** With the names of its parents, as in `outer.inner`. */
  name: string;
  origin: Origin;
  /** A constant's. */
  expression?: Expression;
  /** Where it stood in the latest pass that reached it. */
  address: number;
}

/** The use of a constant that has a mistake. */
class BadConstant extends SourceError {}

export class Symbols {
  private readonly definitions = new Map<string, Definition>();
  /** The full names of the last symbols without a dot, with one, and so on. */
  private parents: string[] = [];
  private readonly constants = new Map<Definition, Value | 'failed'>();
  private readonly evaluating = new Set<Definition>();

  constructor(private readonly budget: Budget) {}

  fullName({ text, index }: Token): string {
    const dots = leadingDots(text);
    if (dots === 0) return text;
    if (dots > this.parents.length) {
      const parent = dots === 1 ? 'a label without a dot' : `a label with ${'.'.repeat(dots - 1)}`;
      throw new SourceError(`${quote(text)} is local, and needs ${parent} before it`, index);
    }
    const name = this.parents[dots - 1] + text.slice(dots - 1);
    if (name.length <= MAX_WORD_LENGTH) return name;
    throw new SourceError(`with its parents, a name may have ${MAX_WORD_LENGTH} characters`, index, 'assembly-limit');
  }

  define(token: Token, origin: Origin): Definition {
    const { text, index } = token;
    const dots = leadingDots(text);
    if (/[.#]/.test(text.slice(dots))) throw new SourceError(`${quote(text)} cannot be a symbol's name`, index);
    if (CONSTANTS.has(text)) throw new SourceError(`${quote(text)} is one of LASM's own constants`, index);
    const name = this.fullName(token);
    this.parents = [...this.parents.slice(0, dots), name];
    const earlier = this.definitions.get(name);
    if (earlier) throw alreadyDefined(name, earlier.origin, index);
    const definition = { name, origin, address: 0 };
    this.definitions.set(name, definition);
    return definition;
  }

  /** Call when addresses have changed. */
  forgetValues(): void {
    this.constants.clear();
  }

  labels(): ProgramSymbol[] {
    return [...this.definitions.values()]
      .filter(({ expression }) => !expression)
      .map(({ name, address, origin }) => ({ name, address, global: !name.includes('.'), file: origin.file.name }));
  }

  /** `here` is the value of `$`. */
  evaluate(expression: Expression, here: number, depth = 0): Value {
    this.budget.work(1);
    switch (expression.kind) {
      case 'number':
        return expression.number;
      case 'string':
        return fromBytes(expression.bytes);
      case 'here':
        return { value: BigInt(here) };
      case 'symbol':
        return this.valueOf(expression.name, expression.index, depth + 1);
      case 'choice': {
        const holds = this.evaluate(expression.condition, here, depth + 1).value !== 0n;
        return this.evaluate(holds ? expression.ifTrue : expression.ifFalse, here, depth + 1);
      }
      case 'operation': {
        const operands = expression.operands.map((operand) => this.evaluate(operand, here, depth + 1));
        if (operands.some(({ value }) => BigInt.asIntN(64, value) !== value)) this.budget.work(WIDE_STEPS);
        return expression.apply(...operands);
      }
    }
  }

  evaluateConstant(definition: Definition, depth = 0): Value {
    this.evaluating.add(definition);
    try {
      const value = this.evaluate(definition.expression!, definition.address, depth);
      this.constants.set(definition, value);
      return value;
    } catch (error) {
      this.constants.set(definition, 'failed');
      throw error;
    } finally {
      this.evaluating.delete(definition);
    }
  }

  private valueOf(name: string, index: number, depth: number): Value {
    const definition = this.definitions.get(name);
    if (!definition) return { value: BigInt(CONSTANTS.get(name.toUpperCase()) ?? this.refuseUnknown(name, index)) };
    if (!definition.expression) return { value: BigInt(definition.address) };
    if (this.evaluating.has(definition)) throw new SourceError(`${quote(name)} is defined by itself`, index);
    if (depth > MAX_EVALUATION_DEPTH) {
      const message = `constants that are defined later nest more than ${MAX_EVALUATION_DEPTH} operations deep`;
      throw new SourceError(message, index, 'assembly-limit');
    }
    let value = this.constants.get(definition);
    let cause = '';
    try {
      value ??= this.evaluateConstant(definition, depth);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      cause = error instanceof BadConstant ? error.message : `${quote(name)} has no value: ${error.message}`;
    }
    if (typeof value === 'object') return value;
    throw new BadConstant(cause || `${quote(name)} has no value: see ${describeOrigin(definition.origin)}`, index);
  }

  private refuseUnknown(name: string, index: number): never {
    const hint = REGISTER_NAMES.includes(name.toLowerCase())
      ? '; a register cannot be part of an expression'
      : didYouMean(name, this.knownNames());
    throw new SourceError(`${quote(name)} is not defined${hint}`, index, 'undefined-symbol');
  }

  private *knownNames(): Iterable<string> {
    yield* CONSTANTS.keys();
    yield* this.definitions.keys();
  }
}

function leadingDots(name: string): number {
  return name.search(/[^.]/);
}
