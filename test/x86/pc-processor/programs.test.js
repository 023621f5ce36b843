// test/peers/x86-pc-processor.test.js holds these programs' expectations to QEMU.

import { describe, expect, it } from 'vitest';
import { MODE_COUNT } from '../../../assembly/guests/x86/pc/state.js';
import { PROGRAMS, assemble, runDisk, startDisk } from './support.js';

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

describe('hooks', () => {
  it.each(['interpreter', 'jit'])('hear on %s of each part of an access across two frames', async (engine) => {
    const source = '%include "long.mac" \n mov dword [0x200ffe], 0x44332211 \n mov ebx, [0x200ffe] \n hlt';
    const machine = await startDisk(source, { engine });
    const accesses = [];
    for (const kind of ['onWrite', 'onRead'])
      machine[kind](({ address, value }) => accesses.push([kind, address, value]), { from: 0x40000, to: 0x51000 });

    await machine.run();

    expect(accesses).toEqual(
      ['onWrite', 'onRead'].flatMap((kind) => [
        [kind, 0x50ffe, 0x2211n],
        [kind, 0x40000, 0x4433n],
      ]),
    );
    expect(machine.getRegister('ebx')).toBe(0x44332211n);
    machine.dispose();
  });
});
