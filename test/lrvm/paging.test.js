import { describe, expect, it } from 'vitest';
import { ENGINES, registersOf } from '../support/machines.js';
import { SMALL_BOARD, assemble, load, startLasm, wordBytes } from './support.js';

const DIRECTORY = 0x10000;
const TABLE = 0x14000;
const [SUPERVISOR_PASSES, USERLAND_PASSES] = [2 ** 31, 2 ** 30];
const SUPERVISOR = { read: 1 << 29, write: 1 << 28, run: 1 << 27 };
const USERLAND = { read: 1 << 26, write: 1 << 25, run: 1 << 24 };
const ALL = 0x3f000000;
const ROOT = ALL + TABLE / 0x4000;

const entryAddress = (virtual) => TABLE + 4 * (virtual >> 10);
const frame = (physical, rights = ALL) => rights + physical / 1024;
const code = (source) => Buffer.from(assemble(source), 'hex');

describe.each(ENGINES)('paging on %s', (engine) => {
  /** The first 4 KiB and the tables keep their addresses. `pages` has more entries, by virtual address. */
  async function runPaged(source, { pages = {}, memory = {}, registers = {}, ...options }) {
    const machine = await startLasm(source, { engine, ...options });
    const identity = [0, 0x400, 0x800, 0xc00, DIRECTORY, TABLE].map((address) => [address, frame(address)]);
    machine.writeMemory(DIRECTORY, wordBytes(ROOT));
    for (const [virtual, entry] of [...identity, ...Object.entries(pages)]) {
      machine.writeMemory(entryAddress(Number(virtual)), wordBytes(entry));
    }
    for (const [address, bytes] of Object.entries(memory)) machine.writeMemory(Number(address), bytes);
    for (const [name, value] of Object.entries({ pda: DIRECTORY, mtt: 1, ...registers }))
      machine.setRegister(name, value);
    const result = { ...(await machine.run()), ...registersOf(machine), statistics: machine.statistics };
    machine.dispose();
    return result;
  }

  it('walks by the top 10 bits, the next 12 and the low 10', async () => {
    const virtual = 0xfedcba98;
    const memory = {
      [DIRECTORY + 4 * (virtual >>> 22)]: wordBytes(ALL + 0x18000 / 0x4000),
      [0x18000 + 4 * ((virtual >>> 10) & 0xfff)]: wordBytes(frame(0x30400)),
      [0x30400 + (virtual & 0x3ff)]: wordBytes(77),
    };

    expect(
      await runPaged('lsa a1, a0\nhalt', { memory, registers: { a0: virtual, pda: DIRECTORY + 3 } }),
    ).toMatchObject({ a1: 77 });
  });

  describe.each([
    ['supervisor mode', 1, SUPERVISOR, SUPERVISOR_PASSES, USERLAND_PASSES],
    ['userland', 0, USERLAND, USERLAND_PASSES, SUPERVISOR_PASSES],
  ])('in %s', (_, smt, rights, ownPass, otherPass) => {
    const et = (exception, data) => (smt << 24) | (exception << 16) | data;

    it.each([
      ['read', 'lsa a1, a0', 0x06],
      ['write', 'wsa a0, 1', 0x07],
      ['run', 'jp a0', 0x08],
    ])('needs the right to %s, at both levels', async (right, instruction, exception) => {
      const attempt = async (directoryRights, pageRights) => {
        const memory = {
          [DIRECTORY + 4]: wordBytes(directoryRights + TABLE / 0x4000),
          0x20010: code('itr 9'),
        };
        const pages = { 0x8000: frame(0x20000, pageRights) };
        return (await runPaged(`${instruction}\nitr 9`, { pages, memory, registers: { a0: 0x408010, smt } })).et;
      };
      const allOthers = ALL - rights[right] + otherPass;

      expect(await attempt(rights[right], rights[right])).toBe(et(0xf0, 9));
      expect(await attempt(allOthers, ALL)).toBe(et(exception, 0x8010));
      expect(await attempt(ALL, allOthers)).toBe(et(exception, 0x8010));
    });

    it('passes through without any right', async () => {
      const options = {
        pages: { 0x20000: ownPass + 5 },
        memory: { 0x20004: wordBytes(42) },
        registers: { a0: 0x20004, smt },
      };

      expect((await runPaged('lsa a1, a0\nitr 0', options)).a1).toBe(42);
    });

    it('finds an address unaligned before it finds it unmapped', async () => {
      expect((await runPaged('lsa a1, a0', { registers: { a0: 0x9002, smt } })).et).toBe(et(0x05, 2));
    });
  });

  it('shows a store through one alias of a page in the other', async () => {
    const pages = { 0x8000: frame(0x20000), 0x9400: frame(0x20000) };
    const source = `
      cpy ac0, 0x8000
      cpy ac1, 0x9400
      loop: wsa ac0, 8, a0
            lsa a1, ac1, 8
            add a2, a1
            inc a0
            cmp a0, 5000
            ifls
            jp loop
      halt`;

    expect((await runPaged(source, { pages })).a2).toBe((4999 * 5000) / 2);
  });

  it('runs one page of code at two addresses, and sees a store to it through a third', async () => {
    const pages = { 0x8000: frame(0x20000), 0x8400: frame(0x20000), 0x9000: frame(0x20000), 0x1000: frame(0x1000) };
    const source = `
      cpy ssp, 0x1400
      call many
      cpy ac0, 0x9000
      lsa a1, ac0, 4
      add a1, 99
      wsa ac0, 4, a1
      call many
      halt
      many: cpy c0, 1000
      .loop: call 0x8000
             call 0x8400
             dec c0
             ifnq
             jp .loop
             ret`;
    const result = await runPaged(source, { pages, memory: { 0x20000: code('add a2, pc\nadd a0, 1\nret') } });

    expect(result).toMatchObject({ a0: 2000 + 2000 * 100, a2: 2000 * (0x8000 + 0x8400) });
  });

  it('sees a changed entry at once, for data', async () => {
    const source = `
      ${load('ac0', entryAddress(0x8000))}
      ${load('a3', frame(0x20000))}
      cpy ac1, 0x8000
      cpy c0, 3000
      loop: lsa a1, ac1
            add a0, a1
            xor a3, 1
            wsa ac0, a3
            dec c0
            ifnq
            jp loop
      halt`;
    const memory = { 0x20000: wordBytes(1), 0x20400: wordBytes(10_000) };

    expect((await runPaged(source, { pages: { 0x8000: frame(0x20000) }, memory })).a0).toBe(1500 * 10_001);
  });

  it('sees a changed entry at once, for the page that is running', async () => {
    const body = (step) =>
      code(`loop: dec c0\nifeq\nwsa ac0, a3\nadd a0, ${step}\ncmp c0, 0\nifnq\njpr loop - $\nhalt`);
    const memory = { 0x20000: body(1), 0x20400: body(5000) };
    const registers = { pc: 0x8000, c0: 3000, ac0: entryAddress(0x8000), a3: frame(0x20400) };

    expect((await runPaged('', { pages: { 0x8000: frame(0x20000) }, memory, registers })).a0).toBe(2999 + 5000);
  });

  it('fetches the next instruction under the mode and the mtt that the last one left', async () => {
    const pages = { 0: frame(0, SUPERVISOR.run) };

    expect(await runPaged('cpy smt, a0\nhalt', { pages })).toMatchObject({ et: 0x00080004, instructions: 1 });
    expect(await runPaged('cpy smt, 0\nhalt', { pages })).toMatchObject({ et: 0x00080004, instructions: 1 });
    expect(await runPaged('cpy mtt, 2\nhalt', { pages: { 0: 0 }, registers: { mtt: 0 } })).toMatchObject({
      et: 0x01080004,
    });
  });

  it('follows code from the end of one page to wherever the next lies', async () => {
    const pages = { 0x8000: frame(0x20000), 0x8400: frame(0x30000) };
    const memory = { 0x203f8: code('cmp a0, 0\nifeq\njp 0'), 0x30000: code('cpy a0, 7\nhalt') };

    expect(await runPaged('', { pages, memory, registers: { pc: 0x83f8 } })).toMatchObject({ status: 'exited', a0: 7 });
  });

  // Past 512 they share numbers. Translating each of them would take seconds.
  it.each([2, engine === 'interpreter' ? 700 : 20])('keeps %i address spaces apart', async (count) => {
    // Each directory is one word after the last, and so reaches another table through its second entry.
    const directories = 0x11000;
    const memory = {
      [directories]: wordBytes(
        ...Array.from({ length: count + 1 }, (_, n) => SUPERVISOR_PASSES + USERLAND.run + 8 + (n % 3)),
      ),
    };
    for (const table of [0, 1, 2]) {
      memory[(8 + table) * 0x4000] = wordBytes(frame(0x40000 + 0x400 * table));
      memory[0x40000 + 0x400 * table] = code(`add a0, ${100 ** table}\nitr 0`);
    }
    const source = `
      cpy ev, back
      cpy c1, 3
      round: ${load('pda', directories)}
             cpy mtt, 1
             cpy c0, ${count}
      next:  lsm ac0
      back:  add pda, 4
             dec c0
             ifnq
             jp next
             cpy mtt, 0
             dec c1
             ifnq
             jp round
      halt`;
    const { a0, status } = await runPaged(source, { memory, registers: { mtt: 0, ac0: 0x400000 } });
    const perRound = Array.from({ length: count }, (_, n) => 100 ** ((n + 1) % 3)).reduce((sum, step) => sum + step);

    expect({ status, a0 }).toEqual({ status: 'exited', a0: 3 * perRound });
  });

  it('reads an entry in a device at every access, and raises what the device refuses', async () => {
    const entries = [frame(0x20000), frame(0x20400)];
    const device = { read: () => (entries.length > 0 ? BigInt(entries.shift()) : undefined), write: () => false };
    const board = [
      ...SMALL_BOARD,
      { type: 'ram', size: 0x20000, address: 0x10000 },
      { type: 'custom', size: 4, address: 0x40000, device },
    ];
    const memory = { [DIRECTORY + 4]: wordBytes(ALL + 0x40000 / 0x4000), 0x20000: wordBytes(1), 0x20400: wordBytes(2) };
    const result = await runPaged('lsa a1, a0\nlsa a2, a0\nlsa a3, a0', {
      memory,
      registers: { a0: 0x400000 },
      options: { board },
    });

    expect(result).toMatchObject({ a1: 1, a2: 2, et: 0x01a02100, era: 8 });
  });

  it.skipIf(engine === 'interpreter')('stays in translated code across system calls', async () => {
    const source = `
      cpy ev, handler
      cpy ac0, 0x8000
      lsm user
      handler: inc a1
               cpy rr0, era
               add rr0, 4
               lsm rr0
      user:    wsa ac0, a1
               itr 1
               jp user`;
    const { statistics } = await runPaged(source, { pages: { 0x8000: frame(0x20000) } });

    expect(statistics.translatedInstructions / statistics.instructions).toBeGreaterThan(0.9);
  });
});
