// Directives, with or without their square brackets, and what NASM provides as standard macros.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { add, checkAlignment, compute, subtract } from '../core/index.js';
import type { Expression, ObjectSymbol, Section } from '../core/index.js';
import type { ExpressionReader } from './expressions.js';
import type { Item, ItemEmitter } from './items.js';
import { NOP, SmartPadding } from './padding.js';
import type { Scope } from './scope.js';
import { readSection } from './sections.js';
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
  /** What a `struc` interrupts. */
  private structure: { name: string; start: bigint; section: Section; absolute: Scope['absolute'] } | undefined;
  private readonly instances: { name: string; start: Expression }[] = [];
  private readonly smartPadding = new SmartPadding();
  private alignsSection = true;
  private isBracketed = false;

  private readonly handlers = new Map<string, (cursor: Cursor) => void>(
    Object.entries({
      section: this.section,
      segment: this.section,
      absolute: this.absolute,
      bits: this.bits,
      use16: () => this.setBits(16),
      use32: () => this.setBits(32),
      use64: () => this.setBits(64),
      org: this.origin,
      global: (cursor: Cursor) => this.declare(cursor, 'global'),
      extern: (cursor: Cursor) => this.declare(cursor, 'global'),
      required: (cursor: Cursor) => this.declare(cursor, 'global'),
      static: (cursor: Cursor) => this.declare(cursor, 'local'),
      common: this.common,
      default: this.setDefault,
      cpu: this.cpu,
      float: this.float,
      align: (cursor: Cursor) => this.align(cursor, false),
      alignb: (cursor: Cursor) => this.align(cursor, true),
      sectalign: this.sectionAlignment,
      struc: this.beginStructure,
      endstruc: this.endStructure,
      istruc: this.beginInstance,
      at: this.field,
      iend: this.endInstance,
    }),
  );

  constructor(private readonly host: DirectiveHost) {}

  has(name: string): boolean {
    return this.handlers.has(name) || (name === 'alignmode' && this.host.isUsing('smartalign'));
  }

  /** The cursor is at the directive's name. */
  run(cursor: Cursor, isBracketed: boolean): void {
    const { text, word, index } = cursor.expect('name', 'a directive');
    this.isBracketed = isBracketed;
    // These only shape NASM's listings, maps and warnings.
    if (isBracketed && /^(?:warning|list|map|debug|pragma|osabi)$/.test(word!.lower)) return;
    if (!this.has(word!.lower)) throw new SourceError(`unknown directive ${quote(text)}`, index);
    (this.handlers.get(word!.lower) ?? this.alignMode).call(this, cursor);
    cursor.expectEnd();
  }

  /** At the end of the source. */
  checkClosed(): void {
    if (this.structure) this.host.scope.object.warn(`the struc ${quote(this.structure.name)} has no endstruc`);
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

  private readBoundary(cursor: Cursor): number {
    const boundary = Number(this.host.expressions.readCritical(cursor, 'the alignment'));
    checkAlignment(boundary);
    return boundary;
  }

  private align(cursor: Cursor, reserves: boolean): void {
    const { scope, emitter } = this.host;
    const { object, absolute } = scope;
    const boundary = this.readBoundary(cursor);
    const items = cursor.take(',') && !cursor.atEnd ? this.host.readItems(cursor) : undefined;
    const missing = compute((offset) => -offset & BigInt(boundary - 1), subtract(scope.here(), scope.sectionStart()));
    if (absolute)
      return emitter.emit({ kind: 'repeat', count: missing, items: items ?? [{ kind: 'space', size: 1n }] });

    const { section } = object;
    const { alignment } = section;
    const pattern = items && emitter.patternOf(items);
    if (items && pattern?.length !== 1) {
      section.alignAtLeast(boundary);
      emitter.emit({ kind: 'repeat', count: missing, items });
    } else if (pattern || reserves) object.align(boundary, pattern?.[0] ?? 0);
    else object.align(boundary, this.host.isUsing('smartalign') ? this.smartPadding.forMode(object.bits) : NOP);
    if (!this.alignsSection) section.alignment = alignment;
  }

  private alignMode(cursor: Cursor): void {
    const { text, index } = cursor.expect('name', 'generic, nop, k7, k8 or p6');
    if (!this.smartPadding.choose(text.toLowerCase()))
      throw new SourceError(`unknown alignment mode ${quote(text)}`, index);
    if (!cursor.take(',')) return;
    this.smartPadding.jumpAbove = cursor.takeKeyword('nojmp')
      ? -1
      : Number(this.host.expressions.readCritical(cursor, 'the threshold'));
  }

  private sectionAlignment(cursor: Cursor): void {
    if (cursor.keyword === 'on' || cursor.keyword === 'off') this.alignsSection = cursor.next().word!.lower === 'on';
    else this.host.scope.object.section.alignAtLeast(this.readBoundary(cursor));
  }

  private beginStructure(cursor: Cursor): void {
    const { scope, expressions } = this.host;
    const name = cursor.expect('name', "the structure's name");
    const start = cursor.take(',') ? expressions.readCritical(cursor, 'the offset') : 0n;
    if (this.structure) throw new SourceError(`the struc ${quote(this.structure.name)} has not ended yet`);
    this.structure = { name: name.text, start, section: scope.object.section, absolute: scope.absolute };
    scope.absolute = { base: start, offset: 0n };
    scope.defineLabel(name);
  }

  private endStructure(): void {
    const { scope } = this.host;
    if (!this.structure) throw new SourceError('this endstruc has no struc');
    const { name, start, section, absolute } = this.structure;
    const size = subtract(scope.here(), start);
    this.structure = undefined;
    scope.absolute = absolute;
    scope.object.section = section;
    scope.define(`${name}_size`, size);
  }

  private beginInstance(cursor: Cursor): void {
    this.instances.push({ name: cursor.expect('name', "the structure's name").text, start: this.host.scope.here() });
  }

  private field(cursor: Cursor): void {
    const { scope, expressions, emitter } = this.host;
    const instance = this.instances.at(-1);
    if (!instance) throw new SourceError('at belongs between istruc and iend');
    const isLocal = /^\.(?!\.)/.test(cursor.peek().text) && (cursor.peek(1).is(',') || cursor.peek(1).kind === 'end');
    const offset = isLocal ? scope.symbol(instance.name + cursor.next().text) : expressions.read(cursor);
    this.padTo(add(instance.start, subtract(offset, scope.symbol(instance.name))));
    if (cursor.take(',') && !cursor.atEnd) for (const item of this.host.readItems(cursor)) emitter.emit(item);
  }

  private endInstance(): void {
    const instance = this.instances.pop();
    if (!instance) throw new SourceError('this iend has no istruc');
    this.padTo(add(instance.start, this.host.scope.symbol(`${instance.name}_size`)));
  }

  private padTo(target: Expression): void {
    const { scope } = this.host;
    const overrun = (count: bigint): string =>
      `the data before this runs ${-count} bytes past it; fields go in their order`;
    scope.object.fill(subtract(target, scope.here()), undefined, overrun);
  }
}
