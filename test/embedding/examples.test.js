import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';

function run(name, ...args) {
  const path = fileURLToPath(new URL(`../../examples/embedding/${name}`, import.meta.url));
  const env = { ...process.env, NO_COLOR: '1' };
  return execFileSync(process.execPath, [path, ...args], { encoding: 'utf8', env })
    .trimEnd()
    .split('\n');
}

it('trace.js shows each store, with the registers of its moment', () => {
  expect(run('trace.js')).toEqual([
    'total = 3, with $t0 = 3',
    'total = 5, with $t0 = 2',
    'total = 6, with $t0 = 1',
    'stopped by until after 28 instructions and 3 blocks',
  ]);
});

it('host-services.js serves a call, a fault and a device', () => {
  expect(run('host-services.js')).toEqual(['mapping a page for 0x20000010', 'the display shows 42', 'exited with 21']);
});

it('search.js finds the password', () => {
  expect(run('search.js')).toEqual(['the password is wasm']);
});

it('resume.js goes on in another process', () => {
  const folder = mkdtempSync(join(tmpdir(), 'hotblock-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'count.snapshot');

  expect(run('resume.js', file)).toEqual(['saved after 200000 instructions']);
  expect(run('resume.js', file)).toEqual(['the sum is 5000050000']);
});
