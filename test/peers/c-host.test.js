import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { suiteFolder } from '../support/folders.js';

const COLLATZ = readFileSync('examples/c/collatz.s', 'utf8');
const BARE = ['--option', 'trapHandler=false'];

describe('the C host of examples/c', () => {
  const built = suiteFolder();
  beforeAll(() => {
    execFileSync('examples/c/build.sh', [built], { env: { ...process.env, CFLAGS: '-O0' } });
  });

  function run(source, ...args) {
    const { folder, hotblock } = workspace({ 'program.s': source });
    expect(hotblock(['asm', ...BARE, 'program.s', '-o', 'program.bin']).status).toBe(0);
    return spawnSync(join(built, 'host'), [join(folder, 'program.bin'), ...args], { encoding: 'utf8' });
  }

  it('prints what hotblock run prints, after as many instructions', () => {
    const { stdout, stderr } = workspace({ 'program.s': COLLATZ }).hotblock(['run', ...BARE, '--stats', 'program.s']);
    const count = /instructions: (\d+)/.exec(stderr)[1];

    expect(stdout).toBe('6171\n');
    expect(run(COLLATZ)).toMatchObject({ status: 0, stdout, stderr: `${count} instructions\n` });
  });

  it('stops exactly at a limit', () => {
    expect(run(COLLATZ, '1234567')).toMatchObject({ status: 124, stdout: '', stderr: '1234567 instructions\n' });
  });

  it('reports a trap at its instruction', () => {
    expect(run('.text\n__start: sw $sp, -4($sp)\nlw $t0, 0($zero)')).toMatchObject({
      status: 125,
      stderr: 'trap 3 at 0x00400004\n1 instructions\n',
    });
  });
});
