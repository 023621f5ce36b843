import { describe, expect, it } from 'vitest';
import { faultCampaign } from '../../src/index.js';
import { start } from '../support/machines.js';
import { ENGINES, load, registersOf, run } from './support.js';

/** SplitMix64's first outputs from a state of 0. */
const DRAWS = [0xe220a8397b1dcdafn, 0x6e789e6aa1b965f4n];

async function collect(outcomes) {
  const all = [];
  for await (const outcome of outcomes) all.push(outcome);
  return all;
}

describe('an injected fault', () => {
  it('replaces the result, and leaves the flags of the true one', async () => {
    const { registers } = await run('SUB R0, R1, R1\nSTP', { faults: [0], maxBits: 64 });

    expect(registers).toMatchObject({ R0: DRAWS[0], Z: 1n, C: 1n });
  });

  it('draws from the stream of RND, after the instruction has', async () => {
    const { registers } = await run('RND R0\nSTP', { faults: [0], maxBits: 64, registers: { R0: 8n } });

    expect(registers.R0).toBe(DRAWS[1]);
  });

  it('overflows a register of the reference when its top bit is set', async () => {
    const { error } = await run('MOV R0, #1\nSTP', { faults: [0], maxBits: 64, follow: 'reference' });

    expect(error.message).toBe('the injected value 0xe220a8397b1dcdaf does not fit the 63 bits of a register');
  });

  it('hides an overflow, but no other fault', async () => {
    const settings = { faults: '0:-7', registers: { R1: 2n ** 100n } };

    expect((await run('SLL R0, R1, R1\nSTP', settings)).registers.R0).toBe(-7n);
    expect((await run('DIV R0, R1, R2\nSTP', settings)).error.kind).toBe('division-by-zero');
  });

  it('does nothing to an instruction without a result, nor to the next', async () => {
    expect((await run('CMP R0, R0\nMOV R0, #1\nSTP', { faults: [0, 2] })).registers.R0).toBe(1n);
  });

  it('in RF is a jump', async () => {
    const { registers } = await run('MOV RF, #0\nSTP\nSTP', { faults: [{ at: 0, value: '0x3' }] });

    expect(registers.RF).toBe(4n);
  });

  it("takes the machine's seed unless the option gives one", async () => {
    const drawn = async (settings) => {
      const machine = await start({ guest: 'fcsc', source: 'MOV R0, #64\nRND R0\nSTP', ...settings });
      await machine.run();
      return machine.getRegister('R0');
    };

    expect(await drawn({ seed: 5 })).toBe(await drawn({ options: { seed: 5 } }));
    expect(await drawn({ seed: 5 })).not.toBe(DRAWS[0]);
    expect(await drawn({ seed: 5, options: { seed: 0 } })).toBe(DRAWS[0]);
  });
});

describe('a campaign', () => {
  // It uses all the state that a snapshot must hold: the stream, the coprocessor, the flags and the ration.
  const source = `
        MOV R7, #1
        MOV R6, #3
  turn: MOV R1, #90
        RND R1
        OR R1, R1, R7
        BTL R2, R1
        FP R1, R2
        CA mix
        SUB R6, R6, R7
        JNZR turn
        STP
  mix:  MOVRR R3
        ADD R0, R0, R3
        MM R0, R0, R3
        RET`.replace(/(\w+):/g, '$1:\n');

  it.each([
    ...ENGINES.map((engine) => [{ engine }, {}]),
    [{ follow: 'reference', profile: 'restricted', seed: 2, faults: [20] }, {}],
    [{ limits: { instructions: 300 } }, { value: 2n, from: 1, to: 12 }],
  ])('gives what separate runs give: case %#', async (given, range) => {
    const settings = { maxBits: 200, limits: { instructions: 1500 }, ...given };
    const outcomes = await collect(faultCampaign(await load(source, settings), range));

    const { from = 0, to = (await run(source, settings)).instructions - 1, value } = range;
    expect(outcomes.map(({ at }) => at).slice(0, to - from + 1)).toEqual(
      Array.from({ length: to - from + 1 }, (_, index) => from + index),
    );
    for (const outcome of outcomes) {
      const faults = [...(given.faults ?? []), { at: outcome.at, value }];
      expect(outcome).toMatchObject(await run(source, { ...settings, engine: 'interpreter', faults }));
    }
  });

  it('says where it aimed, and whether there was a result to replace', async () => {
    const outcomes = await collect(faultCampaign(await load('MOV R0, #1\nCMP R0, R0\nSTP')));

    expect(outcomes.map(({ address, injected }) => [address, injected])).toEqual([
      [0n, true],
      [2n, false],
      [3n, false],
    ]);
  });

  it('leaves the machine as it was, even when it is left early', async () => {
    const machine = await load(source);
    await machine.run({ instructions: 4 });
    const before = registersOf(machine);
    for await (const { at } of faultCampaign(machine)) if (at === 9) break;

    expect(registersOf(machine)).toEqual(before);
    expect({ ...(await machine.run()), registers: registersOf(machine) }).toEqual(await run(source));
  });

  it('refuses a range that it cannot reach, and another guest', async () => {
    const machine = await load('STP');
    const other = await start({ guest: 'mips', source: 'main: jr $ra' });

    await expect(collect(faultCampaign(machine, { from: 5 }))).rejects.toThrow('the program runs 1 instructions');
    await expect(collect(faultCampaign(machine, { from: 1, to: 0 }))).rejects.toThrow('before its start');
    await expect(collect(faultCampaign(other))).rejects.toThrow('needs a program for the fcsc machine');
  });
});
