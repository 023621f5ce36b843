import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENCODINGS } from '../../src/guests/mips/assembler/encodings.js';
import { disassembleMips } from '../../src/guests/mips/disassembler.js';
import { instancesOf } from '../mips/assembler/instances.js';
import { assemble, wordsOf } from '../mips/assembler/support.js';
import { suiteFolder } from '../support/folders.js';

const folder = suiteFolder();

const TEXT = 0x00400000;
const run = (command, ...args) => execFileSync(command, args, { cwd: folder, stdio: 'pipe' });

/** Assembles with GNU as, and links at TEXT into the file `program`. */
function buildWithGnu(source, bigEndian = false) {
  const order = bigEndian ? '-EB' : '-EL';
  writeFileSync(join(folder, 'program.s'), `.set noreorder\n.set noat\n.globl __start\n__start:\n${source}\n`);
  writeFileSync(join(folder, 'program.ld'), `SECTIONS { .text ${TEXT} : { *(.text) } /DISCARD/ : { *(*) } }`);
  run(
    'mipsel-linux-gnu-as',
    order,
    '-mips32r2',
    '-mfp64',
    '-mno-fix-loongson3-llsc',
    '--no-warn',
    '-o',
    'program.o',
    'program.s',
  );
  run('mipsel-linux-gnu-ld', order, '-T', 'program.ld', '-o', 'program', 'program.o');
}

describe('the table of encodings', () => {
  // Older than release 2, so GNU refuses them there.
  const OBSOLETE = ['rfe', 'cfc0', 'ctc0'];

  /** Where GNU spells an instruction otherwise. */
  const inGnuSyntax = (text) =>
    text
      .replace(/^(divu?) /, '$1 $zero, ')
      .replace(/^(c\.\S+|bc1\w+) (\d),/, '$1 $fcc$2,')
      .replace(/^(bc2\w+) (\d),/, '$1 $cc$2,')
      .replace(/^mov[ft]\S* \S+ \S+$/, '$&, 0')
      .replace(/^(mov[ft]\S* .*), (\d)$/, '$1, $fcc$2');

  /** GNU refuses a link into a register that the instruction reads. */
  const isUnpredictable = (text) => /^(jalr\S* (\$\w+), \2|jalr\S* \$ra|b..zall? \$ra,.*)$/.test(text);

  it('agrees with GNU as on every row', () => {
    const rows = ENCODINGS.filter(({ mnemonic }) => !OBSOLETE.includes(mnemonic));
    const words = rows.flatMap((row, seed) => fc.sample(instancesOf(row), { seed, numRuns: 8 }));
    const lines = [];
    for (const word of words) {
      // Targets are kept within the program, which is all that GNU's linker allows.
      const text = disassembleMips(word, TEXT, () => `line${lines.length >> 1}`);
      if (!isUnpredictable(text)) lines.push(`line${lines.length}: ${text}`);
    }

    buildWithGnu(lines.map((line) => line.replace(/(?<=: ).*/, inGnuSyntax)).join('\n'));
    run('mipsel-linux-gnu-objcopy', '-O', 'binary', 'program', 'program.bin');
    const gnu = readFileSync(join(folder, 'program.bin'));

    const ours = wordsOf(assemble(lines.join('\n')));
    expect(ours).toHaveLength(lines.length);
    expect(lines.filter((_, i) => ours[i] !== gnu.readUint32LE(4 * i))).toEqual([]);
  });
});

describe('pseudo-instructions with delayed branches, on QEMU', () => {
  const VALUES = [0, 1, 5, -1, -7, 32767, 32768, -32768, 65535, 0x10000, 0x7fffffff, -0x80000000];
  const fits = (value) => (value === (value | 0) ? value : undefined);
  const unsigned = (operation) => (a, b) => operation(a >>> 0, b >>> 0);
  const divisible = (operation) => (a, b) => (b === 0 || (a === -0x80000000 && b === -1) ? undefined : operation(a, b));
  const ORDERS = { gt: (a, b) => a > b, ge: (a, b) => a >= b, lt: (a, b) => a < b, le: (a, b) => a <= b };
  const CONDITIONS = { eq: (a, b) => a === b, ne: (a, b) => a !== b, ...ORDERS };
  for (const [name, holds] of Object.entries(ORDERS)) CONDITIONS[`${name}u`] = unsigned(holds);

  /** Undefined where the instruction would trap. */
  const OPERATIONS = {
    addu: (a, b) => a + b,
    subu: (a, b) => a - b,
    nor: (a, b) => ~(a | b),
    xor: (a, b) => a ^ b,
    mulu: Math.imul,
    mulo: (a, b) => fits(a * b),
    mulou: unsigned((a, b) => (a * b < 2 ** 32 ? a * b : undefined)),
    div: divisible((a, b) => a / b),
    rem: divisible((a, b) => a % b),
    divu: divisible(unsigned((a, b) => a / b)),
    remu: divisible(unsigned((a, b) => a % b)),
  };
  for (const [name, holds] of Object.entries(CONDITIONS)) OPERATIONS[`s${name}`] = holds;

  /** Pieces of code, each with what it must leave in $t0. */
  function cases(bigEndian) {
    const all = [];
    for (const a of VALUES) {
      if (a !== -0x80000000) all.push([`li $t0, ${a}; abs $t0, $t0`, Math.abs(a)]);
      for (const b of VALUES) {
        const setUp = `li $t0, ${a}; li $t1, ${b}`;
        all.push(
          [`${setUp}; rol $t0, $t0, $t1`, (a << b) | (a >>> -b)],
          [`${setUp}; ror $t0, $t0, ${b & 31}`, (a >>> b) | (a << -b)],
        );
        for (const last of ['$t1', b]) {
          for (const [name, operation] of Object.entries(OPERATIONS)) {
            if (operation(a, b) !== undefined) all.push([`${setUp}; ${name} $t0, $t0, ${last}`, operation(a, b)]);
          }
          for (const [name, holds] of Object.entries(CONDITIONS)) {
            const label = `taken${all.length}`;
            all.push([`${setUp}; b${name} $t0, ${last}, ${label}; li $t0, 1; li $t0, 0; ${label}:`, holds(a, b)]);
          }
        }
      }
    }
    const word = 'li $t1, 0x8192a3b4; usw $t1, -15($sp); move $t0, $sp';
    all.push(
      [`${word}; ulw $t0, -15($t0)`, 0x8192a3b4],
      [`${word}; ulh $t0, -15($t0)`, bigEndian ? 0xffff8192 : 0xffffa3b4],
      [`${word}; ulhu $t0, -15($sp)`, bigEndian ? 0x8192 : 0xa3b4],
      [`${word}; ush $t1, -7($sp); ulhu $t0, -7($sp); xor $t0, $t0, $t1`, 0x81920000],
      [`${word}; sd $t0, -8($sp); li $t1, 0; ld $t0, -8($t0); move $t0, $t1`, 0x8192a3b4],
    );
    return all;
  }

  it.each([
    ['spim', false],
    ['spim', true],
    ['mars', false],
  ])('give their proper results in the %s dialect (big-endian: %s)', (dialect, bigEndian) => {
    const all = cases(bigEndian);
    const size = 4 * all.length;
    const source = [
      `subu $sp, $sp, ${size}; move $s0, $sp`,
      ...all.map(([code]) => `${code}; sw $t0, ($s0); addiu $s0, $s0, 4`),
      `li $a0, 1; move $a1, $sp; li $a2, ${size}; li $v0, 4004; syscall; li $a0, 0; li $v0, 4001; syscall`,
    ].join('\n');
    writeFileSync(
      join(folder, 'code.bin'),
      assemble(source, { dialect, bigEndian, delayedBranches: true }).segments[0].bytes,
    );
    buildWithGnu('.incbin "code.bin"', bigEndian);

    const output = run(bigEndian ? 'qemu-mips' : 'qemu-mipsel', '-cpu', '34Kf', 'program');
    const result = (i) => (bigEndian ? output.readInt32BE(4 * i) : output.readInt32LE(4 * i));
    expect(all.filter(([, expected], i) => result(i) !== (expected | 0))).toEqual([]);
  });
});
