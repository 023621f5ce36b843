// The executable. It runs the bundled command line with the bytecode that the build kept, which saves parsing and
// compiling it: most of the time that a short program takes. scripts/command-scripts.js says what the scripts are.

import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

// Reading bytecode takes time too, so each kind of program has a file with only the functions that it runs.
const kind = /\.(s|asm|lasm)(?:\n|$)/.exec(process.argv.join('\n'))?.[1] ?? 'other';

const loaded = new Map<string, Record<string, () => unknown>>();

function readBytecode(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

function load(name: string): void {
  const [filename, bytecodeFile] = [`${__dirname}/${name}.cjs`, `${__dirname}/${name}-${kind}.bytecode`];
  // V8 ignores bytecode that another version of it made.
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readBytecode(bytecodeFile) });
  if (process.env.HOTBLOCK_SAVE_BYTECODE)
    process.on('exit', () => writeFileSync(bytecodeFile, script.createCachedData()));
  loaded.set(name, {});
  script.runInThisContext()(requireAny, filename, loaded.get(name));
}

function requireAny(id: string): unknown {
  const [name, path] = id.split('!');
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  if (path === undefined) return require(id);
  if (!loaded.has(name)) load(name);
  return loaded.get(name)![path]();
}

load('main');
