import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MAX_CACHE_BYTES, openDiskCache } from '../../src/jit/node/disk-cache.js';
import { workspace } from '../support/command.js';
import { run } from '../support/machines.js';

const counting = (step, times) => `
  main: li $a0, 0; li $t0, ${times}
  top:  addiu $a0, $a0, ${step}; addiu $t0, $t0, -1; bnez $t0, top
        li $v0, 1; syscall; jr $ra`;

async function runCached(cache, step = 1) {
  const { stdout, statistics } = await run({ source: counting(step, 500_000), engine: 'auto', cache });
  expect(stdout).toBe(String(step * 500_000));
  return { compiled: statistics.regionsCompiled > 0, cached: statistics.regionsFromCache > 0 };
}

const COLD = { compiled: true, cached: false };
const WARM = { compiled: false, cached: true };
const onlyFile = (cache) => join(cache, readdirSync(cache)[0]);

describe('the disk cache', () => {
  it('serves a second run of a program, and no other program', async () => {
    const { cache } = workspace();

    expect([await runCached(cache), await runCached(cache), await runCached(cache, 2)]).toEqual([COLD, WARM, COLD]);
    expect(statSync(cache).mode & 0o777).toBe(0o700);
    expect(statSync(onlyFile(cache)).mode & 0o777).toBe(0o600);
  });

  it.each([
    ['cut short', (file) => truncateSync(file, 100)],
    ['empty', (file) => truncateSync(file, 0)],
    [
      'changed in one bit',
      (file) =>
        writeFileSync(
          file,
          readFileSync(file).map((byte, at) => (at === 200 ? byte ^ 1 : byte)),
        ),
    ],
    ['writable by others', (file) => chmodSync(file, 0o666)],
  ])('ignores and replaces a file that is %s', async (_, damage) => {
    const { cache } = workspace();
    await runCached(cache);
    damage(onlyFile(cache));

    expect([await runCached(cache), await runCached(cache)]).toEqual([COLD, WARM]);
  });

  it('does not use a translation of code that has since changed', async () => {
    const { cache } = workspace();
    // The input picks the step, by patching the loop.
    const source = `.text; __start: li $v0, 5; syscall; sb $v0, top; jal main; li $v0, 10; syscall; ${counting(0, 500_000)}`;
    const runWith = async (stdin) => (await run({ source, stdin, engine: 'auto', cache })).stdout;

    expect([await runWith('1'), await runWith('3'), await runWith('1')]).toEqual(['500000', '1500000', '500000']);
  });

  it('is left alone if others can write to its folder, or if it cannot be made', async () => {
    const { cache, folder } = workspace({ file: '' });
    mkdirSync(cache);
    chmodSync(cache, 0o777);

    expect([await runCached(cache), await runCached(join(folder, 'file/cache'))]).toEqual([COLD, COLD]);
    expect(readdirSync(cache)).toEqual([]);
  });

  it('drops its least recently used files to stay within its bound, and nothing that is not its own', () => {
    const { cache } = workspace();
    const store = openDiskCache(cache, []);
    const [oldest, newer] = ['a', 'b'].map((digit) => `${digit.repeat(64)}.hbt`);
    [oldest, newer, 'notes.txt'].forEach((name, age) => {
      writeFileSync(join(cache, name), '');
      truncateSync(join(cache, name), MAX_CACHE_BYTES * 0.75);
      utimesSync(join(cache, name), age, age);
    });
    store.save([], true);

    expect([oldest, newer, 'notes.txt'].map((name) => existsSync(join(cache, name)))).toEqual([false, true, true]);
  });
});

describe('the command', () => {
  // Long enough to outlast loading Binaryen on any machine.
  const LONG = { 'a.s': counting(1, 1_000_000_000) };
  /** Makes a process say, as it exits, whether it ever loaded the module that starts Binaryen. */
  const SPY = {
    'spy.cjs':
      'process.on("exit", () => console.error("worker:", process.moduleLoadList.includes("NativeModule worker_threads")))',
  };
  const spied = { nodeFlags: ['-r', './spy.cjs'] };

  it('translates in a worker on a first run, and never loads Binaryen on a second or for a short program', () => {
    const { hotblock } = workspace({ ...LONG, ...SPY, 'short.s': counting(1, 10) });

    expect(hotblock(['run', '--stats', 'a.s'], spied).stderr).toMatch(/1 compiled, 0 from the cache\nworker: true/);
    expect(hotblock(['run', '--stats', 'a.s'], spied).stderr).toMatch(
      /translated: +99\.\d+%[^]*0 compiled, 1 from the cache\nworker: false/,
    );
    expect(hotblock(['run', 'short.s'], spied)).toMatchObject({ stdout: '10', stderr: 'worker: false\n' });
  });

  it.each([
    ['cannot be started', 'threads.Worker = function () { throw new Error("forbidden"); }'],
    [
      'dies',
      'const { Worker } = threads; threads.Worker = function () { return new Worker("throw new Error()", { eval: true }); }',
    ],
  ])('translates on its own thread if the worker %s, and keeps no cache when told so', (_, sabotage) => {
    const { hotblock, cache } = workspace({
      ...LONG,
      'break.cjs': `const threads = require("worker_threads"); ${sabotage}`,
    });
    const result = hotblock(['run', '--stats', '--no-cache', 'a.s'], { nodeFlags: ['-r', './break.cjs'] });

    expect(result).toMatchObject({ status: 0, stdout: '1000000000', stderr: expect.stringContaining('1 compiled') });
    expect(existsSync(cache)).toBe(false);
  });
});
