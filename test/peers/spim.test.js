import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { call, show } from '../mips/simulator/support.js';

const BANNER_LINES = 5;
const NEWLINE = `li $a0, 10; ${call(11)}`;

const NUMBERS = Array.from({ length: 150 }, (_, index) => `${Math.sin(index).toFixed(index % 17)}e${index - 75}\n`);

it.each([
  [
    'numbers that are read and printed',
    `li $s0, ${NUMBERS.length}
     next: ${call(7)}; mov.d $f12, $f0; ${call(3)}; ${NEWLINE}; cvt.s.d $f12, $f12; ${call(2)}; ${NEWLINE}
     addi $s0, $s0, -1; bnez $s0, next`,
    [],
    NUMBERS.join(''),
  ],
  ['integers that are badly written', `${call(5)}; ${show('$v0')}\n`.repeat(5), [], ' +7x\n0x10\n\n99999999999\n'],
  [
    'exceptions',
    `li $t0, 0x7fffffff; add $t1, $t0, $t0; lw $t1, 1($sp); sw $t1, 2($sp); lb $t1, 1000($t0); div $t1, $t0, $0
     teq $0, $0; ${show('$t1')}`,
    [],
  ],
  [
    'jumps in delay slots',
    `li $s0, 1; beqz $s0, two; j one; addi $s0, $s0, 2; one: bnez $s0, two; j three; two: addi $s0, $s0, 0
     ${show('$s0')}; three:`,
    ['-delayed_branches'],
  ],
])('hotblock spim prints what SPIM does for %s', (_, code, flags, input = '') => {
  const { folder: cwd, hotblock } = workspace({
    'a.s': `main: ${code}\nli $a0, 3; ${call(17)}\n`.replaceAll(';', '\n'),
  });
  const args = [...flags, '-file', 'a.s'];
  const outcome = ({ status, stdout }) => ({ status, lines: stdout.split('\n').slice(BANNER_LINES) });
  const expected = outcome(spawnSync('spim', args, { cwd, input, encoding: 'utf8' }));
  expect(expected.status).toBe(3);
  expect(outcome(hotblock(['spim', ...args], { input }))).toEqual(expected);
});
