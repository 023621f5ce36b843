import { existsSync, readFileSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { PRINT, lines, run } from './support.js';

/** Runs in the folder `granted` of a new workspace. Each of `paths` becomes a label. */
async function runOnHost(source, paths, { folder }) {
  const data = Object.entries(paths).map(([label, path]) => `:${label} | %DAT "${path}\\0"`);
  const granted = join(folder, 'granted');
  const program = [`FSYS_CWD :HOME | ${source} | HLT`, PRINT, `:HOME | %DAT "${granted}\\0"`, ...data, ':BUFFER'];
  return run(lines(program.join(' | ')), { directories: [granted] });
}

const contentsOf = ({ folder }, name) => readFileSync(join(folder, name), 'utf8');

describe('an open file', () => {
  it('has one position for reading and writing, and keeps what is not overwritten', async () => {
    const space = workspace({ 'granted/a': 'abcdef' });
    const source = "OFL :A | RFC rg0 | WFC 'X' | WCC rg0 | RFC rg0 | WCC rg0 | WFN 7 | CFL";

    expect((await runOnHost(source, { A: 'a' }, space)).stdout).toBe('ac');
    expect(contentsOf(space, 'granted/a')).toBe('aXc7ef');
  });

  it('reads back all that was written, across its buffers, and then sets the file end flag', async () => {
    const source = `OFL :A | :WRITE | WFC rg0 | ICR rg0 | CMP rg0, 140000 | JLT :WRITE | CFL
      OFL :A | :READ | RFC rg1 | SUB rg1, rg2 | MVB rg1, rg1 | ORR rg3, rg1 | ICR rg2 | TST rsf, 4 | JZO :READ`;
    const { registers } = await runOnHost(source, { A: 'a' }, workspace({ 'granted/a': '' }));

    expect(registers).toMatchObject({ rg2: 140000n, rg3: 0n });
  });

  it.each([
    ['exited', 'NOP'],
    ['fault', 'DIV rg0, rg0'],
  ])('keeps what was written if the program has %s without closing it', async (status, last) => {
    const space = workspace({ 'granted/other': '' });

    expect((await runOnHost(`OFL :A | WFN 12 | ${last}`, { A: 'é' }, space)).status).toBe(status);
    expect(contentsOf(space, 'granted/é')).toBe('12');
  });
});

describe("the host's folders", () => {
  it('can be made, filled, dated and removed', async () => {
    const space = workspace({ 'granted/a': 'text', 'granted/old/deep/b': '' });
    const source = 'FSYS_CDR :DIR | FSYS_CPY :B, :A | FSYS_MOV :C, :A | FSYS_SMT :C, 86400 | FSYS_DDR :OLD | DFL :A';
    await runOnHost(source, { DIR: 'x/y', A: 'a', B: 'x/b', C: 'x/y/c', OLD: 'old' }, space);

    expect(readdirSync(join(space.folder, 'granted'), { recursive: true }).sort()).toEqual([
      'x',
      'x/b',
      'x/y',
      'x/y/c',
    ]);
    expect(contentsOf(space, 'granted/x/b')).toBe('text');
    expect(statSync(join(space.folder, 'granted/x/y/c')).mtimeMs).toBe(86_400_000);
  });

  it("are listed in the order of the names' bytes, files apart from folders", async () => {
    const names = ['😀', 'b', 'ｚ', 'B', 'folder/inner'];
    const space = workspace(Object.fromEntries(names.map((name) => [`granted/${name}`, ''])));
    const list = (get) =>
      `:${get} | ${get} :BUFFER | JZO :${get}_END | CAL :PRINT, :&BUFFER | WCC 32 | JMP :${get} | :${get}_END`;
    const { stdout } = await runOnHost(`FSYS_BDL | ${list('FSYS_GNF')} | ${list('FSYS_GND')}`, {}, space);

    expect(stdout).toBe('B b ｚ 😀 folder ');
  });

  it.each(['OFL :P', 'DFL :P', 'FSYS_CPY :A, :P', 'FSYS_MOV :A, :P'])('hold %s to what was granted', async (source) => {
    const space = workspace({ 'granted/other': '', 'private/kept': 'text' });
    symlinkSync(join(space.folder, 'private'), join(space.folder, 'granted/link'));

    for (const P of ['../private/kept', 'link/kept', join(space.folder, 'private/kept')]) {
      const { error, stdout } = await runOnHost(`FEX rg0, :P | WCN rg0 | ${source}`, { P, A: 'a' }, space);

      expect(stdout).toBe('0');
      expect(error.message).toContain('outside the directories that the program may use');
    }
    expect(contentsOf(space, 'private/kept')).toBe('text');
    expect(existsSync(join(space.folder, 'granted/a'))).toBe(false);
  });

  it('lose only the link, not its target, when a tree with one is deleted', async () => {
    const space = workspace({ 'granted/tree/a': '', 'granted/kept/b': 'text' });
    symlinkSync('../kept', join(space.folder, 'granted/tree/link'));
    await runOnHost('FSYS_DDR :TREE', { TREE: 'tree' }, space);

    expect(readdirSync(join(space.folder, 'granted'), { recursive: true }).sort()).toEqual(['kept', 'kept/b']);
  });
});
