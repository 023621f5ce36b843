// A batch runs a recurring program on the code that its earlier runs decoded and translated.

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings, registersOf, run, start } from '../support/machines.js';
import { DATA, randomProgram } from '../support/mips-programs.js';

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), 'utf8');
const PRINT_AND_EXIT = 'li $v0, 1; syscall; li $v0, 10; syscall';

describe.each(ENGINES)('a program that is run again on %s', (engine) => {
  const again = (options) => run({ engine, reuse: engine, ...options });

  it('starts from its own code, though the last run overwrote it', async () => {
    const source = `
      main:  li $v0, 5; syscall
             beqz $v0, start
             lw $t0, add7; sw $t0, body
      start: li $a0, 0; li $t1, 100
      body:  addi $a0, $a0, 1
             addi $t1, $t1, -1; bnez $t1, body
             ${PRINT_AND_EXIT}
      add7:  addi $a0, $a0, 7`;
    const outputs = [];
    for (const stdin of '0110100') outputs.push((await again({ source, stdin })).stdout);

    expect(outputs).toEqual(['100', '700', '700', '100', '700', '100', '100']);
  });

  it('sees what the embedder writes over code that it kept', async () => {
    const source = `main: li $a0, 1; ${PRINT_AND_EXIT}`;
    await again({ source });
    const machine = await start({ engine, reuse: engine, source });
    machine.writeMemory(0x400024, Uint8Array.of(2));
    await machine.run();
    machine.dispose();

    expect([machine.stdout, (await again({ source })).stdout]).toEqual(['2', '1']);
  });

  it('is assembled anew when a file that it includes has changed', async () => {
    const source = `main:\n.include "value.s"\n${PRINT_AND_EXIT}`;
    const outputs = [];
    for (const value of [1, 2, 2, 1])
      outputs.push((await again({ source, files: { 'value.s': `li $a0, ${value}` } })).stdout);

    expect(outputs).toEqual(['1', '2', '2', '1']);
  });

  it.each([
    ['mips', 'mips/handler.s'],
    ['assembly', 'assembly/hello.asm'],
    ['lrvm', 'lrvm/kernel.lasm'],
  ])('gives on %s what a fresh machine does', async (guest, name) => {
    const options = { guest, source: example(name), seed: 1 };
    const expected = { ...(await run({ ...options, engine: 'interpreter' })), statistics: expect.anything() };

    for (let times = 0; times < 3; times++) expect(await again(options)).toEqual(expected);
  });
});

it('translates a program once, when its short runs together have made it hot', async () => {
  const source = `main: li $a0, 0; li $t1, 20000; loop: addi $a0, $a0, 3; addi $t1, $t1, -1; bnez $t1, loop; ${PRINT_AND_EXIT}`;
  const results = [];
  for (let times = 0; times < 10; times++) results.push(await run({ source, reuse: 'hot', eagerness: 100_000 }));

  expect(results.map(({ stdout }) => stdout)).toEqual(Array(10).fill('60000'));
  expect(results[0].statistics.translatedInstructions).toBe(0);
  expect(results[9].statistics.translatedInstructions).toBeGreaterThan(59_000);
  expect(results[9].statistics.regionsCompiled).toBe(1);
});

it(
  'gives random programs the same state as fresh machines, whatever the runs before did',
  async () => {
    const observe = async (options, instructions) => {
      const machine = await start({ ...options, seed: 1, limits: { instructions } });
      const outcome = [await machine.run(), registersOf(machine), machine.stdout];
      const memory = [machine.readMemory(DATA.address, DATA.length), machine.readMemory(0x400000, 4096)];
      machine.dispose();
      return [...outcome, Buffer.concat(memory).toString('hex')];
    };
    const limits = fc.array(fc.integer({ min: 1, max: 4000 }), { minLength: 4, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(
        fc.record({ source: randomProgram({ linux: false }) }),
        limits,
        fc.constantFrom(...ENGINES),
        async (program, counts, engine) => {
          for (const count of counts) {
            const expected = await observe({ ...program, engine: 'interpreter' }, count);
            expect(await observe({ ...program, engine, reuse: engine }, count)).toEqual(expected);
          }
        },
      ),
      propertySettings(30),
    );
  },
  PROPERTY_TIMEOUT,
);
