// The end of one file's assembly: what can be checked and filled in without the other files.
import { didYouMean } from '../../../../asm/nearest-name.js';
import { registerNames } from '../encoder/registers.js';
import { describeCut, fits, writeInteger } from './bytes.js';
import { relativeField, type Fixup } from './fixups.js';
import { isWeak } from './jumps.js';
import type { ObjectFile } from './object-file.js';
import { notDefined, notRelocatable } from './refusals.js';
import type { Section } from './section.js';
import type { ObjectSymbol, Place } from './symbols.js';

function attempt(object: ObjectFile, place: Place, step: () => void): void {
  try {
    step();
  } catch (error) {
    object.report(error, place);
  }
}

export function reportUndefined(object: ObjectFile): void {
  for (const symbol of object.allSymbols) {
    if (symbol.value !== undefined || symbol.binding !== 'local' || symbol.common) continue;
    if (object.dialect.undefinedIsExternal && object.symbols.get(symbol.name) === symbol) continue;
    reportMissing(object, symbol);
  }
}

function reportMissing(object: ObjectFile, symbol: ObjectSymbol): void {
  const defined = object.allSymbols.filter(({ value, binding }) => value !== undefined || binding !== 'local');
  const hint = didYouMean(symbol.name, [...registerNames(), ...defined.map(({ name }) => name)]);
  object.report(notDefined(symbol.name, hint), symbol.mentionedAt);
}

export function finishSections(object: ObjectFile): void {
  for (const symbol of object.allSymbols) {
    const { value, definedAt } = symbol;
    if (typeof value !== 'object' || value.kind === 'location') continue;
    attempt(object, definedAt!, () => (symbol.value = object.evaluator.reduce(symbol)));
  }
  for (const section of object.sections.values()) {
    for (const { error, place, size } of section.fragments) {
      if (error) object.report(error, place);
      attempt(object, place, () => {
        object.budget.reserve(size);
        if (!section.nobits) object.budget.store(size);
      });
    }
    if (!section.nobits) joinBytes(object, section);
    section.length = section.offset;
    const fixups = section.fixups.splice(0);
    if (section.nobits) continue;
    for (const fixup of fixups) {
      try {
        if (!fillIn(object, section, fixup)) section.fixups.push(fixup);
      } catch (error) {
        object.report(error, fixup.place);
      }
    }
  }
}

function joinBytes(object: ObjectFile, section: Section): void {
  const { fragments, length } = section;
  const fixed = section.bytes;
  const bytes = new Uint8Array(section.offset);
  fragments.forEach((fragment, index) => {
    const warning = fragment.error ? undefined : fragment.write(bytes);
    if (warning) object.warn(warning, fragment.place);
    const next = index + 1 < fragments.length ? fragments[index + 1].position : length;
    if (next > fragment.position) bytes.set(fixed.subarray(fragment.position, next), fragment.end);
  });
  section.bytes = bytes;
}

/** Returns false if the field must wait for the linker. */
function fillIn(object: ObjectFile, section: Section, fixup: Fixup): boolean {
  const { evaluator } = object;
  const { size, use, expression } = fixup;
  const sum = evaluator.reduce(expression);
  const { number, state, section: home } = evaluator.estimate(sum);
  const at = fixup.fragment.end + fixup.offset;
  if (isWeak(expression)) return false;
  if (use?.relativeTo) {
    if (home === section) writeInteger(section.bytes, at, size, relativeField(number, at + use.relativeTo, fixup));
    if (home === section) return true;
  } else if (state === 'constant') {
    if (!fits(number, size)) object.warn(describeCut(number, size), fixup.place);
    writeInteger(section.bytes, at, size, number);
    return true;
  }
  if (home === undefined) {
    // An object file can hold one address, and can subtract the field's own.
    const factors = evaluator.factorsOf(sum);
    if (factors.get(section) === -1n) factors.delete(section);
    for (const [base, factor] of factors) {
      // No other file can supply a name that is subtracted or scaled, so it is most likely misspelt.
      if (!('kind' in base) || base.kind !== 'symbol' || base.binding !== 'local' || factor === 1n) continue;
      reportMissing(object, base);
      return true;
    }
    if (factors.size > 1 || [...factors.values()].some((factor) => factor !== 1n)) {
      throw notRelocatable();
    }
  }
  fixup.expression = sum;
  return false;
}
