import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { Model } from './model.js';
import { randomProgram } from './random-programs.js';
import { build, hex, registersOf, start } from './support.js';

const settings = fc.record({
  memorySize: fc.constantFrom(8192, 5001),
  v1CallStack: fc.constantFrom(false, false, true),
  unmappedStack: fc.constantFrom(false, false, true),
});

/** Each is a limit that falls somewhere inside a region. */
const stretches = fc.array(fc.oneof(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 200, max: 1500 })), {
  minLength: 10,
  maxLength: 10,
});

async function observe(options, limits) {
  const machine = await start(options);
  const stops = [];
  for (const instructions of limits)
    stops.push({ ...(await machine.run({ instructions })), registers: registersOf(machine) });
  const end = { stdout: machine.stdout, memory: hex(machine.readMemory(0, options.options.memorySize)) };
  const { statistics } = machine;
  machine.dispose();
  return { stops, end, statistics };
}

/** Registers and memory after a fault are left open, so the model has no say in them. */
async function expectLikeModel({ source, options }, limits, { stops, end }) {
  const model = new Model((await build(source)).image(), options);
  limits.forEach((limit, index) => {
    model.run(limit);
    const { status, instructions, registers } = model;
    expect(stops[index]).toMatchObject({ status, instructions, ...(status !== 'fault' && { registers }) });
  });
  expect(end).toMatchObject({ stdout: model.stdout, ...(model.status !== 'fault' && { memory: hex(model.memory) }) });
}

describe('random programs', () => {
  it(
    'give the state and counts of a plain model on every engine, wherever they are stopped',
    async () => {
      const totals = { all: 0, jit: 0, auto: 0, faults: 0 };
      await fc.assert(
        fc.asyncProperty(
          fc.record({ source: randomProgram, options: settings }),
          stretches,
          async (program, limits) => {
            const expected = await observe({ ...program, engine: 'interpreter' }, limits);
            await expectLikeModel(program, limits, expected);
            totals.all += expected.statistics.instructions;
            totals.faults += Number(expected.stops.at(-1).status === 'fault');
            for (const engine of ENGINES.slice(1)) {
              const { stops, end, statistics } = await observe({ ...program, engine }, limits);
              expect(stops).toEqual(expected.stops);
              expect(end).toEqual(expected.end);
              totals[engine] += statistics.translatedInstructions;
            }
          },
        ),
        propertySettings(16),
      );

      expect(Math.min(totals.jit, totals.auto) / totals.all).toBeGreaterThan(0.3);
      expect(totals.faults).toBeGreaterThan(0);
    },
    PROPERTY_TIMEOUT,
  );
});

describe.each(ENGINES)('recursion on %s', (engine) => {
  // Counts down and up again; at the bottom, it may overwrite the instruction that every call returns to.
  const source = (atBottom) => `
    CAL :DOWN, 50000
    WCN rrv
    HLT
    :DOWN
    DCR rfp
    JZO :BOTTOM
    CAL :DOWN
    :BACK
    ADD rrv, 1
    RET
    :BOTTOM
    ${atBottom}
    :LAST
    RET 0`;

  it.each([
    ['returns from any depth', 'NOP', '49999'],
    ['sees code that changed at its bottom', 'MVB :BACK[2], 3', '149997'],
    ['goes where a changed return address says', 'MVQ *rso[8], :&LAST', '49998'],
  ])('%s', async (_, atBottom, stdout) => {
    const machine = await start({ source: source(atBottom), engine, options: { memorySize: 1 << 20 } });

    expect(await machine.run()).toMatchObject({ status: 'exited' });
    expect(machine.stdout).toBe(stdout);
    machine.dispose();
  });
});
