// What must work wherever the package is installed, and in every runtime but a browser.

import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { execute } from './install.js';
import { PROGRAMS, expectCounted, expectTranslatedRun } from './programs.js';

/** Neither Deno nor Bun is to call home. */
const QUIET = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };

export function runIn(folder, command) {
  const own = mkdtempSync(join(folder, 'run-'));
  const env = { ...QUIET, HOTBLOCK_CACHE_DIR: own, DENO_DIR: own, BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0' };
  return execute(folder, command, { env });
}

export async function expectCommandToWork(folder, hotblock) {
  const { stdout, stderr } = await runIn(folder, [...hotblock, 'run', '--stats', 'primes.s']);

  expect(stdout).toBe('78498 primes below a million\n');
  expect(Number(/translated: +([\d.]+)%/.exec(stderr)[1])).toBeGreaterThan(0);
}

export async function expectLibraryToWork(folder, runtime) {
  const { stdout, stderr } = await runIn(folder, [...runtime, 'library.js', mkdtempSync(join(folder, 'cache-'))]);
  const { programs, cold, warm, ...rest } = JSON.parse(stdout);

  expect(stderr).toBe('');
  for (const [index, program] of Object.values(PROGRAMS).entries()) await expectTranslatedRun(programs[index], program);
  [cold, warm].forEach(expectCounted);
  expect([cold, warm]).toMatchObject([{ regionsFromCache: 0 }, { regionsCompiled: 0 }]);
  expect(rest).toMatchObject({
    newGlobalState: [],
    batch: [
      { id: 'long', status: 'limit', instructions: 2e9 },
      { id: 'file', status: 'exited', stdout: expect.stringContaining('120') },
    ],
    batchTranslations: [expect.stringMatching(/\.hbt$/)],
    sleep: 'AbortError',
  });
}
