import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

const HOTBLOCK = fileURLToPath(new URL('../../dist/cli/hotblock.cjs', import.meta.url));
const ENGINES = ['interpreter', 'auto', 'jit'];

const CASES = [
  { program: 'compute', args: ['one', 'two words', '', 'é'], exitCode: 3 },
  { program: 'memory', exitCode: 0 },
  { program: 'files', exitCode: 0 },
  { program: 'system', exitCode: 0 },
  { program: 'input', input: `6 -7\na line\n${'0123456789é'.repeat(20_000)}`, exitCode: 0 },
  { program: 'deaths', args: ['exit'], exitCode: 44 },
];

const DEATHS = [
  { how: 'abort', signal: 'SIGABRT', message: /aborted \(SIGABRT\)/ },
  { how: 'assert', signal: 'SIGABRT', message: /Assertion `argc == 0' failed[^]*aborted \(SIGABRT\)/ },
  { how: 'terminate', signal: 'SIGTERM', message: /terminated \(SIGTERM\)/ },
  { how: 'broken-pipe', signal: 'SIGPIPE', message: /broken pipe \(SIGPIPE\)/ },
  { how: 'null', signal: 'SIGSEGV', message: /0x00000000[^]*main/ },
  { how: 'read-only', signal: 'SIGSEGV', message: /main/ },
  { how: 'recursion', signal: 'SIGSEGV', message: /stack overflow/ },
];

describe.each(['mipsel', 'mips'])('Linux programs for %s', (architecture) => {
  let folder;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'hotblock-linux-'));
    for (const program of new Set(CASES.map(({ program }) => program))) compile(program, program, '-static');
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  function compile(program, output, ...flags) {
    const source = fileURLToPath(new URL(`programs/${program}.c`, import.meta.url));
    execFileSync(`${architecture}-linux-gnu-gcc`, ['-O2', ...flags, source, '-o', join(folder, output), '-lm']);
  }

  /** In an empty directory. The exit code is a shell's. */
  function run(command, args, input = '') {
    const cwd = mkdtempSync(join(folder, 'run-'));
    const { stdout, stderr, status, signal, error } = spawnSync(command, args, { cwd, input, encoding: 'utf8' });
    if (error) throw error;
    return { stdout, stderr, exitCode: status ?? 128 + constants.signals[signal] };
  }

  const onQemu = ({ program, args = [], input }) =>
    run(`qemu-${architecture}`, [join(folder, program), ...args], input);

  function onHotblock(engine, { program, args = [], input }) {
    const options = ['--engine', engine, '--no-cache'];
    return run(process.execPath, [HOTBLOCK, 'run', ...options, join(folder, program), '--', ...args], input);
  }

  describe.each(ENGINES)('on %s', (engine) => {
    it.each(CASES)('print what they print on QEMU: $program', (testCase) => {
      const expected = onQemu(testCase);

      expect(expected.exitCode).toBe(testCase.exitCode);
      expect(onHotblock(engine, testCase)).toEqual(expected);
    });

    it.each(DEATHS)('die of $signal as on QEMU: $how', ({ how, signal, message }) => {
      const testCase = { program: 'deaths', args: [how] };
      const expected = { stdout: 'before\n', exitCode: 128 + constants.signals[signal] };

      expect(onQemu(testCase)).toMatchObject(expected);
      expect(onHotblock(engine, testCase)).toMatchObject({ ...expected, stderr: expect.stringMatching(message) });
    });
  });

  it.each([
    [[], 'pass --sysroot'],
    [['-c'], 'an object file'],
    [['-shared', '-fPIC'], 'a shared library'],
  ])('are rejected when built with %j', (flags, cause) => {
    compile('input', 'unrunnable', ...flags);

    expect(onHotblock('auto', { program: 'unrunnable' })).toEqual({
      stdout: '',
      stderr: expect.stringContaining(cause),
      exitCode: 2,
    });
  });
});
