// Records what dist/ was built from. npm runs `prepare` twice in an install from Git, and at every `npx` in a clone.

import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'dist/built-from';
const FILES = ['package.json', 'package-lock.json', 'asconfig.json', 'tsconfig.json'];
const FOLDERS = ['assembly', 'examples', 'scripts', 'src'];

/** Node's version counts, since the command's bytecode is for one V8. */
export function hashInputs() {
  const hash = createHash('sha256').update(process.version);
  const nested = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  for (const path of [...FILES, ...nested.sort()]) {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

export const isBuiltFrom = (inputs) => existsSync(STAMP) && readFileSync(STAMP, 'utf8') === inputs;
export const removeStamp = () => rmSync(STAMP, { force: true });
export const writeStamp = (inputs) => writeFileSync(STAMP, inputs);
