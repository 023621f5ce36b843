import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { HOTBLOCK } from '../support/command.js';
import { suiteFolder } from '../support/folders.js';

const cross = (name, emulator = name) => ({
  compiler: `${name}-linux-gnu-gcc`,
  emulator: `qemu-${emulator}`,
  sysroot: `/usr/${name}-linux-gnu`,
});
const NATIVE = { compiler: 'gcc', sysroot: '/', isX86: true };
const MUSL = { ...NATIVE, compiler: 'musl-gcc' };
const I386 = { ...cross('i686', 'i386'), isX86: true };

const STATIC = ['-static'];
const DYNAMIC = [];

/** The engine is `auto`, but for one static build of each port and library. Those also die in every way. */
const BUILDS = [
  { name: 'mipsel, static', ...cross('mipsel'), flags: STATIC, engines: ['interpreter', 'jit'] },
  { name: 'mips, dynamic', ...cross('mips'), flags: DYNAMIC },
  { name: 'i386, static', ...I386, flags: STATIC, engines: ['jit'] },
  { name: 'i386, dynamic', ...I386, flags: DYNAMIC },
  { name: 'x86-64, static-pie', ...NATIVE, flags: ['-static-pie'], engines: ['interpreter'] },
  { name: 'x86-64, dynamic', ...NATIVE, flags: DYNAMIC },
  { name: 'x86-64, musl, static', ...MUSL, flags: STATIC, engines: ['jit'] },
  { name: 'x86-64, musl, dynamic', ...MUSL, flags: DYNAMIC },
];

/**
 * A portable program prints the same on every processor, so the host is its oracle. QEMU would not do: it restores no
 * floating-point state after a signal, has no robust mutexes, and reports some MIPS faults and timers wrongly.
 */
const CASES = [
  { program: 'compute', args: ['one', 'two words', '', 'é'], exitCode: 3 },
  { program: 'memory' },
  { program: 'files' },
  { program: 'mappings' },
  { program: 'system' },
  { program: 'input', input: `6 -7\na line\n${'0123456789é'.repeat(20_000)}` },
  { program: 'deaths', args: ['exit'], exitCode: 44 },
  { program: 'signals', isPortable: true },
  { program: 'faults', isPortable: true },
  { program: 'threads', isPortable: true, exitCode: 6 },
  { program: 'libraries', suits: ({ flags, compiler }) => flags === DYNAMIC && compiler !== MUSL.compiler },
  { program: 'x86', suits: ({ isX86 }) => isX86 },
];

/** Translating all of a C library takes seconds, so only these do. The others test calls, which no engine sees. */
const ON_EVERY_ENGINE = ['compute', 'faults', 'signals', 'x86'];

const DEATHS = [
  { how: 'abort', signal: 'SIGABRT', message: /aborted \(SIGABRT\)/ },
  { how: 'assert', signal: 'SIGABRT', message: /argc == 0[^]*aborted \(SIGABRT\)/ },
  { how: 'terminate', signal: 'SIGTERM', message: /terminated \(SIGTERM\)/ },
  { how: 'alarm', signal: 'SIGALRM', message: /timer expired \(SIGALRM\)/ },
  { how: 'broken-pipe', signal: 'SIGPIPE', message: /broken pipe \(SIGPIPE\)/ },
  { how: 'null', signal: 'SIGSEGV', message: /null pointer[^]*main/ },
  { how: 'read-only', signal: 'SIGSEGV', message: /not writable[^]*main/ },
  { how: 'recursion', signal: 'SIGSEGV', message: /stack overflow/ },
  { how: 'thread-recursion', signal: 'SIGSEGV', message: /stack overflow[^]*in thread 101/ },
];

const folder = suiteFolder();

function compiled({ compiler, flags }, program) {
  const output = join(folder, [program, compiler, ...flags].join('_'));
  const source = fileURLToPath(new URL(`programs/${program}.c`, import.meta.url));
  if (!existsSync(output)) execFileSync(compiler, ['-O2', '-w', ...flags, source, '-o', output, '-lm']);
  return output;
}

/** In an empty directory. The exit code is a shell's. */
function run([command, ...args], input = '') {
  const options = { cwd: mkdtempSync(join(folder, 'run-')), input, encoding: 'utf8', timeout: 50_000 };
  const { stdout, stderr, status, signal, error } = spawnSync(command, args, options);
  if (error) throw error;
  return { stdout, stderr, exitCode: status ?? 128 + constants.signals[signal] };
}

function onPeer(build, { program, args = [], input, isPortable }) {
  const peer = isPortable && build.emulator ? { ...NATIVE, flags: DYNAMIC } : build;
  const emulator = peer.emulator ? [peer.emulator, '-L', peer.sysroot] : [];
  return run([...emulator, compiled(peer, program), ...args], input);
}

function onHotblock(build, { program, args = [], input }, ...options) {
  const sysroot = build.flags === DYNAMIC ? ['--sysroot', build.sysroot] : [];
  const command = [process.execPath, HOTBLOCK, 'run', '--no-cache', ...sysroot, ...options];
  return run([...command, compiled(build, program), '--', ...args], input);
}

describe.each(BUILDS)('Linux programs: $name', (build) => {
  const { engines = ['auto'] } = build;

  it.each(CASES.filter(({ suits }) => !suits || suits(build)))('print what their peer prints: $program', (testCase) => {
    const expected = onPeer(build, testCase);

    expect(expected.exitCode).toBe(testCase.exitCode ?? 0);
    for (const engine of ON_EVERY_ENGINE.includes(testCase.program) ? engines : ['auto'])
      expect(onHotblock(build, testCase, '--engine', engine)).toEqual(expected);
  });

  it.each(build.engines ? DEATHS : [])('die of $signal as on Linux: $how', ({ how, signal, message }) => {
    const testCase = { program: 'deaths', args: [how], isPortable: true };
    const expected = { stdout: 'before\n', exitCode: 128 + constants.signals[signal] };

    expect(onPeer(build, testCase)).toMatchObject(expected);
    expect(onHotblock(build, testCase)).toMatchObject({ ...expected, stderr: expect.stringMatching(message) });
  });
});

describe.each([cross('mipsel'), I386, NATIVE])('programs from $compiler', (target) => {
  it('count the same instructions on every engine, with threads and a seed', () => {
    const countOn = (engine) => {
      const options = ['--engine', engine, '--seed', '1', '--stats'];
      return /instructions: +\d+/.exec(
        onHotblock({ ...target, flags: STATIC }, { program: 'threads' }, ...options).stderr,
      )[0];
    };

    expect(countOn('auto')).toBe(countOn('interpreter'));
  });

  it("name a fault in a library by the library's symbols", () => {
    const { stderr } = onHotblock({ ...target, flags: DYNAMIC }, { program: 'libraries', args: ['fault'] });

    expect(stderr).toMatch(/load from 0x0*2, a null pointer \(SIGSEGV\)\n +at 0x\w+, (\w+\+0x\w+ in )?libc\.so\.6/);
  });

  it.each([
    [[], 'pass --sysroot'],
    [['-c'], 'an object file'],
    [['-shared', '-fPIC'], 'a shared library'],
  ])('are rejected when built with %j', (flags, cause) => {
    expect(onHotblock({ ...target, flags }, { program: 'input' })).toEqual({
      stdout: '',
      stderr: expect.stringContaining(cause),
      exitCode: 2,
    });
  });
});
