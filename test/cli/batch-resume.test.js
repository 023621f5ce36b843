import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { echoJob, echoJobs, fromLines, toLines } from '../batch/support.js';
import { workspace } from '../support/command.js';

const RESUME = ['batch', '--out', 'out.jsonl', '--resume'];
const result = (id) => ({ id, status: 'exited', exitCode: 0, stdout: 'earlier', stderr: '', instructions: 1 });

function setUp(files) {
  const space = workspace(files);
  const path = (name = 'out.jsonl') => join(space.folder, name);
  return { ...space, path, read: (name) => (existsSync(path(name)) ? readFileSync(path(name), 'utf8') : '') };
}

describe('--out and --resume', () => {
  it.skipIf(process.platform === 'win32')('lose, tear and repeat nothing after Ctrl-C and kill -9', async () => {
    const jobs = echoJobs(900);
    const { start, hotblock, read, path } = setUp();
    const stopAfter = async (count, signal) => {
      const { child, ended } = start([...RESUME, '-']);
      child.stdin.on('error', () => {}).write(toLines(jobs.slice(0, count + 200)));
      await vi.waitFor(() => expect(read().split('\n').length).toBeGreaterThan(count), {
        timeout: 30_000,
        interval: 5,
      });
      child.kill(signal);
      return ended;
    };

    expect(await stopAfter(50, 'SIGINT')).toMatchObject({ status: 130, stderr: expect.stringContaining('--resume') });
    expect(await stopAfter(400, 'SIGKILL')).toMatchObject({ signal: 'SIGKILL' });
    appendFileSync(path(), '{"id":"job-');
    const { stdout } = hotblock([...RESUME, '--summary', '--csv', 'out.csv', '-'], { input: toLines(jobs) });

    expect(fromLines(read()).map((each) => each.stdout)).toEqual(jobs.map((_, n) => String(n)));
    expect(stdout).toContain('900 of 900 jobs passed');
    expect(read('out.csv').match(/^job-/gm)).toHaveLength(900);
  });

  it('run no job again, and count its failure for --check', () => {
    const earlier = toLines([{ ...result('job-0'), exitCode: 3 }]);
    const { hotblock, read } = setUp({ 'out.jsonl': earlier, jobs: toLines(echoJobs(2)) });

    expect(hotblock([...RESUME, '--check', 'jobs']).status).toBe(1);
    expect(fromLines(read())).toMatchObject([{ stdout: 'earlier' }, { stdout: '1' }]);
    hotblock(['batch', '--out', 'out.jsonl', '--overwrite', 'jobs']);
    expect(fromLines(read())).toMatchObject([{ stdout: '0' }, { stdout: '1' }]);
  });

  it.each([
    [RESUME, `${toLines([result('other')])}{"id`, "line 1 is for 'other', but job 1 is 'job-0'"],
    [RESUME, toLines([result('job-0'), result('job-1')]), 'line 2 is one too many'],
    [RESUME, 'my notes', 'line 1 is not a result'],
    [['batch', '--out', 'out.jsonl'], toLines([result('job-0')]), 'is not empty'],
    [['batch', '--csv', './jobs'], '', 'is also an input'],
  ])('leave a file as it is rather than spoil it: case %#', (args, contents, message) => {
    const { hotblock, read } = setUp({ 'out.jsonl': contents, jobs: toLines([echoJob(0)]) });

    expect(hotblock([...args, 'jobs'])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect([read(), read('jobs')]).toEqual([contents, toLines([echoJob(0)])]);
  });
});
