// A real pseudo-terminal, which util-linux's `script` provides. The test plays the terminal.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { HOTBLOCK, workspace } from '../support/command.js';

/** Runs a shell command, in which `hotblock` is the built one, in a folder with these files. */
export function startInTerminal(command, files) {
  const { folder, cache } = workspace(files);
  const variables = { SHELL: '/bin/sh', TERM: 'xterm', NODE: process.execPath, HOTBLOCK, HOTBLOCK_CACHE_DIR: cache };
  const session = `stty cols 100 rows 30; stty -g > before
    ${command.replace('hotblock', '"$NODE" "$HOTBLOCK"')}
    echo $? > status; stty -g > after`;
  const child = spawn('script', ['-qc', session, '/dev/null'], { cwd: folder, env: { ...process.env, ...variables } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  const noted = (name) => readFileSync(join(folder, name), 'utf8').trim();
  return {
    child,
    noted,
    /** `isRestored` is whether the terminal's settings are as they were before the command. */
    async ended() {
      await closed;
      return { status: Number(noted('status')), isRestored: noted('before') === noted('after') };
    },
  };
}
