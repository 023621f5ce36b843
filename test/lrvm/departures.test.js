// Each row of the table of departures in docs/guests/lrvm.md. Those of the MMU are in paging.test.js.

import { describe, expect, it } from 'vitest';
import { ENGINES, run } from '../support/machines.js';
import { CF, OF, SMALL_BOARD, ZLF, assemble, load, runLasm, wordBytes } from './support.js';

describe.each(ENGINES)('where the reference is broken, on %s', (engine) => {
  const registersAfter = async (source, options) => (await runLasm(source, { engine, ...options })).registers;

  it.each([
    [0, ZLF],
    [0x20000, ZLF],
    [0x10000, ZLF],
    [0x10001, 0],
    [0x8000, 0],
  ])('ZLF for a result of %i is %i', async (value, flag) => {
    const { af, a1, a2 } = await registersAfter(`${load('a0', value)}\ncpy a1, af\nif ZLF\ncpy a2, 2\nhalt`);

    expect([af & ZLF, a1 & ZLF, a2]).toEqual([flag, flag, flag]);
  });

  it.each([
    ['an interruption', 'itr 1', 4],
    ['a division by zero', 'div a0, 0', 4],
    ['a refused store', 'wsa 0, 0', 4],
    ['an unaligned fetch', 'jp 0x1002', 0x1002],
    ['a fetch from nothing', 'jp 0x9000', 0x9000],
    ['an EX that has already written pc', 'ex pc, af', 4],
  ])('era is set by %s', async (_, instruction, address) => {
    expect(await registersAfter(`cpy ev, handler\n${instruction}\nhandler: halt`)).toMatchObject({
      era: address,
      pc: 12,
    });
  });

  it('LSM goes on at its operand', async () => {
    expect(await registersAfter('lsm user\nhalt\nuser: cpy a0, 1\nitr 0')).toMatchObject({ a0: 1, et: 0xf00000 });
  });

  it.each([
    ['halt', 0x1e],
    ['cycles a0', 0x1d],
    ['reset ev', 0x1f],
    ['lsm 0', 0x0f],
  ])('%s is refused in userland', async (instruction, opcode) => {
    expect(await registersAfter(`cpy smt, 0\n${instruction}`)).toMatchObject({ a0: 0, et: 0x090000 | opcode });
  });

  describe.each(['div', 'mod'])('%s of the minimum by -1', (mnemonic) => {
    it.each([
      ['DIV_OFW_MIN', 0x80000000],
      ['DIV_OFW_ZRO', 0],
      ['DIV_OFW_MAX', 0x7fffffff],
    ])('honours %s, as a literal and in a register', async (rule, result) => {
      const { a0, a2, af } = await registersAfter(`
        ${load('a0', '1 << 31')}
        cpy a2, a0
        dec a1
        cpy a3, DIV_SIG | ${rule}
        ${mnemonic} a0, a1, DIV_SIG | ${rule}
        ${mnemonic} a2, a1, a3
        halt`);

      expect([a0, a2, af & (CF | OF)]).toEqual([result, result, CF | OF]);
    });
  });

  it.each([
    ['if 7', 7],
    ['ifn a0', 7],
    ['ifor ZF, 8', 8],
    ['if2 9, 8, 0', 9],
  ])('%s raises 0x0C', async (instruction, flag) => {
    expect((await registersAfter(`cpy a0, 7\n${instruction}\nhalt`)).et).toBe(0x010c0000 | flag);
  });

  it.each([
    [3, [0, 0, 1]],
    [4, [1, 0, 0]],
  ])('RESET selector %i includes the device in avr', async (selector, kept) => {
    const board = [{ type: 'rom', size: 0xf0 }, ...Array(3).fill({ type: 'ram', size: 4 })];
    const { a0, a1, a2 } = await registersAfter(
      `wsa 0xF0, 1\nwsa 0xF4, 1\nwsa 0xF8, 1\ncpy avr, 2\nreset 0x10 + ${selector}
       lsa a0, 0xF0\nlsa a1, 0xF4\nlsa a2, 0xF8\nhalt`,
      { options: { board } },
    );

    expect([a0, a1, a2]).toEqual(kept);
  });

  it.each([8, 0x1000])('flash of %i bytes is kept by a reset', async (size) => {
    const options = { board: [...SMALL_BOARD, { type: 'flash', size }] };
    const source = 'cpy ac0, 0x1FFC\nwsa ac0, 1\nwsa ac0, 4, 2\nreset 0x10\nlsa a0, ac0\nlsa a1, ac0, 4\nhalt';

    expect(await registersAfter(source, { options })).toMatchObject({ a0: 0, a1: 2 });
  });

  it("a file device has the file's size, in whole words", async () => {
    const options = { board: [...SMALL_BOARD, { type: 'file', file: 'disk' }] };

    expect((await registersAfter('hwd a0, 2, HWD_SIZE\nhalt', { options, files: { disk: '0123456789' } })).a0).toBe(8);
  });

  it("the clock's fraction is in nanoseconds", async () => {
    const source =
      'cpy ac0, 0x226C\nlsa a0, ac0, 4\nlsa a1, ac0, 8\nlsa a2, ac0, 20\nreset 0x10\nlsa a3, ac0, 20\nhalt';

    // With a seed, the year is 2000 and an instruction takes a nanosecond.
    expect(await registersAfter(source, { seed: 1 })).toMatchObject({ a0: 946_684_800, a1: 2, a2: 3, a3: 0 });
  });

  it('an image that ends in part of a word is padded with zeros', async () => {
    const image = Buffer.concat([wordBytes(0xa4000800, 0xf0000000), Buffer.of(0x12, 0x34)]);
    const { registers } = await run({ guest: 'lrvm', image, engine, options: { board: [{ type: 'rom' }] } });

    expect(registers.a0).toBe(0x12340000);
  });
});

describe('where the reference assembler is broken', () => {
  it.each([
    ['itr 5', '80050000'],
    ['srm a0, 4, a1', 'c5000401'],
    ['div a1, 3', '34010300'],
    ['mod a1, a2', '3e010200'],
    ['lea a1, 4', 'ac010401'],
    ['wea a1, a2', 'be010201'],
  ])('%s is %s', (source, word) => expect(assemble(source)).toBe(word));
});
