// Directives, with or without their square brackets.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { checkAlignment } from '../core/index.js';
import type { ObjectSymbol } from '../core/index.js';
import { Alignment } from './alignment.js';
import type { ExpressionReader } from './expressions.js';
import type { Item, ItemEmitter } from './items.js';
import type { Scope } from './scope.js';
import { readSection } from './sections.js';
import { Structures } from './structures.js';
import type { Cursor, Token } from './tokens.js';

/** What directives need of the statements around them. */
export interface DirectiveHost {
  readonly scope: Scope;
  readonly expressions: ExpressionReader;
  readonly emitter: ItemEmitter;
  /** Reads data or an instruction, to the end of the line. */
  readItems(cursor: Cursor): Item[];
  /** Records what `__?SECT?__` is to bring back. */
  noteSection(directive: readonly Token[]): void;
  isUsing(name: string): boolean;
}

const CPU =
  /^(?:(8086|[12]86)|[3-6]86|pentium|p[2-4]|ppro|katmai|willamette|prescott|x64|x86-64|ia-?64|itanic|itanium|merced|any|all|default|(?:no)?(?:late)?e?vex)$/i;

export class Directives {
  readonly structures: Structures;
  private readonly alignment: Alignment;
  private isBracketed = false;

  private readonly handlers = new Map(
    Object.entries<(cursor: Cursor) => void>({
      section: (cursor) => this.section(cursor),
      segment: (cursor) => this.section(cursor),
      absolute: (cursor) => this.absolute(cursor),
      bits: (cursor) => this.bits(cursor),
      use16: () => this.setBits(16),
      use32: () => this.setBits(32),
      use64: () => this.setBits(64),
      org: (cursor) => this.origin(cursor),
      global: (cursor) => this.declare(cursor, 'global'),
      extern: (cursor) => this.declare(cursor, 'global'),
      required: (cursor) => this.declare(cursor, 'global'),
      static: (cursor) => this.declare(cursor, 'local'),
      common: (cursor) => this.common(cursor),
      default: (cursor) => this.setDefault(cursor),
      cpu: (cursor) => this.cpu(cursor),
      float: (cursor) => this.float(cursor),
      align: (cursor) => this.alignment.align(cursor, false),
      alignb: (cursor) => this.alignment.align(cursor, true),
      alignmode: (cursor) => this.alignment.alignMode(cursor),
      sectalign: (cursor) => this.alignment.sectionAlignment(cursor),
      struc: (cursor) => this.structures.beginStructure(cursor),
      endstruc: () => this.structures.endStructure(),
      istruc: (cursor) => this.structures.beginInstance(cursor),
      at: (cursor) => this.structures.field(cursor),
      iend: () => this.structures.endInstance(),
    }),
  );

  constructor(private readonly host: DirectiveHost) {
    this.structures = new Structures(host);
    this.alignment = new Alignment(host);
  }

  has(name: string): boolean {
    return this.handlers.has(name) && (name !== 'alignmode' || this.host.isUsing('smartalign'));
  }

  /** The cursor is at the directive's name. */
  run(cursor: Cursor, isBracketed: boolean): void {
    const { text, word, index } = cursor.expect('name', 'a directive');
    this.isBracketed = isBracketed;
    // These only shape NASM's listings, maps and warnings.
    if (isBracketed && /^(?:warning|list|map|debug|pragma|osabi)$/.test(word!.lower)) return;
    if (!this.has(word!.lower)) throw new SourceError(`unknown directive ${quote(text)}`, index);
    this.handlers.get(word!.lower)!(cursor);
    cursor.expectEnd();
  }

  private section(cursor: Cursor): void {
    const { scope, expressions } = this.host;
    if (!this.isBracketed) this.host.noteSection(cursor.tokens.slice(cursor.position - 1));
    scope.object.section = readSection(cursor, scope.object, expressions);
    scope.absolute = undefined;
  }

  private absolute(cursor: Cursor): void {
    const { scope, expressions } = this.host;
    if (!this.isBracketed) this.host.noteSection(cursor.tokens.slice(cursor.position - 1));
    const base = expressions.read(cursor);
    const isAddress = scope.object.estimate(base).state === 'relocatable';
    scope.absolute = { base: isAddress ? base : scope.critical(base, 'the address'), offset: 0n };
  }

  private bits(cursor: Cursor): void {
    const bits = Number(this.host.expressions.readCritical(cursor, 'the mode'));
    if (bits !== 16 && bits !== 32 && bits !== 64)
      throw new SourceError(`expected 16, 32 or 64 bits, but found ${bits}`);
    this.setBits(bits);
  }

  private setBits(bits: 16 | 32 | 64): void {
    this.host.scope.object.bits = bits;
  }

  private origin(cursor: Cursor): void {
    const { object } = this.host.scope;
    if (object.context.format !== 'bin') {
      throw new SourceError('org is only for flat output, and this is an ELF program; for flat output set format=bin');
    }
    const origin = this.host.expressions.readCritical(cursor, 'the origin');
    if (origin < 0n || origin > Number.MAX_SAFE_INTEGER / 2) throw new SourceError(`the origin cannot be ${origin}`);
    if ((object.flatOrigin ??= Number(origin)) !== Number(origin)) {
      throw new SourceError('a program has only one origin; to pad to an address, use times');
    }
  }

  private declare(cursor: Cursor, binding: ObjectSymbol['binding']): void {
    do {
      const { text, index } = cursor.expect('name', "a symbol's name");
      const symbol = this.host.scope.symbol(text, index);
      if (symbol.binding !== 'weak') symbol.binding = binding;
      if (cursor.take(':')) this.symbolAttributes(cursor, symbol);
    } while (cursor.take(',') && !cursor.atEnd);
  }

  private symbolAttributes(cursor: Cursor, symbol: ObjectSymbol): void {
    for (; !cursor.atEnd && !cursor.sees(','); cursor.position++) {
      const word = cursor.keyword ?? '';
      if (word === 'function') symbol.type = word;
      else if (word === 'data' || word === 'object') symbol.type = 'object';
      else if (word === 'weak') symbol.binding = word;
      else if (!/^(?:notype|default|internal|hidden|protected|strong)$/.test(word)) {
        // The size is only for tools, and its local labels belong to a label that is yet to come.
        while (!cursor.atEnd && !cursor.sees(',')) cursor.position++;
        return;
      }
    }
  }

  private common(cursor: Cursor): void {
    const { scope, expressions } = this.host;
    const symbol = scope.symbol(cursor.expect('name', "a symbol's name").text);
    const size = Number(expressions.readCritical(cursor, 'the size'));
    const alignment = cursor.take(':') ? Number(expressions.readCritical(cursor, 'the alignment')) : 1;
    if (size < 0) throw new SourceError(`the size cannot be ${size}`);
    checkAlignment(alignment);
    Object.assign(symbol, { common: { size, alignment }, binding: 'global' });
  }

  private setDefault(cursor: Cursor): void {
    if (!/^(?:rel|abs|(?:no)?bnd)$/.test(cursor.keyword ?? '')) throw cursor.unexpected('rel or abs');
    const word = cursor.next().word!.lower;
    if (word === 'rel' || word === 'abs') this.host.scope.relative = word === 'rel';
  }

  private cpu(cursor: Cursor): void {
    const name = cursor
      .rest()
      .map(({ text }) => text)
      .join('');
    const match = CPU.exec(name);
    if (!match) throw new SourceError(`unknown processor ${quote(name)}`);
    this.host.scope.hasNearConditions = match[1] === undefined;
  }

  private float(cursor: Cursor): void {
    const word = cursor.keyword;
    if (word === 'near' || word === 'up' || word === 'down' || word === 'zero') this.host.scope.rounding = word;
    else if (word === 'default') this.host.scope.rounding = 'near';
    else if (word !== 'nodaz') throw cursor.unexpected('near, up, down, zero, nodaz or default');
    cursor.position++;
  }
}
