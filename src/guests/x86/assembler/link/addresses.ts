// The values of expressions, and of the fields that hold them, once every section has its address.
import { SourceError, type Diagnostics } from '../../../../asm/diagnostics.js';
import { describeCut, fits, writeInteger } from '../core/bytes.js';
import { wrap, type Base, type Expression, type Operation } from '../core/expression.js';
import { relativeField, type Fixup } from '../core/fixups.js';
import { MAX_EVALUATION_DEPTH } from '../core/limits.js';
import type { Section } from '../core/section.js';
import type { ObjectSymbol } from '../core/symbols.js';

export class Addresses {
  private readonly known = new Map<ObjectSymbol, bigint>();

  /** `isExact`: an address that does not fit its field is refused, as by ld, rather than cut, as in NASM's flat output. */
  constructor(private readonly isExact: boolean) {}

  valueOf(expression: Expression | Base, depth = 0): bigint {
    if (typeof expression === 'bigint') return expression;
    if (depth > MAX_EVALUATION_DEPTH) throw new SourceError('this value is defined in terms of itself, across files');
    switch (expression.kind) {
      case 'fragment':
        return BigInt(expression.section.address + expression.end);
      case 'location':
        return BigInt(expression.fragment.section.address + expression.fragment.end + expression.offset);
      case 'load-address':
        return BigInt(expression.section.loadAddress);
      case 'symbol':
        return this.valueOfSymbol(expression, depth + 1);
      case 'operation':
        return wrap(this.apply(expression, depth + 1));
      case 'sum': {
        let total = expression.offset;
        for (const { base, factor } of expression.terms) total += factor * this.valueOf(base, depth + 1);
        return wrap(total);
      }
    }
  }

  relocate(section: Section, diagnostics: Diagnostics): void {
    for (const fixup of section.fixups) {
      const { origin, index } = fixup.place;
      try {
        const at = fixup.fragment.end + fixup.offset;
        const value = this.fieldOf(fixup, section.address + at);
        if (!fits(value, fixup.size)) diagnostics.warn(describeCut(value, fixup.size), origin, index);
        writeInteger(section.bytes, at, fixup.size, value);
      } catch (error) {
        diagnostics.report(error, origin, index);
      }
    }
  }

  private fieldOf(fixup: Fixup, address: number): bigint {
    const { use, size } = fixup;
    const value = this.valueOf(fixup.expression);
    if (use?.relativeTo) return BigInt.asIntN(8 * size, relativeField(value, address + use.relativeTo, fixup));
    const mustBeSigned = use?.signed && use.bits === 64;
    if (!this.isExact || (mustBeSigned ? BigInt.asIntN(8 * size, value) === value : fits(value, size))) return value;
    const shown = `0x${BigInt.asUintN(64, value).toString(16)}`;
    throw new SourceError(`the address ${shown} does not fit in ${8 * size} bits`, undefined, 'link-error');
  }

  private valueOfSymbol(symbol: ObjectSymbol, depth: number): bigint {
    let value = this.known.get(symbol);
    if (value === undefined)
      this.known.set(symbol, (value = this.valueOf(symbol.linkedTo ?? symbol.value ?? 0n, depth)));
    return value;
  }

  private apply({ operator, left, right }: Operation, depth: number): bigint {
    const [a, b] = [this.valueOf(left, depth), this.valueOf(right, depth)];
    if (typeof operator === 'function') return operator(a, b);
    return operator === '+' ? a + b : operator === '-' ? a - b : a * b;
  }
}
