// `struc` and `istruc`, which NASM provides as standard macros.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { add, subtract } from '../core/index.js';
import type { Expression, Section } from '../core/index.js';
import type { DirectiveHost } from './directives.js';
import type { Scope } from './scope.js';
import type { Cursor } from './tokens.js';

export class Structures {
  /** What a `struc` interrupts. */
  private structure: { name: string; start: bigint; section: Section; absolute: Scope['absolute'] } | undefined;
  private readonly instances: { name: string; start: Expression }[] = [];

  constructor(private readonly host: DirectiveHost) {}

  /** At the end of the source. */
  checkClosed(): void {
    if (this.structure) this.host.scope.object.warn(`the struc ${quote(this.structure.name)} has no endstruc`);
  }

  beginStructure(cursor: Cursor): void {
    const { scope, expressions } = this.host;
    const name = cursor.expect('name', "the structure's name");
    const start = cursor.take(',') ? expressions.readCritical(cursor, 'the offset') : 0n;
    if (this.structure) throw new SourceError(`the struc ${quote(this.structure.name)} has not ended yet`);
    this.structure = { name: name.text, start, section: scope.object.section, absolute: scope.absolute };
    scope.absolute = { base: start, offset: 0n };
    scope.defineLabel(name);
  }

  endStructure(): void {
    const { scope } = this.host;
    if (!this.structure) throw new SourceError('this endstruc has no struc');
    const { name, start, section, absolute } = this.structure;
    const size = subtract(scope.here(), start);
    this.structure = undefined;
    scope.absolute = absolute;
    scope.object.section = section;
    scope.define(`${name}_size`, size);
  }

  beginInstance(cursor: Cursor): void {
    this.instances.push({ name: cursor.expect('name', "the structure's name").text, start: this.host.scope.here() });
  }

  field(cursor: Cursor): void {
    const { scope, expressions, emitter } = this.host;
    const instance = this.instances.at(-1);
    if (!instance) throw new SourceError('at belongs between istruc and iend');
    const isLocal = /^\.(?!\.)/.test(cursor.peek().text) && (cursor.peek(1).is(',') || cursor.peek(1).kind === 'end');
    const offset = isLocal ? scope.symbol(instance.name + cursor.next().text) : expressions.read(cursor);
    this.padTo(add(instance.start, subtract(offset, scope.symbol(instance.name))));
    if (cursor.take(',') && !cursor.atEnd) for (const item of this.host.readItems(cursor)) emitter.emit(item);
  }

  endInstance(): void {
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
