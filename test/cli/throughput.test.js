import { expect, it, vi } from 'vitest';
import { measure } from '../../src/measure/throughput.js';

const clock = vi.hoisted(() => ({ now: 0 }));

vi.mock('../../src/entries/all-guests.js', () => ({
  async createMachine() {
    clock.now += 99;
    return { run: async () => (clock.now++, { instructions: 7 }), statistics: {}, dispose() {} };
  },
}));

it('repeats a program for the time that was asked, though loading takes most of it', async () => {
  vi.spyOn(performance, 'now').mockImplementation(() => clock.now);

  expect(await measure('short', { engine: 'interpreter' }, 2000)).toMatchObject({ milliseconds: 1, samples: 21 });
  expect(clock.now).toBe(200 + 2100);
});
