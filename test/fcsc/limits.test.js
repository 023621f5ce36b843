import { describe, expect, it } from 'vitest';
import { ENGINES, load, run } from './support.js';

const HUGE = 3n ** 41000n;
const wide = { maxBits: 65536, registers: { R1: HUGE / 7n, R2: HUGE, R3: 2n ** 20n, RC: HUGE, RD: HUGE } };

describe('a time limit', () => {
  // Each of these takes a minute or more if nothing stops it.
  it.each([
    ['POW', 'POW R0, R1', {}],
    ['POW with an even modulus', 'POW R0, R1', { registers: { ...wide.registers, R1: HUGE, RD: 2n ** 65535n } }],
    ['MPOW', 'FPRR R1, R2, R3\nMPOW R0, R1', {}],
    ["the reference's MPOW", 'FPRR R1, R2, R3\nMPOW R0, R1', { follow: 'reference' }],
    ["the reference's MPOW of a negative number", 'FPRR R1, R2, R3\nMPOW R0, RE', { follow: 'reference' }],
    ['MR', 'MR R0', { registers: { R0: 2n ** 44497n - 1n } }],
    ['a loop of FP', 'FP R2, R3\nJR -2', { follow: 'reference' }],
    ['a loop of INV', 'INV R0, R2\nJR -2', { registers: { R2: 5n ** 28000n, RD: HUGE } }],
    ['a loop of divisions', 'DIV R0, R2, R4\nJR -2', { registers: { R2: HUGE, R4: 3n ** 20000n } }],
    ['a loop of products, translated', 'MUL R0, R4, R4\nJR -2', { engine: 'jit', registers: { R4: 3n ** 20000n } }],
  ])('interrupts %s', async (_, source, settings) => {
    const result = await run(`${source}\nSTP`, { ...wide, ...settings, limits: { timeMs: 60, instructions: 1e9 } });

    expect(result).toMatchObject({ status: 'limit', error: { kind: 'timeMs' } });
  });
});

describe('a power that is aborted', () => {
  const prime = 2n ** 4423n - 1n;

  async function abortedPower() {
    const machine = await load('POW R0, R0\nSTP', { registers: { R0: 3n, RC: prime, RD: prime } });
    await expect(machine.run({ signal: AbortSignal.timeout(1) })).rejects.toThrow();
    expect([machine.getRegister('R0'), machine.getRegister('RF')]).toEqual([3n, 0n]);
    return machine;
  }

  it('goes on where it was', async () => {
    const machine = await abortedPower();

    expect(await machine.run()).toMatchObject({ status: 'exited', instructions: 2 });
    expect(machine.getRegister('R0')).toBe(3n);
  });

  it('starts again if a register has changed', async () => {
    const machine = await abortedPower();
    machine.setRegister('RC', 5n);
    await machine.run();

    expect(machine.getRegister('R0')).toBe(243n);
  });
});

describe('memory', () => {
  it('counts the numbers against the limit', async () => {
    const limits = { memoryBytes: 200_000 };

    expect((await run('STP', { limits })).status).toBe('exited');
    await expect(run('STP', { limits, maxBits: 65536 })).rejects.toMatchObject({ kind: 'memoryBytes' });
    expect((await run('FP R1, R2', { limits, registers: { R1: 3n, R2: 2n ** 20n } })).error.kind).toBe('memoryBytes');
  });

  it('shows the code and nothing else', async () => {
    const machine = await load('STP');

    expect([...machine.readMemory(0, 2)]).toEqual([0x14, 0]);
    expect(() => machine.writeMemory(0x110000, new Uint8Array(1))).toThrow('cannot write');
  });
});

describe.each(ENGINES)('the profiles, on %s', (engine) => {
  const registers = { R1: 3n, RD: 7n };

  it('fault after the 101st addition or shift', async () => {
    const source = 'ADD R0, R0, R1\nCMP R0, R1\nSRL R2, R0, R1\nJR -4';
    const result = await run(source, { engine, registers, profile: 'restricted' });

    expect(result).toMatchObject({ status: 'fault', instructions: 201, registers: { R0: 153n } });
  });

  it.each([
    ...['DIV R0, R1, R1', 'INV R0, R1', 'GCD R0, R1, R1'].map((line) => [line, 'fault', 'fault']),
    ...['MUL R0, R1, R1', 'MOD R0, R1', 'POW R0, R1', 'MOV R2, #1022\nFP R1, R2'].map((line) => [
      line,
      'exited',
      'fault',
    ]),
    ['EDIV R0, R1, R1\nMOV R2, #1021\nFP R1, R2', 'exited', 'exited'],
  ])('give %j the statuses %s and %s', async (source, ...expected) => {
    const statusIn = async (profile) => (await run(`${source}\nSTP`, { engine, registers, profile })).status;

    expect([await statusIn('restricted'), await statusIn('super-restricted')]).toEqual(expected);
  });
});

describe('settings that cannot be met', () => {
  it.each([
    [{ maxBits: 15 }, 'from 16 to 65536'],
    [{ seed: -1 }, 'the option seed'],
    [{ faults: 3 }, 'a list of'],
    [{ faults: [1.5] }, "not '1.5'"],
    [{ faults: [null] }, 'instruction counts'],
    [{ faults: [{ at: 1, valeu: '0x1' }] }, "not 'valeu'"],
    [{ faults: '1:x' }, 'values such as'],
    [{ faults: '[1,' }, 'JSON'],
    [{ faults: '1:2,1:3' }, 'one value for an instruction'],
    [{ maxBits: 16, registers: { R0: 65536n } }, 'R0 holds 16 bits, but the value has 17'],
    [{ registers: { Z: 2n } }, 'is 0 or 1'],
  ])('are rejected: case %#', async (settings, cause) => {
    await expect(run('STP', settings)).rejects.toThrow(cause);
  });
});
