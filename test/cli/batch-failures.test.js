import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { echoJob, echoJobs, fromLines, toLines } from '../batch/support.js';
import { workspace } from '../support/command.js';

const SABOTAGE = fileURLToPath(new URL('../batch/sabotage.cjs', import.meta.url));
const NODE_OPTIONS = `--max-old-space-size=64 --require ${JSON.stringify(SABOTAGE)}`;

describe('a worker that fails', () => {
  it('costs only the job at fault, whether it hangs, exits or runs out of memory', () => {
    const jobs = echoJobs(400);
    const faulty = { 30: 'hang', 100: 'exit', 101: 'hoard', 250: 'exit once', 399: 'exit' };
    for (const [at, id] of Object.entries(faulty)) jobs[at] = echoJob(at, { id, expect: {} });
    jobs[30].limits = { timeMs: 0 };
    const { status, stdout } = workspace().hotblock(['batch', '--workers', '2', '-'], {
      input: toLines(jobs),
      env: { NODE_OPTIONS },
    });

    const expected = jobs.map(({ id }, n) => ({ id, status: 'exited', stdout: String(n) }));
    const lost = (id, status, kind) => ({ id, status, error: { kind }, passed: false });
    expected[30] = lost('hang', 'limit', 'timeMs');
    expected[100] = expected[399] = lost('exit', 'fault', 'worker-crashed');
    expected[101] = lost('hoard', 'limit', 'memoryBytes');
    expect(fromLines(stdout)).toMatchObject(expected);
    expect(status).toBe(0);
  });

  it('ends the batch with a message if none can start', () => {
    const env = { NODE_OPTIONS, WORKERS_CANNOT_START: '1' };

    expect(workspace().hotblock(['batch', '-'], { input: toLines(echoJobs(2)), env })).toMatchObject({
      status: 125,
      stderr: 'hotblock: error: cannot start a worker thread: no room\n',
    });
  });
});
