import { SourceError } from '../../../asm/diagnostics.js';
import { evaluate } from '../../../asm/expression.js';
import type { Origin } from '../../../asm/origin.js';
import type { TokenReader } from '../../../asm/tokens.js';
import type { Assembly } from './assembly.js';
import { doubleBits, singleBits } from './floats.js';
import { stringBytes } from './literals.js';

/** Carries out a directive whose name `reader` has passed. */
export type Directive = (assembly: Assembly, reader: TokenReader, origin: Origin) => void;

/** A size or a count, which is known by now and not negative. */
export function readCount({ parser }: Assembly, reader: TokenReader, what: string): number {
  const { index } = reader.peek();
  const count = parser.constant(reader, true);
  if (count < 0) throw new SourceError(`expected ${what} of 0 or more, but found ${count}`, index);
  return count;
}

/** A directive that takes any number of items, aligned to `size`. Only words may be among instructions. */
function list(size: number, item: Directive, allowedInText = false): Directive {
  return (assembly, reader, origin) => {
    const { layout } = assembly;
    const { code } = layout.current.kind;
    if (code && !allowedInText) {
      throw new SourceError('only instructions and .word belong in a text section; is a .data missing before this?');
    }
    if (layout.aligning || code) layout.align(size);
    while (!reader.atEnd) {
      layout.settleLabels();
      item(assembly, reader, origin);
    }
  };
}

/** Reads the `:count` that may follow a value. */
function readRepeats(assembly: Assembly, reader: TokenReader): number {
  return reader.take(':') ? readCount(assembly, reader, 'a count') : 1;
}

function integers(size: number): Directive {
  const item: Directive = (assembly, reader, origin) => {
    const section = assembly.layout.current;
    const { index } = reader.peek();
    const value = assembly.parser.expression(reader, true);
    const count = readRepeats(assembly, reader);
    if (count === 0 || (value === 0 && count > 1 && !section.kind.code)) return section.skip(size * count);
    const offset = section.claim(size * count, origin);
    const fill = (resolved: number | string): void => {
      if (typeof resolved === 'string') return;
      section.setBits(offset, size, resolved);
      section.repeat(offset, size, count);
    };
    const known = evaluate(value);
    if (typeof known === 'number') fill(known);
    else assembly.linker.defer({ value, origin, index, fill });
  };
  return list(size, item, size === 4);
}

function reals(size: number): Directive {
  return list(size, (assembly, reader, origin) => {
    const section = assembly.layout.current;
    const value = assembly.parser.real(reader);
    const count = readRepeats(assembly, reader);
    if (count === 0 || (Object.is(value, 0) && count > 1)) return section.skip(size * count);
    const offset = section.claim(size * count, origin);
    if (size === 4) {
      section.setBits(offset, 4, singleBits(value));
    } else {
      const { high, low } = doubleBits(value);
      const { bigEndian } = assembly.settings;
      section.setBits(offset, 4, bigEndian ? high : low);
      section.setBits(offset + 4, 4, bigEndian ? low : high);
    }
    section.repeat(offset, size, count);
  });
}

function strings(terminated: boolean): Directive {
  return list(1, ({ layout, settings, diagnostics }, reader, origin) => {
    const { text, index } = reader.expect('string', 'a string in double quotes');
    const { bytes, endedByNull, dropped } = stringBytes(text, settings.mars);
    if (dropped)
      diagnostics.warn('as in SPIM, this string ends at its null; write \\0 to go on after it', origin, index);
    const offset = layout.current.claim(bytes.length + (terminated || endedByNull ? 1 : 0), origin);
    layout.current.bytes.set(bytes, offset);
  });
}

/** The directives whose list may go on over the following lines. */
export const DATA_DIRECTIVES: ReadonlyMap<string, Directive> = new Map([
  ['.word', integers(4)],
  ['.half', integers(2)],
  ['.byte', integers(1)],
  ['.float', reals(4)],
  ['.double', reals(8)],
  ['.asciiz', strings(true)],
  ['.ascii', strings(false)],
  ['.asciz', strings(true)],
  ['.string', strings(true)],
]);
