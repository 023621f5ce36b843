import { describe, expect, it } from 'vitest';
import { runBatch } from '../../src/index.js';
import { echoJob, echoJobs, resultsOf } from './support.js';

const sleeping = (id, ms) => ({ id, guest: 'assembly', source: `EXTD_SLP ${ms}\nHLT` });

describe('runBatch', () => {
  it('keeps the order of many jobs on several workers', async () => {
    const results = await resultsOf(echoJobs(3000), { workers: 3 });

    expect(results.map(({ id, stdout }) => `${id} ${stdout}`)).toEqual(echoJobs(3000).map((_, n) => `job-${n} ${n}`));
  });

  it('lets other workers take the jobs that are behind a slow one, and stops at an abort', async () => {
    const stop = new AbortController();
    const jobs = [...echoJobs(3), sleeping('slow', 50_000), ...echoJobs(40)];
    const ids = [];
    const reading = async () => {
      for await (const { id } of runBatch(jobs, { workers: 2, ordered: false, signal: stop.signal })) {
        if (ids.push(id) === 43) stop.abort(new Error('enough'));
      }
    };

    await expect(reading()).rejects.toThrow('enough');
    expect(ids).not.toContain('slow');
  });

  it('makes a result of anything that is not a job, and holds jobs to the limits of the batch', async () => {
    const loop = (limits) => ({ source: 'main: j main', guest: 'mips', limits });
    const jobs = [
      null,
      undefined,
      { id: 'big', seed: 1n },
      { id: 7 },
      echoJob(0, { stdin: undefined, stdinBase64: 'OQo=' }),
    ];
    const loops = [loop(), loop({ instructions: 5 }), loop({ instructions: 500 })];

    expect(await resultsOf([...jobs, ...loops], { limits: { instructions: 50, timeMs: Infinity } })).toMatchObject([
      { status: 'rejected' },
      { status: 'rejected' },
      { id: 'big', error: { message: expect.stringContaining('BigInt') } },
      { id: '7', error: { message: 'id must be a string' } },
      { stdout: '9' },
      ...[50, 5, 50].map((instructions) => ({ status: 'limit', instructions })),
    ]);
  });

  it.each([
    [{ worker: 2 }, "did you mean 'workers'?"],
    [{ limits: { timeMS: 2 } }, "did you mean 'timeMs'?"],
    [{ workers: 0 }, 'from 1 to 1024'],
    [{ queue: 'localhost' }, 'redis://HOST:PORT'],
  ])('rejects the options %j', async (options, message) => {
    await expect(resultsOf([], options)).rejects.toThrow(message);
  });
});
