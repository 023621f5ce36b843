// Runs the suites of bench/suites. Each exports `tables({ folder, scale })`, which yields
//   { title, baseline, workloads: [{ name, expected?, contenders: { NAME: () => output }, notes?(results) }] }.
// Every output must equal `expected`, or else the first. A contender may have `prepare()`, `notes`, and for work that
// takes only milliseconds, `timeMs`: how long to repeat it.

import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { Bench } from 'tinybench';
import { drawChart } from './chart.js';
import { pathOf } from './contenders.js';
import { formatTable, meanRatios } from './table.js';

const SUITES = readdirSync(pathOf('suites')).map((file) => file.replace(/\.js$/, ''));

const command = new Command('npm run bench --')
  .argument('[suite...]', `any of ${SUITES.join(', ')}; by default all`)
  .option('--runs <count>', 'runs of each contender, of which the median counts', Number, 3)
  .option('--scale <number>', 'the size of the C kernels and programs', Number, 400)
  .option('--only <pattern>', 'only the workloads whose table or name matches', (text) => new RegExp(text))
  .option('--skip <contender...>', 'leave out contenders, such as interpreter, where they are not the baseline', [])
  .option('--json <file>', 'where the results go', 'build/bench.json')
  .option('--charts <folder>', 'also draw each suite there, as SUITE.svg')
  .parse();
const options = command.opts();
const unknown = command.args.find((name) => !SUITES.includes(name));
if (unknown) command.error(`there is no suite '${unknown}'; there are: ${SUITES.join(', ')}`);

async function timeOnce(name, contender, check) {
  const { timeMs = 0 } = contender;
  const bench = new Bench({
    iterations: 1,
    time: timeMs,
    warmup: timeMs > 0,
    warmupIterations: 1,
    warmupTime: timeMs / 2,
    throws: true,
  });
  const [task] = await bench.add(name, async () => check(await contender()), { async: true }).run();
  return task.result.latency.p50;
}

async function measure({ name, expected, contenders, notes }, baseline) {
  const chosen = Object.entries(contenders).filter(([label]) => label === baseline || !options.skip.includes(label));
  const samples = Object.fromEntries(chosen.map(([label]) => [label, []]));
  for (const [, contender] of chosen) await contender.prepare?.();
  // Taking turns spreads a noisy machine's bad moments over all the contenders.
  for (let run = 0; run < options.runs; run++) {
    for (const [label, contender] of chosen) {
      const check = (output) => {
        if (output !== (expected ??= output)) throw new Error(`${name} on ${label} gave ${output}, not ${expected}`);
      };
      samples[label].push(await timeOnce(label, contender, check));
    }
  }
  const median = (label) => samples[label].toSorted((a, b) => a - b)[Math.floor(options.runs / 2)];
  const results = Object.fromEntries(
    chosen.map(([label, contender]) => [
      label,
      {
        medianMs: median(label),
        samplesMs: samples[label],
        ratio: median(baseline) / median(label),
        notes: contender.notes,
      },
    ]),
  );
  return { name, results, notes: notes?.(results) };
}

const folder = mkdtempSync(join(tmpdir(), 'hotblock-bench-'));
const report = { machine: `${availableParallelism()} cores of ${cpus()[0].model}`, node: process.version, tables: [] };
try {
  for (const suite of command.args.length > 0 ? command.args : SUITES) {
    const { tables } = await import(`./suites/${suite}.js`);
    for await (const { title, baseline, workloads } of tables({ folder, scale: options.scale })) {
      const table = { suite, title, baseline, workloads: [] };
      for (const workload of workloads) {
        if (options.only?.test(`${title} ${workload.name}`) ?? true)
          table.workloads.push(await measure(workload, baseline));
      }
      if (table.workloads.length === 0) continue;
      report.tables.push(Object.assign(table, { means: meanRatios(table) }));
      console.log(formatTable(table));
      mkdirSync(dirname(options.json), { recursive: true });
      writeFileSync(options.json, `${JSON.stringify(report, null, 2)}\n`);
    }
    const drawn = report.tables.filter((table) => table.suite === suite);
    if (options.charts && drawn.length > 0) {
      mkdirSync(options.charts, { recursive: true });
      writeFileSync(join(options.charts, `${suite}.svg`), drawChart(drawn));
    }
  }
  console.log(`${report.machine}, Node ${report.node}. As JSON: ${options.json}`);
} finally {
  rmSync(folder, { recursive: true });
}
