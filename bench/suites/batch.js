// `hotblock batch` as a whole process, start-up included. At the default scale the sizes are those in the code.

import { appendFileSync, createReadStream, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { alternatingJobs } from '../../test/batch/runaways.js';
import { HOTBLOCK, isInstalled, runProcess } from '../contenders.js';

const DEFAULT_SCALE = 400;

/** A process for each source takes minutes, so SPIM gets one in this many, and the rates are compared. */
const SPIM_SAMPLE = 20;

const PEAK_REPORTER = 'process.on("exit", () => require("fs").writeSync(2, String(process.resourceUsage().maxRSS)))';

const tenLines = (n) => `main: li $t0, ${n}
  li $t1, ${(n % 7) + 2}
  li $a0, 0
again: addu $a0, $a0, $t0
  addiu $t1, $t1, -1
  bgtz $t1, again
  li $v0, 1
  syscall
  li $v0, 10
  syscall
`;
const SQUARE = 'main: li $v0, 5\nsyscall\nmul $a0, $v0, $v0\nli $v0, 1\nsyscall\nli $v0, 10\nsyscall\n';
const SUM = `main: li $v0, 5; syscall; li $a0, 0; li $t0, 1000000
again: addu $a0, $a0, $v0; addiu $t0, $t0, -1; bgtz $t0, again
  li $v0, 1; syscall; li $v0, 10; syscall`;

const printing = (stdoutOf) => (result, n) => result.status === 'exited' && result.stdout === String(stdoutOf(n));
const DIFFERENT = { job: (n) => ({ source: tenLines(n) }), isRight: printing((n) => n * ((n % 7) + 2)) };
const RECURRING = {
  job: (n) => ({ source: SQUARE, stdin: `${n % 40_000}\n` }),
  isRight: printing((n) => (n % 40_000) ** 2),
};
const SUMMING = {
  job: (n) => ({ source: SUM, stdin: `${n % 1000}\n` }),
  isRight: printing((n) => (n % 1000) * 1_000_000),
};

let batches = 0;

/** A contender. It returns nothing, since its results are checked one by one, outside the timing, by `verify`. */
function batchContender(folder, { job, isRight }, count, workers) {
  const [jobs, out] = ['jobs', 'out'].map((name) => join(folder, `${name}-${batches}.jsonl`));
  const env = { ...process.env, HOTBLOCK_CACHE_DIR: join(folder, `cache-${batches++}`) };
  const outputs = [];
  const run = () => {
    outputs.push(`${out}.${outputs.length}`);
    const args = ['batch', '--workers', String(workers), '--out', outputs.at(-1), jobs];
    const { stderr } = runProcess(process.execPath, ['-r', join(folder, 'peak.cjs'), HOTBLOCK, ...args], { env });
    run.peakMb = Math.max(run.peakMb ?? 0, (Number(stderr) * 1024) / 1e6);
  };
  run.prepare = () => {
    for (let start = 0; start < count; start += 10_000) {
      const line = (_, n) => `${JSON.stringify({ id: String(start + n), guest: 'mips', ...job(start + n) })}\n`;
      appendFileSync(jobs, Array.from({ length: Math.min(10_000, count - start) }, line).join(''));
    }
  };
  run.verify = async () => {
    for (const output of outputs) {
      let n = 0;
      for await (const line of createInterface({ input: createReadStream(output) })) {
        const result = JSON.parse(line);
        if (result.id !== String(n) || !isRight(result, n++)) throw new Error(`a wrong result: ${line}`);
      }
      if (n !== count) throw new Error(`${count} jobs gave ${n} results`);
      rmSync(output);
    }
  };
  return run;
}

function spimContender(folder, count) {
  const sources = join(folder, 'sources');
  const run = () => {
    const { stdout } = runProcess('sh', ['-c', 'for f in *.s; do spim -file "$f"; echo; done'], { cwd: sources });
    const printed = stdout.match(/^\d+$/gm);
    const isRight = (text, n) => DIFFERENT.isRight({ status: 'exited', stdout: text }, n);
    if (printed.length !== count || !printed.every(isRight)) throw new Error('spim gave a wrong result');
  };
  run.prepare = () => {
    mkdirSync(sources);
    for (let n = 0; n < count; n++) writeFileSync(join(sources, `${String(n).padStart(8, '0')}.s`), tenLines(n));
  };
  return run;
}

const rate = (count, { medianMs }) => (1000 * count) / medianMs;

export async function* tables({ folder, scale }) {
  const sized = (count) => Math.ceil((count * scale) / DEFAULT_SCALE);
  writeFileSync(join(folder, 'peak.cjs'), PEAK_REPORTER);
  async function* table(title, name, contenders, notes) {
    yield { title, baseline: Object.keys(contenders)[0], workloads: [{ name, contenders, notes }] };
    for (const contender of Object.values(contenders)) await contender.verify?.();
  }

  const sources = sized(30_000);
  const sampled = Math.ceil(sources / SPIM_SAMPLE);
  const spim = `spim on 1 in ${SPIM_SAMPLE}`;
  yield* table(
    'Different ten-line sources, on one worker',
    `${sources} sources`,
    {
      ...(isInstalled('spim') && { [spim]: spimContender(folder, sampled) }),
      hotblock: batchContender(folder, DIFFERENT, sources, 1),
    },
    (results) => ({
      'jobs a second': rate(sources, results.hotblock),
      ...(results[spim] && {
        'for spim': rate(sampled, results[spim]),
        "times spim's rate": rate(sources, results.hotblock) / rate(sampled, results[spim]),
      }),
    }),
  );

  for (const [kind, jobs, inputs] of [
    ['that ends at once', RECURRING, sized(400_000)],
    ['of three million instructions', SUMMING, sized(20_000)],
  ]) {
    yield* table(
      `One program ${kind}, on many inputs`,
      `${inputs} inputs`,
      { '1 worker': batchContender(folder, jobs, inputs, 1), '2 workers': batchContender(folder, jobs, inputs, 2) },
      (results) => ({ 'jobs a second on one worker': rate(inputs, results['1 worker']) }),
    );
  }

  const [few, many] = [sized(100_000), 10 * sized(100_000)];
  const [short, long] = [few, many].map((count) => batchContender(folder, RECURRING, count, 1));
  yield* table('Ten times the jobs, on one worker', `${few} and ${many} jobs`, { short, long }, (results) => ({
    'times the rate of the short batch': rate(many, results.long) / rate(few, results.short),
    'MB at the peak of the short': short.peakMb,
    'MB of the long': long.peakMb,
  }));

  const secret = join(folder, 'secret');
  writeFileSync(secret, 'secret..');
  const mixed = alternatingJobs(secret);
  const count = mixed.length * sized(10);
  const runaways = { job: (n) => ({ ...mixed[n % mixed.length], id: String(n) }), isRight: ({ passed }) => passed };
  const [one, two] = [1, 2].map((workers) => batchContender(folder, runaways, count, workers));
  yield* table(
    'Good jobs and runaways in turn, on every guest',
    `${count} jobs`,
    { '1 worker': one, '2 workers': two },
    () => ({
      'MB at the peak on one worker': one.peakMb,
    }),
  );
}
