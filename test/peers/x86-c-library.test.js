// gcc's assembly source, run with Hotblock's assembler and C library, beside the same source built with as and glibc.

import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { suiteFolder } from '../support/folders.js';
import { PROPERTY_TIMEOUT, propertySettings, run } from '../support/machines.js';
import { assembleBothWays } from './gas-oracle.js';

const COMPILERS = { 32: 'i686-linux-gnu-gcc', 64: 'gcc' };
const HARDENED = '-fstack-protector-all -D_FORTIFY_SOURCE=1 -fcf-protection';
const stdin = '1 2\n -3 and more\nlast';
const env = { TZ: 'UTC' };
const args = [String(propertySettings(120).numRuns)];

const folder = suiteFolder();

function compile(name, bits, flags) {
  const file = fileURLToPath(new URL(`programs/x86-library/${name}.c`, import.meta.url));
  return execFileSync(COMPILERS[bits], ['-w', ...flags.split(' '), '-S', '-o', '-', file], { encoding: 'utf8' });
}

/** Many 64-bit kernels run no 32-bit programs. */
function runNatively(file, bits) {
  const [command, ...rest] = [...(bits === 32 ? ['qemu-i386'] : []), file, ...args];
  const settings = { cwd: folder, input: stdin, env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(command, rest, settings);
  return { exitCode: status, stdout, stderr };
}

function runWithGlibc(bits) {
  execFileSync(COMPILERS[bits], ['-static', 'source.o', '-o', 'real', '-lm'], { cwd: folder });
  return runNatively(join(folder, 'real'), bits);
}

describe.each([64, 32])('with %i bits', (bits) => {
  it.each([
    ['printing', '-O0'],
    ['reading', `-O2 ${HARDENED}`],
    ['utilities', '-O0 -fno-builtin -masm=intel'],
    ['utilities', `-O2 -fno-pie ${HARDENED}`],
    ['mathematics', '-O2 -masm=intel -fno-pie'],
    ['runtime', '-O0 -g -fcommon'],
    ['runtime', `-O2 -masm=intel ${HARDENED}`],
    ['runtime', '-O3 -fPIC -fno-plt -ffunction-sections'],
  ])(
    "%s.c at %s has as's bytes and glibc's behaviour",
    async (name, flags) => {
      const source = compile(name, bits, flags);
      const { real, ours, message } = assembleBothWays(source, bits, folder);
      expect(ours, message).toEqual(real);

      const { exitCode, stdout, stderr } = await run({ guest: 'x86', source, args, env, stdin, engine: 'interpreter' });
      expect({ exitCode, stdout, stderr }).toEqual(runWithGlibc(bits));
    },
    PROPERTY_TIMEOUT,
  );

  it('writes an executable that runs natively, threads and all', () => {
    const source = compile('runtime', bits, '-O2');
    const { hotblock, folder: own } = workspace({ 'runtime.s': source });
    assembleBothWays(source, bits, folder);

    expect(hotblock(['asm', 'runtime.s', '-o', 'runtime']).status).toBe(0);
    expect(runNatively(join(own, 'runtime'), bits)).toEqual(runWithGlibc(bits));
  });
});
