// A short program for each guest, and what it must give in every runtime.

import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { createMachine } from '../../../src/index.js';
import { linuxExecutable } from '../../support/mips-elf.js';
import { code } from '../../x86/support/bytes.js';

const example = (name) => readFileSync(new URL(`../../../examples/${name}`, import.meta.url), 'utf8');

const MIPS_LINUX = `
  li $t0, 1000
  loop: addu $a0, $a0, $t0; addiu $t0, $t0, -1; bnez $t0, loop; nop
  li $v0, 4001; syscall`;

/** Calls a function 1,000 times, which adds ecx to each lane of xmm0, and exits with the first lane. */
const X86_VECTORS = [
  ...code`b9 e8 03 00 00 e8 0f 00 00 00 ff c9 75 f7`,
  ...code`66 0f 7e c7 b8 3c 00 00 00 0f 05`,
  ...code`66 0f 6e c9 66 0f 70 c9 00 66 0f fe c1 c3`,
];

export const PROGRAMS = Object.fromEntries(
  Object.entries({
    'MIPS source': { guest: 'mips', source: example('mips/factorial.s'), stdin: '10\n' },
    'a MIPS executable': { guest: 'mips', image: [...linuxExecutable(MIPS_LINUX)] },
    'x86 vectors': { guest: 'x86', image: X86_VECTORS },
    'AssEmbly with an import': {
      guest: 'assembly',
      source: example('assembly/primes.asm'),
      files: { 'print.asm': example('assembly/print.asm') },
    },
    LRVM: { guest: 'lrvm', source: example('lrvm/hello.lasm') },
    'FCSC big numbers': { guest: 'fcsc', source: `MOV RB, #30\n${example('fcsc/factorial.asm')}` },
  }).map(([name, program]) => [name, { ...program, engine: 'jit', seed: 1 }]),
);

/** Holds what `runProgram` gave in another runtime to what the interpreter gives in this one. */
export async function expectTranslatedRun(outcome, { image, ...program }) {
  const machine = await createMachine({ ...program, image: image && Uint8Array.from(image), engine: 'interpreter' });
  const result = await machine.run();
  const registers = machine.registerNames.map((name) => `${name}=${machine.getRegister(name)}`);

  expect(outcome).toMatchObject({ ...result, status: 'exited', stdout: machine.stdout, registers });
  // LRVM's greeting is mostly accesses to its display, which the interpreter makes.
  expect(outcome.translatedShare).toBeGreaterThan(program.guest === 'lrvm' ? 0 : 0.5);
  machine.dispose();
}

/** For what `countUntilTranslated` gave. The loop has two instructions, and a few come before it. */
export function expectCounted({ ending, count, instructions, translatedInstructions }) {
  expect(ending).toBe('AbortError');
  expect(translatedInstructions).toBeGreaterThan(1e6);
  expect((Math.floor(instructions / 2) - count) % 2 ** 32).toSatisfy((extra) => extra >= 0 && extra < 10);
}
