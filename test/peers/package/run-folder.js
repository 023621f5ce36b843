// vitest's global set-up: a folder that the workers of one run share.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), 'hotblock-run-'));
  project.provide('runFolder', folder);
  return () => rmSync(folder, { recursive: true });
}
