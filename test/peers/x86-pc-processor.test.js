// Holds what the unit tests expect of the PC's processor to what QEMU does. The real NASM assembles the programs.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../support/folders.js';
import { FOLDER, PROGRAMS } from '../x86/pc-processor/support.js';
import { runOnQemu } from './qemu-system.js';

describe("QEMU's processor", () => {
  it.each(Object.keys(PROGRAMS))('passes the checks in %s', async (name) => {
    const image = join(testFolder(), 'a.img');
    execFileSync('nasm', ['-DQEMU', '-f', 'bin', name, '-o', image], { cwd: FOLDER });

    expect((await runOnQemu(readFileSync(image), { drive: 'disk' })).stdout).toBe('done');
  });
});
