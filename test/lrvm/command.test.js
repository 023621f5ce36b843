import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';

const example = (name) => fileURLToPath(new URL(`../../examples/lrvm/${name}`, import.meta.url));

describe('the examples', () => {
  it.each([
    ['hello.lasm', 'Hello, world!\n'],
    ['kernel.lasm', '430\nkilled: 0x00072208\n'],
  ])('%s runs', (name, stdout) => {
    expect(workspace().hotblock(['run', example(name)])).toMatchObject({ status: 0, stdout, stderr: '' });
  });

  it('counter.lasm counts its runs in a file', () => {
    const { hotblock } = workspace({ 'count.bin': Buffer.alloc(4) });
    const args = ['run', '--option', `board=${example('counter-board.json')}`, example('counter.lasm')];

    expect([hotblock(args).stdout, hotblock(args).stdout]).toEqual(['1\n', '2\n']);
    expect(hotblock([...args, '--sandbox'])).toMatchObject({ status: 2, stderr: expect.stringContaining('count.bin') });
  });

  it('custom-device.js adds a device through the library', () => {
    expect(spawnSync(process.execPath, [example('custom-device.js')], { encoding: 'utf8' }).stdout).toBe('42\n');
  });
});

describe('the command line', () => {
  it('recognises LASM under another extension', () => {
    const { hotblock } = workspace({ 'program.asm': readFileSync(example('hello.lasm')) });

    expect(hotblock(['run', 'program.asm']).stdout).toBe('Hello, world!\n');
  });

  it('disassembles an image to source that gives the same image', () => {
    const { hotblock } = workspace();
    hotblock(['asm', example('kernel.lasm'), '-o', 'kernel.bin']);
    const again = workspace({ 'again.lasm': hotblock(['disasm', '--guest', 'lrvm', '--raw', 'kernel.bin']).stdout });
    again.hotblock(['asm', 'again.lasm', '-o', 'again.bin']);

    expect(again.hotblock(['run', '--guest', 'lrvm', '--raw', 'again.bin']).stdout).toContain('430');
    expect(hotblock(['asm', '--hex', example('kernel.lasm')]).stdout.trim()).toBe(
      readFileSync(join(again.folder, 'again.bin'), 'hex'),
    );
  });

  it('names the line of a board that is not JSON', () => {
    const { hotblock } = workspace({ 'board.json': '[\n{"type": "rom"}\n{"type": "clock"}]' });
    const { status, stderr } = hotblock(['run', '--option', 'board=board.json', example('hello.lasm')]);

    expect(status).toBe(2);
    expect(stderr).toMatch(/the board is not JSON: .* at line 3/);
  });

  it("never takes a job's board for the name of a host file", () => {
    const job = { id: 'a', guest: 'lrvm', source: 'halt', options: { board: example('counter-board.json') } };
    const { stdout } = workspace().hotblock(['batch', '-'], { input: JSON.stringify(job) });

    expect(JSON.parse(stdout).error.message).toContain('the board is not JSON');
  });

  it('waits for input that has not arrived, in the middle of a character too', async () => {
    const echo = 'cpy ac0, 0x2200\nwsa ac0, 8, ">"\nwsa ac0, 4, 1\nlsa a0, ac0\nwsa ac0, 8, a0\nhalt';
    const { child, seen, ended } = workspace({ 'echo.lasm': echo }).start(['run', 'echo.lasm']);
    const bytes = Buffer.from('€');
    child.stdin.write(bytes.subarray(0, 1));
    await expect.poll(() => seen.stdout, { timeout: 20_000 }).toBe('>');
    child.stdin.end(bytes.subarray(1));

    expect(await ended).toMatchObject({ status: 0, stdout: '>€' });
  });
});
