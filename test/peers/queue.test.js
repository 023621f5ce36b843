// Needs redis-server. Each test starts its own, on loopback.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { QUEUE_NAME, decodeReply, leaseKey, repliesKey } from '../../src/batch/queue/protocol.js';
import { alternatingJobs } from '../batch/runaways.js';
import { ECHO, echoJob, echoJobs, fromLines, resultsOf, toLines } from '../batch/support.js';
import { HOTBLOCK, workspace } from '../support/command.js';

const SABOTAGE = fileURLToPath(new URL('../batch/sabotage.cjs', import.meta.url));
const until = (check) => vi.waitFor(check, { timeout: 40_000, interval: 10 });

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

async function startProcess(command, args, readyText, options) {
  const child = spawn(command, args, options);
  onTestFinished(() => void child.kill('SIGKILL'));
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (said += text));
  const ended = once(child, 'close');
  await until(() => expect(said).toContain(readyText));
  return { ended, kill: (signal = 'SIGKILL') => (child.kill(signal), ended) };
}

async function setUp(...serverFlags) {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  // Workers have a folder of their own, with none of the submitter's files.
  const { folder } = workspace();
  const flags = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--dir', folder, ...serverFlags];
  const startRedis = () => startProcess('redis-server', flags, 'Ready to accept');
  const startWorker = (args = [], env = {}) =>
    startProcess(
      process.execPath,
      [HOTBLOCK, 'worker', '--queue', url, '--workers', '1', '--no-cache', ...args],
      'serving',
      {
        cwd: folder,
        env: { ...process.env, ...env },
      },
    );
  const client = () => {
    const redis = new Redis(url, { maxRetriesPerRequest: null }).on('error', () => {});
    onTestFinished(() => redis.disconnect());
    return redis;
  };
  return { url, redis: await startRedis(), startRedis, startWorker, client };
}

/** Every tenth job sleeps, so that the batch is still under way when something happens to it. */
const slowJobs = (count) =>
  echoJobs(count).map((job, n) =>
    n % 10 ? job : { id: job.id, guest: 'assembly', source: `EXTD_SLP 20\nWCN ${n}\nHLT` },
  );

function submit(url, jobs) {
  const run = workspace({ jobs: toLines(jobs) }).start(['batch', '--queue', url, 'jobs']);
  return {
    ...run,
    reaches: (count) => until(() => expect(run.seen.stdout.split('\n').length).toBeGreaterThan(count)),
    async expectOneResultEach() {
      const { status, stdout } = await run.ended;
      expect(fromLines(stdout).map(({ id, stdout }) => [id, stdout])).toEqual(jobs.map(({ id }, n) => [id, String(n)]));
      expect(status).toBe(0);
    },
  };
}

describe.skipIf(spawnSync('redis-server', ['--version']).error)('a queue', () => {
  it('gives the same results as the local pool, with programs and their includes carried along', async () => {
    const { url, startWorker, client } = await setUp();
    await startWorker();
    const { hotblock, folder } = workspace({
      'p/a.s': '.include "b.s"',
      'p/b.s': ECHO,
      'p/spy.s': '.include "../secret.s"',
      'p/first.s': 'main: j rest',
      'p/second.s': '.globl rest\nrest: jr $zero',
      'p/a.asm': '%IMP "b.asm"\nHLT\n:D\n%IBF "data"',
      'p/b.asm': 'WCN :D',
      'p/data': Buffer.from([255, 1, 0, 0, 0, 0, 0, 0]),
      'lib/c.s': ECHO,
      'secret.s': ECHO,
    });
    const jobs = [
      ...['p/a.s', 'p/spy.s', 'missing.s', ['p/first.s', 'p/second.s']].map((file) => ({
        file,
        guest: 'mips',
        stdin: '5\n',
      })),
      { file: 'p/a.asm', guest: 'assembly' },
      { source: '.include "lib/c.s"', guest: 'mips', stdin: '6\n' },
      'not json',
    ];
    const run = (...flags) => hotblock(['batch', '--include-dir', 'lib', ...flags, '-'], { input: toLines(jobs) });
    const remote = fromLines(run('--queue', url).stdout);
    const runaways = await resultsOf(alternatingJobs(join(folder, 'secret.s')), {
      queue: url,
      limits: { timeMs: Infinity },
    });

    expect(remote).toEqual(fromLines(run().stdout));
    expect(remote.slice(0, 5).map(({ status, stdout }) => stdout || status)).toEqual([
      '5',
      'rejected',
      'rejected',
      'fault',
      '511',
    ]);
    expect(runaways.filter(({ passed }) => !passed)).toEqual([]);
    expect((await client().keys('*')).filter((key) => /lease|replies|-\d+$/.test(key))).toEqual([]);
  });

  it('has one result for each job when a worker is killed', async () => {
    const { url, startWorker } = await setUp();
    const [victim] = await Promise.all([startWorker(), startWorker()]);
    const batch = submit(url, slowJobs(1500));
    await batch.reaches(100);
    await victim.kill();

    await batch.expectOneResultEach();
  });

  it.each([
    ['forgets everything', []],
    ['keeps its data', ['--appendonly', 'yes']],
  ])('has one result for each job when Redis restarts and %s', async (_, flags) => {
    const { url, redis, startRedis, startWorker } = await setUp(...flags);
    await startWorker(['--workers', '2']);
    const batch = submit(url, slowJobs(1500));
    await batch.reaches(100);
    await redis.kill();
    await until(() => expect(batch.seen.stderr).toContain('lost'));
    await startRedis();

    await batch.expectOneResultEach();
  });

  it('gives up on a job that kills every process that runs it, and on no other', async () => {
    const { url, startWorker, client } = await setUp();
    const redis = client();
    let isOver = false;
    const supervising = (async () => {
      while (!isOver) {
        const worker = await startWorker([], { NODE_OPTIONS: `--require ${JSON.stringify(SABOTAGE)}` });
        await Promise.race([worker.ended, results]);
        // Spares the test the wait for a dead worker's locks to expire.
        for (const lock of await redis.keys('*:lock')) await redis.del(lock);
      }
    })();
    const jobs = [echoJob(0), echoJob(1, { id: 'kill the process' }), echoJob(2)];
    const results = resultsOf(jobs, { queue: url }).finally(() => (isOver = true));

    expect(await results).toMatchObject([{ stdout: '0' }, { error: { kind: 'worker-crashed' } }, { stdout: '2' }]);
    await supervising;
  });

  it("never opens a path that a chunk names, and holds jobs to the worker's own limits", async () => {
    const { startWorker, client } = await setUp();
    const worker = await startWorker(['--max-instructions', '100']);
    const { folder } = workspace({ 'a.s': ECHO });
    const redis = client();
    const batch = crypto.randomUUID();
    const jobs = [
      { file: join(folder, 'a.s') },
      { source: `.include "${join(folder, 'a.s')}"` },
      { source: 'main: j main', limits: { instructions: 1e12 } },
    ].map((job) => ({ text: JSON.stringify(job) }));
    const settings = { directory: folder, includeDirectories: [folder], guest: 'mips' };
    await redis.set(leaseKey(batch), '');
    const queue = new Queue(QUEUE_NAME, { connection: redis });
    const bare = await queue.add('chunk', { batch, chunk: { jobs, settings } });
    for (const job of jobs) await queue.add('chunk', { batch, chunk: { jobs: [job], settings, carried: [] } });
    const next = async () => JSON.parse(decodeReply((await redis.blpop(repliesKey(batch), 30))[1]).results[0]);

    const refused = { status: 'rejected', error: { message: expect.stringContaining('not sent with the job') } };
    expect([await next(), await next(), await next()]).toMatchObject([refused, refused, { instructions: 100 }]);
    expect(await bare.getState()).toBe('failed');
    expect(await worker.kill('SIGTERM')).toEqual([0, null]);
  });

  it('says why it cannot use a server, without its password', async () => {
    const { url } = await setUp('--requirepass', 'right');
    const { hotblock } = workspace({ jobs: '' });
    const batch = (address, env) => hotblock(['batch', '--queue', address, 'jobs'], { env });
    const wrong = batch(url.replace('//', '//:wrong@'));

    expect(wrong).toMatchObject({ status: 2, stderr: expect.stringContaining(`cannot use ${url}: WRONGPASS`) });
    expect(batch(`redis://127.0.0.1:${await freePort()}`).stderr).toContain('ECONNREFUSED');
    expect(batch(url, { HOTBLOCK_QUEUE_PASSWORD: 'right' })).toMatchObject({ status: 0, stderr: '' });
  });
});
