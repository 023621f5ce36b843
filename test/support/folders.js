// Temporary folders. They are outside the project, so that none of its dependencies can be found from them.

import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';

const REMOVAL_TIMEOUT = 60_000;

function folderUntil(onEnd, files) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'hotblock-test-')));
  onEnd(() => rmSync(folder, { recursive: true }), REMOVAL_TIMEOUT);
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/** A folder with these files, which lasts until the test ends. */
export const testFolder = (files = {}) => folderUntil(onTestFinished, files);

/** The same, until the last test of the file or the `describe` has ended. */
export const suiteFolder = (files = {}) => folderUntil(afterAll, files);
