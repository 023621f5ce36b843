import { expect, it, vi } from 'vitest';
import { run } from '../support/machines.js';

vi.mock('../../src/jit/tunables.js', async (original) => ({ ...(await original()), MAX_OPS_WITH_COPIES: 0 }));

it('leaves a region at a computed jump into a loop that it has no room to copy', async () => {
  const source = `
    main: jal start; j main
    start: addiu $s0, $s0, 1; andi $t0, $s0, 7; li $s1, 0; la $t1, body; bnez $t0, head; jr $t1
    head: addiu $s1, $s1, 1; addu $s2, $s2, $s0; jr $t1
    body: blt $s1, 2, head; jr $ra`;
  const options = { source, limits: { instructions: 1_000_000 } };
  const { registers, statistics } = await run({ ...options, engine: 'auto', eagerness: 500 });

  expect(registers).toEqual((await run({ ...options, engine: 'interpreter' })).registers);
  expect(statistics.translatedInstructions).toBeGreaterThan(500_000);
});
