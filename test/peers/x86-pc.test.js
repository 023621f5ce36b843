// Holds what the unit tests expect of the PC to what QEMU does. The real NASM assembles the programs.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../support/folders.js';
import { KERNEL, PROBES } from '../x86/pc/probes.js';
import { bootSource, lines } from '../x86/pc/support.js';
import { runOnQemu } from './qemu-system.js';

function assemble(source) {
  const folder = testFolder({ 'a.asm': source });
  execFileSync('nasm', ['-f', 'bin', 'a.asm', '-o', 'a.img'], { cwd: folder });
  return readFileSync(join(folder, 'a.img'));
}

describe('QEMU', () => {
  it.each(Object.entries(PROBES))('%s', async (_, { ofQemu = (stdout) => stdout, ...probe }) => {
    const { exitCode, stdout } = await runOnQemu(assemble(bootSource({ ...probe, end: 'put 0xf4, 0' })), probe);

    expect([exitCode, ofQemu(stdout)]).toEqual([1, probe.stdout]);
  });

  it('starts a Multiboot kernel in the same state', async () => {
    const { exitCode, stdout } = KERNEL;

    expect(await runOnQemu(assemble(lines(KERNEL.source)), { isKernel: true })).toEqual({ exitCode, stdout });
  });
});
