// Programs with threads, timers, pipes and temporary files go on from their snapshots as if nothing had happened.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { open } from '../embedding/support.js';
import { testFolder } from '../support/folders.js';

it.each([
  ['mipsel-linux-gnu-gcc', 'threads'],
  ['gcc', 'threads'],
  ['gcc', 'signals'],
])('built by %s, %s', async (compiler, program) => {
  const file = join(testFolder(), program);
  const source = fileURLToPath(new URL(`programs/${program}.c`, import.meta.url));
  execFileSync(compiler, ['-O1', '-w', '-static', '-pthread', source, '-o', file, '-lm']);
  const start = () => open({ guest: undefined, file, seed: 1 });
  const [plain, machine, other] = [await start(), await start(), await start()];
  const expected = await plain.run();
  const stride = Math.ceil(expected.instructions / 150);
  const held = { threads: 0, timers: 0 };

  let result;
  for (let turn = 0; (result = await machine.run({ instructions: stride })).status === 'limit'; turn++) {
    let snapshot;
    try {
      snapshot = machine.snapshot();
    } catch (error) {
      expect(error.kind).toBe('cannot-snapshot');
      continue;
    }
    const { scheduler, timers } = machine.system.process;
    held.threads += Number(scheduler.threads.length > 1);
    held.timers += Number(timers.isAnyRunning);
    await machine.run({ instructions: stride >> 1 });
    if (turn % 30 === 15) {
      await other.load(await snapshot.save());
      expect(await other.run({ instructions: stride >> 1 })).toMatchObject({
        instructions: machine.statistics.instructions,
      });
      expect(other.system.save()).toEqual(machine.system.save());
      other.restore(other.snapshot());
    }
    machine.restore(snapshot);
  }

  expect(result).toEqual(expected);
  expect(machine.stdout).toBe(plain.stdout);
  expect(held[program === 'threads' ? 'threads' : 'timers']).toBeGreaterThan(10);
});
