// Hotblock's NASM beside the real one, and its executables on the real kernel.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { suiteFolder } from '../support/folders.js';
import { PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { layouts } from '../x86/assembler/nasm-layouts.js';
import { ACCEPTED, REFUSED } from '../x86/assembler/nasm-samples.js';
import { flatHex, hex } from '../x86/encoder/assembling.js';

const folder = suiteFolder();

/** Undefined if nasm refuses it. */
function realHex(source) {
  writeFileSync(join(folder, 'sample.asm'), source);
  const { status, error } = spawnSync('nasm', ['-f', 'bin', 'sample.asm', '-o', 'sample.bin'], { cwd: folder });
  if (error) throw error;
  return status === 0 ? hex(readFileSync(join(folder, 'sample.bin'))) : undefined;
}

describe.each(Object.entries(ACCEPTED))('%s', (_, sources) => {
  it.each(sources)('gives the bytes of nasm for %j', async (source) => {
    expect(await flatHex(source, 'nasm')).toBe(realHex(source));
  });
});

it.each(REFUSED)('is right to refuse $source', ({ source }) => {
  expect(realHex(source)).toBeUndefined();
});

it('chooses the sizes that nasm does', { timeout: PROPERTY_TIMEOUT }, async () => {
  const agrees = fc.asyncProperty(layouts, async (source) => {
    const real = realHex(source);
    fc.pre(real !== undefined);
    expect(await flatHex(source, 'nasm')).toBe(real);
  });
  await fc.assert(agrees, propertySettings(150));
});

it.runIf(process.arch === 'x64')('writes an executable that runs natively, with its symbols and lines', () => {
  const source = readFileSync(new URL('../../examples/x86/hello.asm', import.meta.url));
  const { hotblock, folder: cwd } = workspace({ 'hello.asm': source });
  const output = (command, ...args) => spawnSync(command, args, { cwd, encoding: 'utf8' }).stdout;

  expect(hotblock(['asm', 'hello.asm', '-o', 'hello']).stderr).toBe('');
  expect(output('./hello')).toBe('Hello, world!\n');
  expect(output('nm', 'hello')).toContain('0000000000401000 T _start');
  expect(output('addr2line', '-e', 'hello', '0x401005')).toMatch(/hello\.asm:19\n/);
});
