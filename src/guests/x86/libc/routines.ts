// The library's definitions as machine code that can be put anywhere. They are plain data, so a build can keep them.
import { bytesOfHex, hexBytes } from '../../../os/bytes.js';
import type { Sum } from '../assembler/core/expression.js';
import type { FieldUse } from '../assembler/core/fixups.js';
import {
  add,
  type AssemblyContext,
  type ObjectFile,
  type ObjectSymbol,
  type Section,
} from '../assembler/core/index.js';
import { assemble } from '../assembler/gas/index.js';

export const LIBRARY_FILE = 'C library';

/** The target is a symbol, or one of the routine's own parts by its section's name. */
type Reference = [offset: number, size: number, target: string, addend: number, use?: PackedUse];

/** A `FieldUse` in few characters. */
type PackedUse = [relativeTo: number, signed: number, branch: number];

interface Part {
  section: string;
  alignment: number;
  /** In hexadecimal, or for `.bss` a number of zeros. */
  contents: string | number;
  references: Reference[];
}

/** A function or variable, which starts its first part, and then its constants. */
export type Routine = Part[];

function partOf(section: Section): Part {
  const references = section.fixups.map(({ fragment, offset, size, expression, use }): Reference => {
    const { terms, offset: addend } = expression as Sum;
    const [{ base }] = terms;
    const [target, start] = base.kind === 'fragment' ? [base.section.name, base.end] : [(base as ObjectSymbol).name, 0];
    const reference: Reference = [fragment.end + offset, size, target, start + Number(addend)];
    if (use) reference.push([use.relativeTo, Number(use.signed), Number(use.branch)]);
    return reference;
  });
  return {
    section: section.name,
    alignment: section.alignment ?? 1,
    contents: section.nobits ? section.length : hexBytes(section.bytes, ''),
    references,
  };
}

export function assembleRoutine(text: string, bits: 32 | 64): Routine {
  const context = { bits, format: 'elf', machine: 'linux', memoryLimit: Infinity } as AssemblyContext;
  const { sections } = assemble({ name: LIBRARY_FILE, text }, context);
  return [...sections.values()].filter(({ length }) => length > 0).map(partOf);
}

export function namesUsedBy(routine: Routine): string[] {
  return routine.flatMap(({ references }) => references.map(([, , target]) => target));
}

function unpack([relativeTo, signed, branch]: PackedUse, bits: FieldUse['bits']): FieldUse {
  return { relativeTo, signed: signed === 1, branch: branch === 1, bits };
}

export function placeRoutine(object: ObjectFile, name: string, routine: Routine): void {
  const starts = routine.map(({ section, alignment, contents }) => {
    object.section = object.sectionNamed(section);
    if (alignment > 1) object.align(alignment);
    const start = object.here();
    if (typeof contents === 'number') object.fill(BigInt(contents));
    else object.bytes(bytesOfHex(contents));
    return start;
  });
  object.define(object.symbol(name), starts[0]);
  routine.forEach(({ references }, index) => {
    const { fragment, offset: start } = starts[index];
    for (const [offset, size, target, addend, packed] of references) {
      const use = packed && unpack(packed, object.bits);
      const base = starts[routine.findIndex(({ section }) => section === target)] ?? object.symbol(target);
      const expression = add(base, BigInt(addend));
      fragment.section.fixups.push({ fragment, offset: start + offset, size, expression, place: object.place, use });
    }
  });
}
