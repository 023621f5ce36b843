// How fast users' own programs run.

import { Bench } from 'tinybench';
import type { MachineOptions } from '../create-machine.js';
import { createMachine } from '../entries/all-guests.js';
import type { Engine } from '../jit/engines.js';
import { HotblockError } from '../machine/errors.js';
import type { RunResult } from '../machine/machine.js';
import { formatReport } from '../machine/report.js';
import { formatColumns } from './columns.js';

const MIN_SAMPLES = 5;
/** Long enough for Binaryen to load and for V8 to optimise what it makes. */
const TRANSLATED_WARM_UP_MS = 1500;
const WARM_UP_MS = 200;

export interface Measurement {
  program: string;
  engine: Engine;
  /** Of one run. */
  instructions: number;
  samples: number;
  /** The median run's. */
  milliseconds: number;
  instructionsPerSecond: number;
  /** The 95% margin of error of the mean time, in percent of it. */
  marginPercent: number;
  translatedPercent: number;
}

/** Times whole runs of the program, without assembly or loading. `options.seed` makes them all alike. */
export async function measure(
  program: string,
  options: MachineOptions & { engine: Engine },
  timeMs: number,
): Promise<Measurement> {
  const { engine } = options;
  const discard = (): void => undefined;
  const settings = { ...options, reuse: engine, stdout: discard, stderr: discard };
  let result!: RunResult;
  let translated = 0;
  const runOnce = async (): Promise<{ overriddenDuration: number }> => {
    const machine = await createMachine(settings);
    try {
      const start = performance.now();
      result = await machine.run();
      const overriddenDuration = performance.now() - start;
      translated = machine.statistics.translatedInstructions;
      if (result.error && result.error.kind !== 'instructions') {
        throw new HotblockError(
          'bench-failed',
          `${program} cannot be timed:\n${formatReport(result.status, result.error)}`,
        );
      }
      return { overriddenDuration };
    } finally {
      machine.dispose();
    }
  };
  const warmAt = performance.now() + (engine === 'interpreter' ? WARM_UP_MS : TRANSLATED_WARM_UP_MS);
  do await runOnce();
  while (performance.now() < warmAt);

  // Tinybench's own `time` adds up the runs alone, and a short program takes far longer to load than to run.
  const enough = new AbortController();
  const endAt = performance.now() + timeMs;
  let runs = 0;
  const sample = (): ReturnType<typeof runOnce> => {
    if (++runs > MIN_SAMPLES && performance.now() >= endAt) enough.abort();
    return runOnce();
  };
  const bench = new Bench({ time: timeMs, iterations: MIN_SAMPLES, warmup: false, throws: true });
  const [task] = await bench.add(program, sample, { async: true, signal: enough.signal }).run();
  if (!('latency' in task.result)) throw new Error(`the benchmark ended as ${task.result.state}`);
  const { p50, rme, samplesCount } = task.result.latency;
  const { instructions } = result;
  return {
    program,
    engine,
    instructions,
    samples: samplesCount,
    milliseconds: p50,
    instructionsPerSecond: (1000 * instructions) / p50,
    marginPercent: rme,
    translatedPercent: instructions === 0 ? 0 : (100 * translated) / instructions,
  };
}

export function formatMeasurements(measurements: Measurement[]): string {
  const figure = (value: number): string => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));
  const compares = new Set(measurements.map(({ program }) => program)).size > 1;
  const rows = measurements.map((row) => {
    const first = measurements.find(({ engine }) => engine === row.engine)!;
    return [
      row.program,
      row.engine,
      `${row.instructions}`,
      figure(row.milliseconds),
      figure(row.instructionsPerSecond / 1e6),
      `±${row.marginPercent.toFixed(1)}%`,
      `${row.samples}`,
      `${row.translatedPercent.toFixed(1)}%`,
      ...(compares ? [figure(row.milliseconds / first.milliseconds)] : []),
    ];
  });
  const header = ['program', 'engine', 'instructions', 'ms', 'million/s', 'spread', 'runs', 'translated'];
  return formatColumns([compares ? [...header, 'relative time'] : header, ...rows], ['left', 'left']);
}
