import { SourceError, type Diagnostics } from '../../../../asm/diagnostics.js';
import { didYouMean } from '../../../../asm/nearest-name.js';
import { describeOrigin } from '../../../../asm/origin.js';
import { alreadyDefined } from '../../../../asm/wording.js';
import { alignUp } from '../../../../os/alignment.js';
import type { ObjectFile } from '../core/object-file.js';
import { notDefined } from '../core/refusals.js';
import { Section } from '../core/section.js';
import type { ObjectSymbol } from '../core/symbols.js';

/** The names that the files of a program share. */
export class GlobalSymbols {
  readonly objects: ObjectFile[] = [];
  private readonly definitions = new Map<string, ObjectSymbol>();

  constructor(private readonly diagnostics: Diagnostics) {}

  add(object: ObjectFile): void {
    this.objects.push(object);
    for (const symbol of object.symbols.values()) {
      if (symbol.value !== undefined && symbol.binding !== 'local') this.share(symbol);
    }
  }

  /** An entry point need not be declared global, if only one file has the name. */
  findEntry(name: string): ObjectSymbol | undefined {
    if (!this.definitions.has(name)) {
      const defined = this.privateDefinitions(name);
      if (defined.length === 1) this.share(defined[0]);
    }
    return this.definitions.get(name);
  }

  /** Those that some file needs and none defines. */
  missingNames(): string[] {
    const names = new Set<string>();
    const commons = new Set<string>();
    for (const { name, wanted, common, binding } of this.undefinedSymbols()) {
      if (common) commons.add(name);
      else if (wanted && binding !== 'weak' && !this.definitions.has(name)) names.add(name);
    }
    return [...names].filter((name) => !commons.has(name));
  }

  /** A last part of `.bss`, with room for the largest request of each name. */
  allocateCommons(): Section[] {
    const requests = new Map<string, { symbol: ObjectSymbol; size: number; alignment: number }>();
    for (const symbol of this.undefinedSymbols()) {
      const { name, common } = symbol;
      if (!common || (this.definitions.has(name) && this.definitions.get(name)!.binding !== 'weak')) continue;
      const request = requests.get(name) ?? { symbol, size: 0, alignment: 1 };
      request.size = Math.max(request.size, common.size);
      request.alignment = Math.max(request.alignment, common.alignment);
      requests.set(name, request);
    }
    let bss: Section | undefined;
    for (const [name, { symbol, size, alignment }] of requests) {
      bss ??= new Section('.bss', symbol.mentionedAt);
      bss.alignAtLeast(alignment);
      bss.length = alignUp(bss.length, alignment);
      Object.assign(symbol, { value: bss.here(), definedAt: symbol.mentionedAt, binding: 'global' });
      bss.length += size;
      this.definitions.set(name, symbol);
    }
    return bss ? [bss] : [];
  }

  /** Ties each use to its definition. `provided` are the linker's own, and `others`, the library's names, are only for advice. */
  resolve(provided: ReadonlyMap<string, number>, others: Iterable<string>): void {
    const library = [...others];
    for (const object of this.objects) {
      for (const symbol of object.symbols.values()) {
        const { name, value, binding } = symbol;
        if (value !== undefined && binding !== 'weak') continue;
        symbol.linkedTo = this.definitions.get(name)?.value;
        if (symbol.linkedTo !== undefined) continue;
        if (provided.has(name) || binding === 'weak') symbol.linkedTo = BigInt(provided.get(name) ?? 0);
        else if (symbol.wanted) this.reportMissing(symbol, object, library);
      }
    }
  }

  private share(symbol: ObjectSymbol): void {
    const other = this.definitions.get(symbol.name);
    if (other === undefined || (other.binding === 'weak' && symbol.binding !== 'weak')) {
      this.definitions.set(symbol.name, symbol);
    } else if (symbol.binding !== 'weak') {
      const { message } = alreadyDefined(symbol.name, other.definedAt!.origin);
      const { origin, index } = symbol.definedAt!;
      this.diagnostics.report(new SourceError(message, undefined, 'link-error'), origin, index);
    }
  }

  private *undefinedSymbols(): Iterable<ObjectSymbol> {
    for (const { symbols } of this.objects)
      for (const symbol of symbols.values()) if (symbol.value === undefined) yield symbol;
  }

  private privateDefinitions(name: string): ObjectSymbol[] {
    return this.objects.flatMap(({ symbols }) => (symbols.get(name)?.value === undefined ? [] : symbols.get(name)!));
  }

  private reportMissing({ name, mentionedAt }: ObjectSymbol, object: ObjectFile, library: string[]): void {
    const hidden = this.privateDefinitions(name).at(0);
    const own = object.allSymbols.filter(({ value }) => value !== undefined).map((symbol) => symbol.name);
    const hint = hidden
      ? `; ${describeOrigin(hidden.definedAt!.origin)} defines it, but does not make it global`
      : didYouMean(name, [...own, ...this.definitions.keys(), ...library]) ||
        (library.length > 0 ? ', and the built-in C library does not have it' : '');
    this.diagnostics.report(notDefined(name, hint), mentionedAt.origin, mentionedAt.index);
  }
}
