// A condition is computed inline where its recipe is known, and `pushf` always goes through the helper.

import { describe, expect, it } from 'vitest';
import { Gpr } from '../../assembly/guests/x86/state.js';
import { PROPERTY_TIMEOUT, propertySettings, start } from '../support/machines.js';
import { describeCase } from './support/differences.js';
import { State, programOf } from './support/driver.js';
import { CONDITIONS, PUSHED_FLAGS, flagTrial, holds } from './support/flag-trials.js';
import { Random } from './support/random.js';

function trialsOf(bits, count) {
  const { seed, numRuns } = propertySettings(count);
  const random = new Random(seed, bits);
  return Array.from({ length: numRuns }, () => flagTrial(bits, random, { stateCount: 4, isPortable: false }));
}

async function outputOf(bits, trials, engine, instructions) {
  const chunks = [];
  const stdout = (bytes) => chunks.push(bytes.slice());
  const machine = await start({ guest: 'x86', image: programOf(bits, trials, false), engine, stdout });
  let result;
  do result = await machine.run({ instructions });
  while (result.status === 'limit');
  machine.dispose();
  expect(result).toMatchObject({ status: 'exited' });
  return Buffer.concat(chunks);
}

describe.each([64, 32])('lazy flags in %i-bit code', { timeout: PROPERTY_TIMEOUT }, (bits) => {
  it('give every jcc, setcc, cmovcc, adc and sbb the flags that pushf shows, undefined ones too', async () => {
    const trials = trialsOf(bits, 400);
    const output = await outputOf(bits, trials, 'interpreter');

    let start = -State.entry;
    for (const trial of trials) {
      for (const before of trial.states) {
        const flags = output.readUInt32LE(start + State.window + PUSHED_FLAGS);
        const conditions = output.subarray(start + State.window + CONDITIONS).subarray(0, 16);
        const found = `${conditions.join('')}, carry ${output[start + State.gpr + 8 * Gpr.Dx]}`;
        const expected = `${conditions.map((_, index) => holds(index, flags)).join('')}, carry ${flags & 1}`;
        if (found !== expected) expect(found, describeCase(trial, before)).toBe(expected);
        start += before.length - State.entry;
      }
    }
    expect(start + State.entry).toBe(output.length);
  });

  it.each([
    ['translated', 'jit', undefined, 5],
    ['run one instruction at a time', 'interpreter', 1, 12],
  ])('are the same when %s', async (_, engine, instructions, count) => {
    const trials = trialsOf(bits, count);
    const whole = await outputOf(bits, trials, 'interpreter');

    expect((await outputOf(bits, trials, engine, instructions)).equals(whole)).toBe(true);
  });
});
