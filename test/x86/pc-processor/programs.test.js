// test/peers/x86-pc-processor.test.js holds these programs' expectations to QEMU.

import { describe, expect, it } from 'vitest';
import { MODE_COUNT } from '../../../assembly/guests/x86/pc/state.js';
import { PROGRAMS, assemble, runDisk } from './support.js';

describe('the checks of the processor', () => {
  it.each(Object.keys(PROGRAMS))('in %s hold, with one count on both engines', async (name) => {
    const image = await assemble(PROGRAMS[name]);

    const interpreted = await runDisk(image);
    const translated = await runDisk(image, { engine: 'jit' });

    expect(interpreted).toMatchObject({ status: 'exited', stdout: 'done', warnings: [] });
    expect(translated).toEqual(interpreted);
  });

  it.each(['real.asm', 'paging.asm'])('in %s hold with more modes than a context can number', async (name) => {
    const { stdout } = await runDisk(`%define SPACES ${2 * MODE_COUNT}\n${PROGRAMS[name]}`);

    expect(stdout).toBe('done');
  });

  it('can fail', async () => {
    const { stdout } = await runDisk('%include "checks.mac"\nexpect sp, 0\ndone');

    expect(stdout).toBe('7e03 done');
  });
});
