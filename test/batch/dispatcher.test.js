import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dispatch } from '../../src/batch/dispatcher.js';
import { collect } from './support.js';

const turn = () => new Promise((resume) => setImmediate(resume));
const answer = (jobs) => ({ results: jobs.map(({ text }) => text), failures: 0, elapsedMs: 0.01 });
const executorOf = (capacity, run) => ({ capacity, chunkMs: 25, startsSlowly: false, run });
const numbers = (count) => Array.from({ length: count }, (_, n) => String(n));
const linesOf = async (chunks) => (await collect(chunks)).flatMap(({ results }) => results);

function endless(text = 'job') {
  const source = {
    read: 0,
    isClosed: false,
    *[Symbol.iterator]() {
      try {
        for (; ; source.read++) yield [{ text }];
      } finally {
        source.isClosed = true;
      }
    },
  };
  return source;
}

async function whenStill(count) {
  for (let before = -1; before !== count();) {
    before = count();
    for (let turns = 0; turns < 20; turns++) await turn();
  }
}

describe('the dispatcher', () => {
  it('gives each job one result, however chunks are cut short, given back and delayed', async () => {
    const behaviour = fc.record({ kept: fc.integer({ min: 1, max: 30 }), early: fc.boolean(), turns: fc.nat(4) });
    const property = fc.asyncProperty(
      fc.array(fc.nat(40), { maxLength: 12 }),
      fc.array(behaviour, { minLength: 1 }),
      fc.integer({ min: 1, max: 5 }),
      fc.boolean(),
      async (sizes, behaviours, capacity, ordered) => {
        let [next, calls, running] = [0, 0, 0];
        const source = sizes.map((size) => Array.from({ length: size }, () => ({ text: String(next++) })));
        const executor = executorOf(capacity, async ({ jobs }, listener) => {
          const { kept, early, turns } = behaviours[calls++ % behaviours.length];
          expect(++running).toBeLessThanOrEqual(capacity);
          await turn();
          const count = Math.min(kept, jobs.length);
          if (early) listener.cutShort(count);
          if (turns % 2) listener.answered(answer(jobs.slice(0, count - 1)));
          for (let left = turns; left > 0; left--) await turn();
          running--;
          return answer(jobs.slice(0, kept));
        });
        const lines = await linesOf(dispatch(source, executor, {}, { ordered }));

        expect(ordered ? lines : lines.sort((a, b) => a - b)).toEqual(numbers(next));
      },
    );
    await fc.assert(property, { seed: 8, numRuns: 200 });
  });

  it('stops reading while results are not taken, and closes the source when it is left', async () => {
    const source = endless();
    const chunks = dispatch(
      source,
      executorOf(2, async ({ jobs }) => answer(jobs)),
      {},
    );
    await chunks.next();
    await whenStill(() => source.read);

    expect(source.read).toBeLessThan(10_000);
    await chunks.return();
    await turn();
    expect(source.isClosed).toBe(true);
  });

  it('goes on past a slow job, but holds only so much behind it', async () => {
    const source = endless('x'.repeat(100_000));
    let finishFirst;
    const executor = executorOf(2, async ({ jobs }) => {
      if (!finishFirst) await new Promise((resolve) => (finishFirst = resolve));
      return answer(jobs);
    });
    const chunks = dispatch(source, executor, {});
    const first = chunks.next();
    await whenStill(() => source.read);

    expect(source.read).toBeGreaterThan(300);
    expect(source.read).toBeLessThan(400);
    finishFirst();
    await first;
    await chunks.return();
  });

  it('gives the results of the jobs that came before an error of the source', async () => {
    function* source() {
      yield numbers(50).map((text) => ({ text }));
      throw new Error('the disk has gone');
    }
    const lines = [];
    const reading = async () => {
      const executor = executorOf(2, async ({ jobs }) => answer(jobs));
      for await (const { results } of dispatch(source(), executor, {})) lines.push(...results);
    };

    await expect(reading()).rejects.toThrow('the disk has gone');
    expect(lines).toEqual(numbers(50));
  });
});
