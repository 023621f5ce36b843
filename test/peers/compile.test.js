import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { KERNELS } from '../../bench/kernels.js';
import { HOTBLOCK, workspace } from '../support/command.js';
import { runCommand } from '../support/compiled.js';
import { suiteFolder } from '../support/folders.js';
import { run } from '../support/machines.js';

const TARGETS = ['x86_64', 'mips'];
const INPUT = { stdin: `6 7 a line\n${'more '.repeat(30_000)}`, env: { NAME: 'value' } };

const execute = promisify(execFile);
const folder = suiteFolder();

/** Compiling a C library is slow on a busy machine. */
const COMPILE_TIMEOUT = 300_000;

async function compileFor(target) {
  const program = join(folder, target);
  const source = 'test/peers/programs/standalone.c';
  await execute(`${target}-linux-gnu-gcc`, ['-O2', '-static', '-w', source, '-lm', '-o', program]);
  await execute(process.execPath, [HOTBLOCK, 'compile', program, '-o', `${program}.wasm`]);
}

beforeAll(() => Promise.all(TARGETS.map(compileFor)), COMPILE_TIMEOUT);

describe.each(TARGETS)('a glibc program for %s, compiled', (target) => {
  const runWith = (args) => runCommand(readFileSync(join(folder, `${target}.wasm`)), { args, ...INPUT });

  it.each([
    ...['compute one two', 'input', 'memory', 'system'],
    ...['abort', 'assert', 'terminate', 'null', 'recursion', 'read-only', 'exit'].map((how) => `deaths ${how}`),
    ...KERNELS.map((kernel) => `kernels ${kernel} 2`),
  ])('does as hotblock run does with: %s', async (line) => {
    const args = line.split(' ');
    const options = { guest: undefined, file: join(folder, target), engine: 'interpreter', args, ...INPUT };
    const { stdout, exitCode, error } = await run(options);

    expect(runWith(args)).toMatchObject({ stdout, status: exitCode ?? 128 + error.signal });
  });

  it.each([
    ['file', 'access to files, such as data.txt, is not available'],
    ['handler', 'running the handler of SIGUSR1 is not available'],
    ['deaths thread-recursion', 'the system call clone'],
  ])('says what it lacks for: %s', (line, message) => {
    expect(runWith(line.split(' '))).toMatchObject({ status: 125, stderr: expect.stringContaining(message) });
  });
});

it('refuses a program that is dynamically linked', async () => {
  const program = join(folder, 'dynamic');
  await execute('mips-linux-gnu-gcc', ['test/peers/programs/input.c', '-o', program]);

  expect(workspace().hotblock(['compile', program, '-o', 'out.wasm'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('link it with -static'),
  });
});
