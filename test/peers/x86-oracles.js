// Runs trials on a processor that is known to be right, and on Hotblock.

import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { start } from '../support/machines.js';
import { describeCase, differences } from '../x86/support/differences.js';
import { State, programOf } from '../x86/support/driver.js';

export const HOST = 'the host';
const ENGINES = ['interpreter', 'jit'];
/** A guest that has lost its way is stopped after this many instructions a case. */
const INSTRUCTIONS_PER_CASE = 1000;
/** How often a run goes on after a trial that ended it. */
const MAX_RESTARTS = 30;

/** Those that an x86-64 processor may lack, by iced's names and Linux's. */
const OPTIONAL_FEATURES = {
  D3NOW: '3dnow',
  D3NOWEXT: '3dnowext',
  SSE4A: 'sse4a',
  LZCNT: 'abm',
  BMI1: 'bmi1',
  SSSE3: 'ssse3',
  SSE4_1: 'sse4_1',
  SSE4_2: 'sse4_2',
  POPCNT: 'popcnt',
  MOVBE: 'movbe',
  AES: 'aes',
  PCLMULQDQ: 'pclmulqdq',
};
const cpuInfo = readFileSync('/proc/cpuinfo', 'utf8');
const hostFeatures = /^flags\s*:(.*)/m.exec(cpuInfo)?.[1].split(' ') ?? [];
// A hypervisor may hide these, but every AMD processor with SSE4.2 runs them.
if (cpuInfo.includes('AuthenticAMD') && hostFeatures.includes('sse4_2')) hostFeatures.push('sse4a', 'abm');

/** Many 64-bit kernels run no 32-bit programs. */
export function oracleFor({ features }, bits) {
  if (bits === 32) return 'qemu-i386';
  const isAbsent = (feature) => feature in OPTIONAL_FEATURES && !hostFeatures.includes(OPTIONAL_FEATURES[feature]);
  return process.arch !== 'x64' || features.some(isAbsent) ? 'qemu-x86_64' : HOST;
}

async function runOnOracle(oracle, image) {
  const folder = mkdtempSync(join(tmpdir(), 'hotblock-x86-'));
  try {
    const file = join(folder, 'trials');
    writeFileSync(file, image, { mode: 0o755 });
    const [command, ...args] = oracle === HOST ? [file] : [oracle, '-cpu', 'max', file];
    const options = { cwd: folder, encoding: 'buffer', maxBuffer: Infinity, timeout: 20_000 };
    return { output: (await promisify(execFile)(command, args, options)).stdout };
  } catch (error) {
    if (!error.signal) throw error;
    return { output: error.stdout, error: error.signal };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function runOnHotblock(engine, image, caseCount) {
  const chunks = [];
  const machine = await start({ guest: 'x86', image, engine, stdout: (bytes) => chunks.push(bytes.slice()) });
  let error;
  try {
    error = (await machine.run({ instructions: INSTRUCTIONS_PER_CASE * (caseCount + 1) })).error?.message;
  } catch (thrown) {
    error = String(thrown);
  }
  machine.dispose();
  return { output: Buffer.concat(chunks), error };
}

/** Returns for each trial the states that it ended in, or why the program did not get through it. */
async function resultsOf(run, bits, trials, hasFloats) {
  const from = hasFloats ? State.image : State.entry;
  const results = [];
  for (let restarts = 0; results.length < trials.length; restarts++) {
    const rest = trials.slice(results.length);
    if (restarts > MAX_RESTARTS) return [...results, ...rest.map(() => ({ states: [], error: 'too many early ends' }))];
    const { output, error = 'an exit' } = await run(
      programOf(bits, rest, hasFloats),
      rest.flatMap(({ states }) => states).length,
    );
    let at = 0;
    for (const trial of rest) {
      const states = [];
      for (const before of trial.states) {
        const written = output.subarray(at, (at += before.length - from));
        if (at > output.length) break;
        states.push(Buffer.concat([before.subarray(0, from), written]).fill(0, State.entry, State.outcome));
      }
      results.push({ states, error: at > output.length ? error : undefined });
      if (at > output.length) break;
    }
  }
  return results;
}

/** Returns for each trial the descriptions of its cases that differ. Only those marked `isTranslated` run on both engines. */
export async function compare(oracle, bits, trials, hasFloats) {
  const expected = await resultsOf((image) => runOnOracle(oracle, image), bits, trials, hasFloats);
  const failures = trials.map(() => []);
  for (const engine of ENGINES) {
    // The others keep their place, so that all code is at the same address.
    const chosen = trials.map((trial) => (engine !== 'jit' || trial.isTranslated ? trial : { ...trial, states: [] }));
    const actual = await resultsOf((image, count) => runOnHotblock(engine, image, count), bits, chosen, hasFloats);
    chosen.forEach((trial, index) => {
      if (failures[index].length > 0) return;
      for (const [at, before] of trial.states.entries()) {
        const [right, found] = [expected[index].states[at], actual[index].states[at]];
        const lines =
          right && found
            ? differences(trial, before, right, found, oracle !== HOST)
            : [`${right ? engine : oracle} ended with: ${(right ? actual : expected)[index].error}`];
        if (lines.length > 0)
          failures[index].push(
            [`${engine} and ${oracle} differ on ${describeCase(trial, before)}`, ...lines].join('\n  '),
          );
        if (!right || !found) break;
      }
    });
  }
  return failures;
}
