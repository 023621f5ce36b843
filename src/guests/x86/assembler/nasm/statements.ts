// One line, after the preprocessor: a label, and then a directive, data or an instruction.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import type { Expression } from '../core/index.js';
import { unknownMnemonic } from '../encoder/index.js';
import { DATA_WORDS, DataReader } from './data.js';
import { Directives, type DirectiveHost } from './directives.js';
import { RESERVED, type ExpressionReader } from './expressions.js';
import { ItemEmitter, type Item } from './items.js';
import { InstructionReader, encodeForOldProcessor, encodeNasm } from './operands.js';
import type { Preprocessor } from './preprocessor/index.js';
import type { Scope } from './scope.js';
import { Cursor, type Token } from './tokens.js';
import type { Word } from './words.js';

const FOREIGN_WORDS: [RegExp, string][] = [
  [/^(?:proc|endp|ends|assume|\.(?:model|stack|code|[3-6]86p?))$/, 'MASM'],
  [/^\.(?:ascii[z]?|string|long|quad|byte|equ|set|type|l?comm|intel_syntax|globa?l|section)$/, 'GAS'],
];

export class Statements implements DirectiveHost {
  readonly emitter: ItemEmitter;
  readonly directives = new Directives(this);
  private readonly data: DataReader;
  private readonly instructions: InstructionReader;

  constructor(
    readonly scope: Scope,
    readonly expressions: ExpressionReader,
    private readonly preprocessor: Preprocessor,
  ) {
    this.emitter = new ItemEmitter(scope);
    this.data = new DataReader(scope, expressions);
    this.instructions = new InstructionReader(scope, expressions);
  }

  run(tokens: readonly Token[]): void {
    if (tokens[0].is('[')) return this.bracketed(tokens);
    const cursor = new Cursor(tokens);
    const first = cursor.peek();
    if (first.word === undefined) throw cursor.unexpected('a label or an instruction');
    if (
      !this.startsStatement(first.word) ||
      cursor.peek(1).is(':') ||
      (first.word.role === 'prefix' && cursor.peek(1).word?.lower === 'equ')
    ) {
      if (this.label(cursor)) return;
      this.scope.object.at(this.scope.object.place.origin, cursor.peek().index);
    }
    const { lower, role } = cursor.peek().word!;
    if (role === 'none' && this.directives.has(lower)) return this.directives.run(cursor, false);
    for (const item of this.readItems(cursor)) this.emitter.emit(item);
  }

  readItems(cursor: Cursor): Item[] {
    const { word, index } = cursor.peek();
    if (word === undefined) throw cursor.unexpected('data or an instruction');
    if (word.role !== 'none') {
      const isWaitPrefix = word.lower === 'wait' && cursor.peek(1).word?.role === 'mnemonic';
      const waiting = isWaitPrefix ? [this.instruction(new Cursor([cursor.next()]))] : [];
      return [...waiting, this.instruction(cursor)];
    }
    if (DATA_WORDS.has(word.lower)) return this.data.read(cursor);
    if (!cursor.takeKeyword('times')) throw new SourceError(unknownMnemonic(word.lower).message, index);
    let count = this.expressions.read(cursor);
    // Of several, NASM heeds the last.
    while (cursor.takeKeyword('times')) count = this.expressions.read(cursor);
    if (unknownWeight(count) !== 0) this.scope.critical(count, 'the count');
    return [{ kind: 'repeat', count, items: this.readItems(cursor) }];
  }

  noteSection(directive: readonly Token[]): void {
    this.preprocessor.noteSection(directive);
  }

  isUsing(name: string): boolean {
    return this.preprocessor.packages.has(name);
  }

  private instruction(cursor: Cursor): Item {
    const encoder = this.scope.hasNearConditions ? encodeNasm : encodeForOldProcessor;
    return { kind: 'instruction', instruction: this.instructions.read(cursor), encoder };
  }

  private startsStatement({ role, lower }: Word): boolean {
    return role !== 'none' || DATA_WORDS.has(lower) || lower === 'times' || this.directives.has(lower);
  }

  private bracketed(tokens: readonly Token[]): void {
    const end = tokens.findIndex((token) => token.is(']'));
    if (end < 0) throw new Cursor(tokens, tokens.length).unexpected("']'");
    this.directives.run(new Cursor(tokens.slice(0, end), 1), true);
  }

  /** Returns whether that was the whole line. */
  private label(cursor: Cursor): boolean {
    const { scope } = this;
    const label = cursor.next();
    const { register, lower, role } = label.word!;
    if (register !== undefined || role === 'prefix' || RESERVED.has(lower)) {
      const what = register ? 'a register' : 'a keyword';
      throw new SourceError(`${quote(label.text)} is ${what}; write $${label.text} for a label of this name`);
    }
    if (lower === 'equ') throw new SourceError('equ needs a label before it');
    const hasColon = cursor.take(':');
    if (cursor.takeKeyword('equ')) {
      const value = this.expressions.read(cursor);
      cursor.expectEnd();
      scope.define(label.text, value);
      return true;
    }
    const { word } = cursor.peek();
    const isSound = cursor.atEnd || (word !== undefined && this.startsStatement(word));
    // `mvo es, ax` would otherwise be a label and a prefix.
    if (!hasColon && (!isSound || (word?.register && cursor.peek(1).is(','))))
      throw this.unknownStatement(label, cursor);
    scope.defineLabel(label);
    if (!isSound) throw word ? this.unknownStatement(cursor.next(), cursor) : cursor.unexpected('an instruction');
    if (cursor.atEnd && !hasColon) {
      const mismatch = this.preprocessor.describeMacro(label.word!);
      scope.object.warn(`${quote(label.text)} has no colon, but is taken as a label${mismatch ? `; ${mismatch}` : ''}`);
    }
    return cursor.atEnd;
  }

  private unknownStatement({ word, index, text }: Token, cursor: Cursor): SourceError {
    const following = cursor.keyword ?? '';
    const mismatch = this.preprocessor.describeMacro(word!);
    if (mismatch !== undefined) return new SourceError(mismatch, index);
    if (cursor.sees('=')) return new SourceError(`NASM has no '=': write ${text} equ ...`, cursor.peek().index);
    const syntax = FOREIGN_WORDS.find(([pattern]) => pattern.test(word!.lower) || pattern.test(following))?.[1];
    const hint = syntax ? `; this looks like ${syntax}, which the option syntax=${syntax.toLowerCase()} selects` : '';
    return new SourceError(unknownMnemonic(word!.lower).message + hint, index);
  }
}

/** NASM lets the count of `times` name labels further on only where they cancel out, as in a difference. */
function unknownWeight(expression: Expression): number {
  if (typeof expression === 'bigint') return 0;
  if (expression.kind === 'symbol') return expression.value === undefined ? 1 : 0;
  if (expression.kind !== 'operation') return 0;
  const [left, right] = [unknownWeight(expression.left), unknownWeight(expression.right)];
  return expression.operator === '-' ? left - right : left + right;
}
