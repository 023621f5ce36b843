// The macros that every source starts with, and the packages of `%use`.
import { numberTokens, stringTokenOfText } from '../literals.js';
import type { Token } from '../tokens.js';
import type { Preprocessor } from './index.js';

/** The release whose behaviour is followed. The date is fixed, so that a source always gives the same bytes. */
const CONSTANTS = {
  ...{ NASM_MAJOR: '2', NASM_MINOR: '16', NASM_SUBMINOR: '1', NASM_PATCHLEVEL: '0' },
  ...{ NASM_VERSION_ID: '0x02100100', NASM_VER: '"2.16.01"', PASS: '2', POSIX_TIME: '0' },
  ...{ DATE: '"1970-01-01"', DATE_NUM: '19700101', TIME: '"00:00:00"', TIME_NUM: '000000' },
  ...{ UTC_DATE: '"1970-01-01"', UTC_DATE_NUM: '19700101', UTC_TIME: '"00:00:00"', UTC_TIME_NUM: '000000' },
};

const LEGACY_REGISTERS = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];

function alternativeRegisters(): [string, string][] {
  return LEGACY_REGISTERS.flatMap((name, n): [string, string][] => {
    const low = n < 4 ? `${name[0]}l` : `${name}l`;
    const names = { '': `r${name}`, d: `e${name}`, w: name, b: low, l: low, ...(n < 4 && { h: `${name[0]}h` }) };
    return [
      ...Object.entries(names).map(([ending, to]): [string, string] => [`r${n}${ending}`, to]),
      [`r${n + 8}l`, `r${n + 8}b`],
    ];
  });
}

const builtIns = (names: string): [string, string][] => names.split(' ').map((name) => [name, `__?${name}?__`]);

/** The single-line macros of each. */
export const PACKAGES = new Map<string, () => [string, string][]>([
  ['altreg', alternativeRegisters],
  ['smartalign', () => []],
  [
    'ifunc',
    () => [
      ...builtIns('ilog2e ilog2w ilog2f ilog2c'),
      ['ilog2', '__?ilog2e?__'],
      ['ilog2fw', '__?ilog2w?__'],
      ['ilog2cw', '__?ilog2c?__'],
    ],
  ],
  [
    'fp',
    () => [
      ...builtIns('NaN QNaN SNaN float8 float16 bfloat16 float32 float64 float80m float80e float128l float128h'),
      ['Inf', '__?Infinity?__'],
    ],
  ],
]);

/** Under its name of today, `__?NAME?__`, and its older one. */
export function defineStandard(
  { defines, lexer }: Preprocessor,
  name: string,
  body: readonly Token[] | (() => Token[]),
): void {
  const [current, older] = [lexer.words.get(`__?${name}?__`), lexer.words.get(`__${name}__`)];
  defines.define(current, body);
  defines.define(older, lexer.tokenise(current.text), false, undefined, current);
}

export function defineStandardMacros(preprocessor: Preprocessor): void {
  const { lexer } = preprocessor;
  const { object } = preprocessor.scope;
  const { format, bits } = object.context;
  const texts = {
    ...CONSTANTS,
    SECT: '[section .text]',
    OUTPUT_FORMAT: format === 'bin' ? format : bits === 64 ? 'elf64' : 'elf32',
  };
  for (const [name, text] of Object.entries(texts)) defineStandard(preprocessor, name, lexer.tokenise(text));

  defineStandard(preprocessor, 'FILE', () => [stringTokenOfText(object.place.origin.file.name, 0)]);
  defineStandard(preprocessor, 'LINE', () => numberTokens(object.place.origin.line, 0));
  defineStandard(preprocessor, 'BITS', () => numberTokens(object.bits, 0));
  defineStandard(preprocessor, 'PTR', () => lexer.tokenise({ 16: 'word', 32: 'dword', 64: 'qword' }[object.bits]));
}
