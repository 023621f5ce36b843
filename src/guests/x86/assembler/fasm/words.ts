// The words that FASM keeps for itself, in lower case.
import { EIP, RIP, findRegister, isMnemonic, type Register } from '../encoder/index.js';

const table = (sizes: Record<string, number>): ReadonlyMap<string, number> => new Map(Object.entries(sizes));

export const SIZES = table({
  byte: 1,
  word: 2,
  dword: 4,
  fword: 6,
  pword: 6,
  qword: 8,
  tbyte: 10,
  tword: 10,
  dqword: 16,
  xword: 16,
  qqword: 32,
  yword: 32,
});
export const DATA = table({ db: 1, dw: 2, du: 2, dd: 4, dp: 6, df: 6, dq: 8, dt: 10, file: 1 });
export const RESERVATIONS = table({ rb: 1, rw: 2, rd: 4, rp: 6, rf: 6, rq: 8, rt: 10 });

export const PREFIXES = new Set('lock rep repe repz repne repnz bnd'.split(' '));

/** Other names for instructions, with the operand size that they give. */
export const ALIASES = new Map<string, [string, number | undefined]>([
  ['pushw', ['push', 2]],
  ['pushd', ['push', 4]],
  ['pushq', ['push', 8]],
  ['popw', ['pop', 2]],
  ['popd', ['pop', 4]],
  ['popq', ['pop', 8]],
  ['setalc', ['salc', undefined]],
]);

export const DIRECTIVES = new Set(
  `align assert break display else end entry err extrn format heap if label load org public repeat section segment stack
  store times use16 use32 use64 virtual while`.split(/\s+/),
);

const OTHERS = new Set(
  'and as at bsf bsr defined definite dup eq eqtype far from in mod near not or plt ptr relativeto rva shl short shr used xor'.split(
    ' ',
  ),
);

export function registerNamed(word: string): Register | undefined {
  return word === 'rip'
    ? RIP
    : word === 'eip'
      ? EIP
      : findRegister(
          word === 'st' ? 'st0' : word[0] === 'r' && word.endsWith('l') ? word.replace(/^(r\d+)l$/, '$1b') : word,
        );
}

export function isInstruction(word: string): boolean {
  return isMnemonic(word, 'fasm') || PREFIXES.has(word) || ALIASES.has(word);
}

export function isReserved(word: string): boolean {
  if (SIZES.has(word) || DATA.has(word) || RESERVATIONS.has(word) || DIRECTIVES.has(word) || OTHERS.has(word))
    return true;
  return registerNamed(word) !== undefined || isInstruction(word);
}
