import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { KERNELS } from '../../bench/kernels.js';
import { workspace } from '../support/command.js';
import { suiteFolder } from '../support/folders.js';

/** Large enough that most of a run is translated. */
const SCALE = '20';

describe.each(['mipsel', 'mips'])('the benchmark kernels for %s', (target) => {
  const program = join(suiteFolder(), 'kernels');
  beforeAll(() => {
    execFileSync(`${target}-linux-gnu-gcc`, ['-O2', '-static', 'bench/workloads/c/kernels.c', '-o', program]);
  });

  it.each(KERNELS)('%s prints what QEMU prints, cold and warm', (kernel) => {
    const { hotblock } = workspace();
    const stdout = execFileSync(`qemu-${target}`, [program, kernel, SCALE], { encoding: 'utf8' });
    const [cold, warm] = [1, 2].map(() => hotblock(['run', '--stats', '--seed', '1', program, '--', kernel, SCALE]));

    expect([cold, warm]).toMatchObject([
      { status: 0, stdout },
      { status: 0, stdout },
    ]);
    expect(warm.stderr.split('\n')[0]).toBe(cold.stderr.split('\n')[0]);
  });
});
