// The executable. It runs the bundled command line with the bytecode that the build kept, which saves parsing and
// compiling it: most of the time that a short program takes.

import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

const filename = `${__dirname}/main.cjs`;

// Reading bytecode takes time too, so each kind of program has a file with only the functions that it runs.
const kind = /\.(s|asm|lasm)(?:\n|$)/.exec(process.argv.join('\n'))?.[1] ?? 'other';
const bytecodeFile = `${__dirname}/${kind}.bytecode`;

function readBytecode(): Buffer | undefined {
  try {
    return readFileSync(bytecodeFile);
  } catch {
    return undefined;
  }
}

// V8 ignores bytecode that another version of it made.
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readBytecode() });
if (process.env.HOTBLOCK_SAVE_BYTECODE)
  process.on('exit', () => writeFileSync(bytecodeFile, script.createCachedData()));
script.runInThisContext()(require, filename);
