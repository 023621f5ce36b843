// `align` and its kin, which NASM provides as standard macros.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { NOP, checkAlignment, compute, subtract } from '../core/index.js';
import type { DirectiveHost } from './directives.js';
import { SmartPadding } from './padding.js';
import type { Cursor } from './tokens.js';

export class Alignment {
  private readonly smartPadding = new SmartPadding();
  private alignsSection = true;

  constructor(private readonly host: DirectiveHost) {}

  align(cursor: Cursor, reserves: boolean): void {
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

  alignMode(cursor: Cursor): void {
    const { text, index } = cursor.expect('name', 'generic, nop, k7, k8 or p6');
    if (!this.smartPadding.choose(text.toLowerCase()))
      throw new SourceError(`unknown alignment mode ${quote(text)}`, index);
    if (!cursor.take(',')) return;
    this.smartPadding.jumpAbove = cursor.takeKeyword('nojmp')
      ? -1
      : Number(this.host.expressions.readCritical(cursor, 'the threshold'));
  }

  sectionAlignment(cursor: Cursor): void {
    if (cursor.keyword === 'on' || cursor.keyword === 'off') this.alignsSection = cursor.next().word!.lower === 'on';
    else this.host.scope.object.section.alignAtLeast(this.readBoundary(cursor));
  }

  private readBoundary(cursor: Cursor): number {
    const boundary = Number(this.host.expressions.readCritical(cursor, 'the alignment'));
    checkAlignment(boundary);
    return boundary;
  }
}
