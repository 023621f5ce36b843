import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { SMALL_BOARD, assemble, hexOf, load, runLasm, startLasm } from './support.js';

const withDevices = (...devices) => ({ options: { board: [...SMALL_BOARD, ...devices] } });

describe('a bad board is rejected, by device and cause', () => {
  const rom = { type: 'rom', size: 0x1000 };

  it.each([
    [{}, 'must be a list of devices'],
    [[{ type: 'ram', size: 4 }], 'no rom'],
    [[rom, null], 'device 1 must be an object'],
    [[rom, { type: 'disk' }], 'device 1: type must be one of rom, ram'],
    [[rom, { type: 'ram' }], 'device 1 (ram): size must be a positive multiple of 4, but is missing'],
    [[rom, { type: 'ram', size: 6 }], 'size must be a multiple of 4, but is 6'],
    [[rom, { type: 'ram', size: 2 ** 32 }], 'size must be a number'],
    [[rom, { type: 'ram', size: 4, adress: '0x0' }], "did you mean 'address'?"],
    [[rom, { type: 'ram', size: 4, mapped: 'no' }], 'mapped must be true or false'],
    [[rom, { type: 'clock', size: 8 }], 'size must be 24'],
    [[rom, { type: 'lineKeyboard', size: 2 ** 30 }], 'size must be at most 1048576'],
    [[rom, { type: 'custom', size: 4, device: {} }], 'the methods read and write'],
    [
      [rom, { type: 'ram', size: 8, address: '0xffc' }],
      'device 1 (ram) at 0xffc to 0x1003 overlaps device 0 (rom) at 0x0 to 0xfff',
    ],
    [[rom, { type: 'ram', size: 8, address: '0xfffffffc' }], 'goes past the end'],
    [[rom, { type: 'ram', size: 0xfff00000 }], 'the board is too large'],
    [[{ type: 'rom', size: 4 }], 'the program has 8 bytes, but device 0 (rom) holds 4'],
    [[rom, { type: 'file', file: 'absent' }], "cannot open the board's file absent"],
    [Array(121).fill(rom), 'may have 120 devices'],
  ])('%#', async (board, cause) => {
    await expect(startLasm('halt\nhalt', { options: { board } })).rejects.toThrow(cause);
  });
});

describe.each(ENGINES)('memory on %s', (engine) => {
  /** Stores to every word of device 1, and sums what is read back, forty times. */
  const sweep = `
    hwd ac0, 1, HWD_MAP_START
    hwd c0, 1, HWD_SIZE
    cpy c1, 40
    round: zro a0
    .word: wsa ac0, a0, c1
           lsa a1, ac0, a0
           add a2, a1
           add a0, 4
           cmp a0, c0
           ifls
           jp .word
           dec c1
           ifnq
           jp round
    halt`;

  it.each([
    ['after a ROM of any size', [{ type: 'rom' }, { type: 'ram', size: 0x2000 }, { type: 'debug' }]],
    ['that ends within a page', [{ type: 'rom' }, { type: 'ram', size: 0x1ff0 }, { type: 'debug' }]],
    ['at the top of the address space', [{ type: 'rom' }, { type: 'ram', size: 0x2000, address: '0xffffe000' }]],
    ['beside one of 3 GiB', [{ type: 'rom' }, { type: 'ram', size: 0x2000 }, { type: 'ram', size: 3 * 2 ** 30 }]],
  ])('RAM %s stays in translated code', async (_, board) => {
    const { registers, statistics } = await runLasm(sweep, { engine, options: { board } });

    expect(registers.a2).toBe((board[1].size / 4) * 820);
    if (engine === 'jit') expect(statistics.translatedInstructions / statistics.instructions).toBeGreaterThan(0.99);
  });

  it(
    'on any board, each address holds what was stored to it, or its ROM, or 0',
    async () => {
      const gap = fc.constantFrom(0, 0, 0, 4, 0x100, 0x1000, 0x9000, 0x20000, 0x10000000);
      const size = fc.constantFrom(4, 40, 0x400, 0xffc, 0x1000, 0x1004, 0x3000);
      const devices = fc.array(
        fc.record({ type: fc.constantFrom('ram', 'ram', 'flash', 'rom', 'custom'), gap, size }),
        { minLength: 1, maxLength: 12 },
      );
      const property = fc.asyncProperty(devices, fc.boolean(), async (list, atTop) => {
        const stored = new Map();
        const device = {
          read: (address) => stored.get(address),
          write: (address, _, value) => Boolean(stored.set(address, value)),
        };
        let end = atTop ? 2 ** 32 - list.reduce((sum, { gap, size }) => sum + gap + size, 0) : 0x1000;
        const board = list.map(({ type, gap, size }) => {
          end += gap + size;
          return { type, size, address: end - size, ...(type === 'custom' && { device }) };
        });
        const nearby = [-0x9000, -0x1000, -4, 0, 4, 0xffc, 0x1000, 0x9000, 0xa000];
        const edges = board.flatMap(({ address, size }) => [address, address + size]);
        const probes = [...new Set(edges.flatMap((edge) => nearby.map((offset) => (edge + offset) >>> 0)))].filter(
          (probe) => probe >= 0x1000,
        );
        const source = `
        cpy ev, next
        cpy ac0, probes
        store: lsa a0, ac0
               wsa a0, a0
        next:  add ac0, 4
               cmp ac0, end
               ifls
               jp store
        check: sub ac0, 4
               lsa a0, ac0
               lsa a0, a0
               mul a1, 31
               add a1, a0
               cmp ac0, probes
               ifgt
               jp check
        halt
        probes: #d32 ${probes}
        end:`;
        const holds = (probe) =>
          board.some(({ type, address, size }) => type !== 'rom' && probe >= address && probe < address + size);
        const hash = probes.reduceRight((sum, probe) => (Math.imul(sum, 31) + (holds(probe) ? probe : 0)) >>> 0, 0);
        const result = await runLasm(source, { engine, options: { board: [SMALL_BOARD[0], ...board] } });

        expect(result).toMatchObject({ status: 'exited', registers: { a1: hash } });
      });
      await fc.assert(property, propertySettings(engine === 'interpreter' ? 100 : 10));
    },
    PROPERTY_TIMEOUT,
  );

  it('code runs on from ROM into RAM that follows it within a page', async () => {
    const board = [
      { type: 'ram', size: 0x1000, address: 0x8000 },
      { type: 'rom', size: 8, address: 0 },
      { type: 'ram', size: 8 },
    ];
    const machine = await startLasm('inc a0\nifnq', { engine, options: { board } });
    machine.writeMemory(8, Buffer.from(assemble('add a0, 10\nhalt'), 'hex'));

    expect(await machine.run()).toMatchObject({ status: 'exited', instructions: 4 });
    expect(machine.getRegister('a0')).toBe(11n);
    machine.dispose();
  });

  it('addresses where there is nothing read as 0 and ignore stores', async () => {
    const source = 'loop: wsa a0, 1\nlsa a1, a0\nadd a2, a1\nadd a0, c0\nifge\njp loop\nhalt';
    const prologue = `cpy a0, 0x2004\n${load('c0', 0x01234560)}\n`;
    const result = await runLasm(prologue + source, { engine, ...withDevices({ type: 'ram', size: 4 }) });

    expect(result).toMatchObject({ status: 'exited', registers: { a2: 0 } });
  });

  it('code runs from a file, and from what was typed', async () => {
    const routine = Buffer.from(assemble('add a0, 0x0121\nret'), 'hex');
    const source = 'cpy ssp, 0x2000\ncpy ac0, 0x2010\nwsa ac0, 0xAA\ncall 0x2000\ncall 0x2008\nhalt';
    const devices = withDevices({ type: 'file', file: 'code' }, { type: 'lineKeyboard', size: 12 });
    const result = await runLasm(source, { engine, ...devices, files: { code: routine }, stdin: routine });

    expect(result).toMatchObject({ status: 'exited', instructions: 10, registers: { a0: 0x242 } });
  });
});

describe("the host's view of memory", () => {
  it('is big-endian bytes, across memories and files, and nothing else', async () => {
    const devices = withDevices({ type: 'file', file: 'disk' }, { type: 'debug' });
    const machine = await startLasm('cpy ac0, 0x1FFC\nlsa a0, ac0\nhalt', { ...devices, files: { disk: 'abcd' } });
    machine.writeMemory(0x1ffd, Uint8Array.of(1, 2, 3, 4));
    await machine.run();

    expect(machine.getRegister('a0')).toBe(0x010203n);
    expect(hexOf(machine.readMemory(0x1ffe, 5))).toBe('0203046263');
    expect(() => machine.readMemory(0x2002, 4)).toThrow('cannot read address 0x00002004');
    expect(() => machine.writeMemory(0x9000, Uint8Array.of(1))).toThrow('cannot write');
    machine.dispose();
  });
});

describe('file-backed storage', () => {
  const root = mkdtempSync(join(tmpdir(), 'hotblock-lrvm-'));
  const granted = join(root, 'granted');
  mkdirSync(granted);
  afterAll(() => rmSync(root, { recursive: true }));

  const count = (file, ending = 'halt', extra = {}) =>
    runLasm(`cpy ac0, 0x2000\nlsa a0, ac0\ninc a0\nwsa ac0, a0\n${ending}`, {
      directories: [granted],
      ...withDevices({ type: 'file', file, ...extra }),
    });

  it('keeps what was stored, however the run ends', async () => {
    const file = join(granted, 'count');
    writeFileSync(file, Buffer.from('000000fe7a', 'hex'));
    await count(file);
    await count(file, 'itr 0');

    expect(hexOf(readFileSync(file))).toBe('000001007a');
  });

  it('refuses stores if it is read-only', async () => {
    const file = join(granted, 'fixed');
    writeFileSync(file, 'abcd');

    expect((await count(file, 'halt', { readOnly: true })).registers.et).toBe(0x01a03100);
    expect(readFileSync(file, 'utf8')).toBe('abcd');
  });

  it('reaches nothing outside the granted folders', async () => {
    writeFileSync(join(root, 'other'), 'abcd');
    symlinkSync(join(root, 'other'), join(granted, 'link'));

    for (const file of [join(root, 'other'), `${granted}/../other`, join(granted, 'link')]) {
      await expect(count(file)).rejects.toMatchObject({ kind: 'storage-file' });
    }
  });
});

describe('displays and keyboards', () => {
  it('print numbers in each format', async () => {
    const stores = [0, 4, 8, 12, 16, 24, 64 + 12, 64 + 20, 64 + 28].map((offset) => `wsa ac0, ${offset}, a0`);
    const { stdout } = await runLasm(`cpy ac0, 0x220C\ncpy a0, 0x1AB\n${stores.join('\n')}\nhalt`);

    expect(stdout).toBe(
      '0x1AB\n0x000001AB\n427\n0000000427\n0x1AB427[debug:basic] -0x55\n[debug:basic] 0x000001AB\n[debug:basic] 427\n',
    );
  });

  it('share one input, in which a bad sequence costs no other character', async () => {
    const source = `
      cpy ac0, 0x2200
      cpy ac1, 0x2100
      wsa ac0, 4, 1\nlsa a0, ac0
      wsa ac0, 4, 1\nlsa a1, ac0
      wsa ac1, 0xFC, 0xAA\nlsa a2, ac1
      wsa ac0, 4, 1\nlsa a3, ac0
      halt`;
    const { registers } = await runLasm(source, {
      stdin: Buffer.concat([Buffer.from('😀'), Buffer.of(0xe2), Buffer.from('ab\n')]),
    });

    expect(registers).toMatchObject({ a0: 0x1f600, a1: 0xfffd, a2: 0x61620a00, a3: 0 });
  });
});

describe.each(ENGINES)("a user's own device on %s", (engine) => {
  it('gets words, resets and refusals, and describes itself to HWD', async () => {
    const log = [];
    const device = {
      read: (address, size) => (address === 0x2000 ? BigInt(0x11223340 + size) : undefined),
      write: (address, size, value) => log.push([address, size, value]) > 0,
      reset: () => log.push('reset'),
    };
    const source = `
      hwd a1, 2, HWD_NAME_W1
      hwd a2, 2, HWD_CAT
      cpy ac0, 0x2000
      lsa a0, ac0
      wsa ac0, 4, a0
      reset 0x10
      lsa a0, ac0, 4`;
    const { registers } = await runLasm(source, {
      engine,
      ...withDevices({ type: 'custom', size: 8, name: 'Dial', category: 9, device }),
    });

    expect(log).toEqual([[0x2004, 4, 0x11223344n], 'reset']);
    expect(registers).toMatchObject({ a1: 0x4469616c, a2: 9, et: 0x01a02100 });
  });

  it('may throw, which rejects the run', async () => {
    const device = { read: () => JSON.parse('{'), write: () => true };
    const options = { engine, ...withDevices({ type: 'custom', size: 4, device }) };

    await expect(runLasm('cpy a0, 0x2000\nlsa a0, a0', options)).rejects.toThrow(SyntaxError);
    await expect(runLasm('jp 0x2000', options)).rejects.toThrow(SyntaxError);
  });
});

describe('limits', () => {
  it('bound output', async () => {
    const result = await runLasm('cpy a0, 0x2208\nloop: wsa a0, "x"\njp loop', { limits: { outputBytes: 10 } });

    expect(result).toMatchObject({ error: { kind: 'outputBytes', line: 2 }, stdout: 'x'.repeat(10) });
  });

  it('bound the memory that is written, not what the board declares', async () => {
    const source = 'cpy a0, 0x2000\nloop: wsa a0, 1\nadd a0, 0x1000\njp loop';
    const result = await runLasm(source, {
      limits: { memoryBytes: 1 << 20 },
      ...withDevices({ type: 'ram', size: 2 ** 31 }),
    });

    expect(result).toMatchObject({ error: { kind: 'memoryBytes' }, registers: { a0: 0x101000 } });
  });

  it.each([
    [
      'prints a large buffer',
      'hwd a0, 2, HWD_MAP_END\nsub a0, 3\nloop: wsa a0, 0xAA\njp loop',
      { type: 'bufferedDisplay', size: 1 << 20 },
    ],
    ['resets a large RAM', 'loop: reset 0x10\njp loop', { type: 'ram', size: 2 ** 31 }],
  ])('bound the time of a loop that %s', async (_, source, device) => {
    const result = await runLasm(source, { limits: { timeMs: 100 }, ...withDevices(device) });

    expect(result.error.kind).toBe('timeMs');
  });
});
