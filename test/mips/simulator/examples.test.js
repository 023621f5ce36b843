import { readFileSync, readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { MARS, simulate } from './support.js';

const FOLDER = new URL('../../../examples/mips/', import.meta.url);

const EXAMPLES = {
  'echo.s': { options: { mappedIo: true }, stdin: 'Hello, 1!\n', stdout: 'HELLO, 1!\n' },
  'factorial.s': { stdin: '10\n', stdout: 'n? 3628800\n' },
  'handler.s': { stdout: 'exception 12 at 0x0040002c\nexception 4 at 0x00400030\nexception 13 at 0x00400034\n' },
  'hello.s': { stdout: 'Hello, world!\n' },
  'macros.asm': { options: MARS, stdout: 'Throws: 3 4 1 3 1 2 6 3 2 6\nMean: 3.1\n' },
  'primes.s': { stdout: '78498 primes below a million\n' },
};

it.each(readdirSync(FOLDER))('the example %s prints what it should, and no warning', async (name) => {
  const { options, stdin, stdout } = EXAMPLES[name];
  const result = await simulate(readFileSync(new URL(name, FOLDER), 'utf8'), options, { stdin, limits: {} });
  expect(result).toMatchObject({ exitCode: 0, stdout, warnings: [] });
});
