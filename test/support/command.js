import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { testFolder } from './folders.js';

export const HOTBLOCK = fileURLToPath(new URL('../../dist/cli/hotblock.cjs', import.meta.url));

/** A folder with these files, for one test, and ways to run the built command in it with a cache of its own. */
export function workspace(files = {}) {
  const folder = testFolder(files);
  const cache = join(folder, 'cache');
  const settings = ({ env, cwd = '.' }) => ({
    cwd: join(folder, cwd),
    env: { ...process.env, HOTBLOCK_CACHE_DIR: cache, ...env },
  });
  return {
    folder,
    cache,
    hotblock: (args, { nodeFlags = [], input, ...rest } = {}) =>
      spawnSync(process.execPath, [...nodeFlags, HOTBLOCK, ...args], {
        ...settings(rest),
        input,
        encoding: 'utf8',
        timeout: 50_000,
      }),
    start(args) {
      const child = spawn(process.execPath, [HOTBLOCK, ...args], settings({}));
      onTestFinished(() => void child.kill('SIGKILL'));
      const seen = { stdout: '', stderr: '' };
      for (const name of Object.keys(seen)) child[name].on('data', (chunk) => (seen[name] += chunk));
      const ended = new Promise((resolve) =>
        child.on('close', (status, signal) => resolve({ status, signal, ...seen })),
      );
      return { child, seen, ended };
    },
  };
}
