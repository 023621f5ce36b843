import { describe, expect, it } from 'vitest';
import { ENGINES } from '../support/machines.js';
import { lines, refusalOf, run } from './support.js';

const NAMES =
  ':TOOL | %DAT "tool\\0" | :ACT | %DAT "act\\0" | :DLL | %DAT "Clock.dll\\0" | :INHERITED | %DAT "toString\\0"';
const LOAD = 'ASMX_LDA :TOOL | ASMX_LDF :ACT';

const runWith = (act, source, { engine = 'interpreter', memorySize } = {}) =>
  run(lines(`${source} | HLT | ${NAMES}`), { engine, options: { memorySize, plugins: { tool: { act } } } });

describe.each(ENGINES)('a plug-in on %s', (engine) => {
  it('sees and changes memory and registers, and gets the passed value or null', async () => {
    const seen = [];
    const act = (memory, registers, value, write) => {
      seen.push([memory.length, memory[500], registers[6], registers[3], value]);
      memory.set([1, 2, 3], 1000);
      registers[7] += 9n;
      registers[3] = 2n;
      write('b');
    };
    const source = `${LOAD} | MVB :500, 42 | DCR rg0 | WCC 'a' | ASMX_CAL | JNC :0 | MVB :500, 43 | ASMX_CAL 5 | MVD rg2, :999`;

    expect(await runWith(act, source, { engine, memorySize: 1003 })).toMatchObject({
      stdout: 'abb',
      registers: { rg1: 18n, rg2: 0x03020100n },
    });
    expect(seen).toEqual([
      [1003, 42, 2n ** 64n - 1n, 10n, null],
      [1003, 43, 2n ** 64n - 1n, 2n, 5n],
    ]);
  });

  it('may rewrite code that has been running', async () => {
    const act = (memory, registers, address) => memory[address]++;
    const source = `${LOAD} | :LOOP | ADD rg0, 1 | ICR rg1 | TST rg1, 63 | JNZ :LOOP | ASMX_CAL :&LOOP[2] | CMP rg1, 192 | JLT :LOOP`;

    expect((await runWith(act, source, { engine })).registers.rg0).toBe(64n * (1n + 2n + 3n));
  });
});

describe('plug-ins', () => {
  const nothing = () => {};

  it.each([
    ['ASMX_LDA :DLL', nothing, 'Hotblock has no .NET runtime'],
    ['ASMX_LDA :INHERITED', nothing, 'no plug-in of that name was granted'],
    ['ASMX_LDA :TOOL | ASMX_LDF :INHERITED', nothing, "has no function 'toString'"],
    ['ASMX_LDF :ACT', nothing, 'no plug-in is loaded'],
    [`${LOAD} | ASMX_LDA :TOOL`, nothing, 'a plug-in is already loaded'],
    [`${LOAD} | ASMX_LDF :ACT`, nothing, 'a function is already loaded'],
    [`${LOAD} | ASMX_CLA | ASMX_CAL`, nothing, 'no function is loaded'],
    [`${LOAD} | ASMX_CAL`, () => JSON.parse('{'), "function 'act' failed: SyntaxError"],
    [`${LOAD} | ASMX_CAL`, () => Promise.reject(new Error()), 'is asynchronous'],
    [`${LOAD} | ASMX_CAL`, (memory, registers) => registers[0]++, 'rpo cannot be written'],
    [`${LOAD} | ASMX_CAL`, (memory, registers) => registers[1]++, 'past the end of memory'],
  ])('fault clearly at %s (%#)', async (source, act, cause) => {
    const { error } = await runWith(act, source);

    expect(error).toMatchObject({ message: expect.stringContaining(cause), line: source.split(' | ').length });
  });

  it('are absent unless granted, even if the program has a module among its files', async () => {
    const source = lines('EXTD_QPF rg0 | ASMX_AEX rg1, :NAME | ASMX_LDA :NAME | :NAME | %DAT "a.js\\0"');

    expect(await run(source, { files: { 'a.js': 'export const f = () => {};' } })).toMatchObject({
      error: { kind: 'plugin-error' },
      registers: { rg0: 0x3dfn, rg1: 0n },
    });
  });

  it('cannot be granted by a path, which a job could hold', async () => {
    expect(await refusalOf('HLT', { options: { plugins: { tool: './a.js' } } })).toMatchObject({ kind: 'bad-option' });
  });
});
