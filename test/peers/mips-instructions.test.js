import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { suiteFolder } from '../support/folders.js';
import { PROPERTY_TIMEOUT, propertySettings, start } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';
import * as random from '../support/mips-instructions.js';

const folder = suiteFolder();

const RECORD_WORDS = random.WORKING_REGISTERS.length + 8 + 3;
/** Hotblock keeps FCSR's sticky flags, but not the cause field that tells of the last operation alone. */
const WITHOUT_CAUSE = 0xfffc0fff;

/** Rounding modes, with the inexact flag clear and set: the engines take different paths for the two. */
const control = fc.constantFrom(0, 1, 2, 3, 4, 4, 4, 5, 6, 7);
const division = fc
  .tuple(fc.constantFrom('div', 'divu'), random.register)
  .map(([name, left]) => `ori $t1, $t1, 1; ${name} ${left}, $t1`);
const instruction = fc.oneof(
  random.integerInstruction,
  random.memoryInstruction(true),
  { weight: 4, arbitrary: random.floatInstruction },
  division,
);
const trial = fc.tuple(random.startingState, control, fc.array(instruction, { minLength: 1, maxLength: 2 }));

function programOf(trials) {
  const record = [
    ...random.WORKING_REGISTERS.map((name) => `sw ${name}`),
    ...Array.from({ length: 8 }, (_, index) => `swc1 $f${index}`),
    ...['mfhi $t8; sw $t8', 'mflo $t8; sw $t8', `cfc1 $t8, $31; and $t8, $t8, ${WITHOUT_CAUSE}; sw $t8`],
  ].map((store, index) => `${store}, ${4 * index}($s7)`);
  const size = 4 * RECORD_WORDS * trials.length;
  return `
    .data
    records: .space ${size}
    .align 3
    scratch: .word 0x89abcdef:32
    .text
    la $s7, records; la $s0, scratch+64; move $s1, $s0
    ${trials.map(([state, mode, lines]) => [...state, `li $t8, ${mode}; ctc1 $t8, $31`, ...lines, ...record, `addiu $s7, $s7, ${4 * RECORD_WORDS}`].join('\n')).join('\n')}
    li $a0, 1; la $a1, records; li $a2, ${size + 128}; li $v0, 4004; syscall
    li $a0, 0; li $v0, 4001; syscall`;
}

function recordsOf(bytes, trials, bigEndian) {
  const words = Array.from({ length: bytes.length / 4 }, (_, index) =>
    bytes[bigEndian ? 'readUInt32BE' : 'readUInt32LE'](4 * index).toString(16),
  );
  return [...trials, 'memory'].map(
    (what, index) =>
      `${what}: ${words.slice(index * RECORD_WORDS, what === 'memory' ? undefined : (index + 1) * RECORD_WORDS)}`,
  );
}

describe.each([
  ['qemu-mipsel', false],
  ['qemu-mips', true],
])('random instructions beside %s', (qemu, bigEndian) => {
  it(
    'give the same registers, flags and memory on both engines',
    async () => {
      const { seed, numRuns } = propertySettings(10);
      for (let round = 0; round < numRuns; round++) {
        const trials = fc.sample(trial, { seed: seed + round + 1000 * bigEndian, numRuns: 400 });
        const image = linuxExecutable(programOf(trials), { bigEndian, wideFloats: round % 4 === 1 });
        writeFileSync(join(folder, qemu), image, { mode: 0o755 });
        const expected = recordsOf(spawnSync(qemu, [join(folder, qemu)]).stdout, trials, bigEndian);

        for (const engine of round < 2 ? ['interpreter', 'jit'] : ['interpreter']) {
          const chunks = [];
          const machine = await start({ image, engine, stdout: (bytes) => chunks.push(bytes) });
          expect((await machine.run()).error).toBeUndefined();
          machine.dispose();
          recordsOf(Buffer.concat(chunks), trials, bigEndian).forEach((record, index) =>
            expect(record).toBe(expected[index]),
          );
        }
      }
    },
    PROPERTY_TIMEOUT,
  );
});
