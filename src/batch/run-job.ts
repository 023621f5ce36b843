import type { RunEnding } from '../machine/run.js';
import { isUtf8 } from 'node:buffer';
import { buildProgram, type BuiltProgram, type HostFiles } from '../build-program.js';
import { startMachine, type EngineOptions, type MachineOptions } from '../create-machine.js';
import { GUESTS } from '../guests/index.js';
import { HotblockError, LimitReached, RejectedError } from '../machine/errors.js';
import { integerOf, toHex } from '../machine/integer-text.js';
import type { Machine } from '../machine/machine.js';
import { decodeText, encodeText } from '../os/bytes.js';
import { CapturedOutput, inputFrom, type Output } from '../os/console.js';
import type { MemoryFileSystem } from '../os/files/memory-file-system.js';
import { pathsOf } from './carried-files.js';
import { MAX_DUMP_BYTES, fromHex, imageOf, type Job } from './job.js';
import { NOTHING_RAN, type JobResult } from './result.js';

export interface JobSettings extends EngineOptions {
  includeDirectories?: string[];
  /** What a job's `file` is relative to. */
  directory: string;
  /** By default, this machine's disk. */
  host?: HostFiles;
}

export const DEFAULT_LIMITS = { timeMs: 60_000, memoryBytes: 512 << 20, outputBytes: 16 << 20 };

const ASSEMBLED = { status: 'assembled', instructions: 0, exitCode: undefined, error: undefined } as const;

/** Takes a job that `checkJob` has passed. Whatever else is wrong with it or its program, the answer is a result. */
export async function runJob(job: Job, settings: JobSettings): Promise<JobResult> {
  const { id } = job;
  try {
    return await runChecked(job, settings);
  } catch (error) {
    return { id, ...failedJob(error) };
  }
}

export function failedJob(error: unknown): JobResult {
  if (!(error instanceof HotblockError)) {
    return {
      status: 'fault',
      ...NOTHING_RAN,
      error: { kind: 'internal-error', message: `a bug in Hotblock: ${error}` },
    };
  }
  const place = error instanceof RejectedError ? error.place : {};
  const status = error instanceof LimitReached ? 'limit' : 'rejected';
  return { status, ...NOTHING_RAN, error: { kind: error.kind, message: error.message, ...place } };
}

async function runChecked(job: Job, settings: JobSettings): Promise<JobResult> {
  if ((job.dump ?? []).reduce((sum, { length }) => sum + length, 0) > MAX_DUMP_BYTES) {
    throw new RejectedError('bad-job', `dump asks for more than ${MAX_DUMP_BYTES} bytes`);
  }
  const [stdout, stderr] = [new CapturedOutput(), new CapturedOutput()];
  const options = machineOptions(job, settings, stdout, stderr);
  const built = await buildProgram(options, GUESTS);
  const { assembled } = built.program;
  if (assembled && built.guest.assemblesFragments && !needsMachine(job)) {
    const warnings = assembled.warnings.length > 0 ? assembled.warnings : undefined;
    return { id: job.id, ...NOTHING_RAN, status: 'assembled', warnings, ...reports(job, built) };
  }
  const machine = startMachine(built, options);
  try {
    for (const [name, value] of Object.entries(job.registers ?? {})) machine.setRegister(name, integerOf(value));
    for (const { address, bytes } of job.memory ?? []) machine.writeMemory(integerOf(address), fromHex(bytes));
    const outcome = job.run === false ? ASSEMBLED : ((await machine.run()) as RunEnding);
    const [output, errors] = [stdout.bytes(), stderr.bytes()];
    const result: JobResult = {
      id: job.id,
      status: outcome.status,
      exitCode: outcome.exitCode,
      error: outcome.error,
      instructions: outcome.instructions,
      stdout: decodeText(output),
      stderr: decodeText(errors),
      stdoutBase64: base64UnlessText(output),
      stderrBase64: base64UnlessText(errors),
      warnings: machine.warnings.length > 0 ? machine.warnings : undefined,
    };
    return job.report || job.dump ? Object.assign(result, reports(job, built, machine)) : result;
  } finally {
    machine.dispose();
  }
}

function needsMachine({ run, registers, memory, dump, report }: Job): boolean {
  return run !== false || Boolean(registers ?? memory ?? dump ?? report?.includes('registers'));
}

/** Every field is named, since spreading objects would take a tenth of a short job's time. */
function machineOptions(job: Job, settings: JobSettings, stdout: Output, stderr: Output): MachineOptions {
  const { engine, cache, includeDirectories, host, directory } = settings;
  const { guest, source, args, env, files, seed, options, stdin = '', stdinBase64 } = job;
  const input = stdinBase64 === undefined ? encodeText(stdin) : Buffer.from(stdinBase64, 'base64');
  return {
    engine,
    cache,
    includeDirectories,
    host,
    guest,
    source,
    args,
    env,
    files,
    seed,
    options,
    image: job.image === undefined ? undefined : imageOf(job.image, guest),
    file: job.file === undefined ? undefined : pathsOf(job.file, directory),
    limits: job.limits ? Object.assign({}, DEFAULT_LIMITS, job.limits) : DEFAULT_LIMITS,
    console: { stdin: inputFrom(input), stdout, stderr },
    reuse: `${engine} ${cache}`,
  };
}

function reports({ report = [], dump }: Job, { program, files }: BuiltProgram, machine?: Machine): Partial<JobResult> {
  const result: Partial<JobResult> = {};
  if (machine && report.includes('registers')) {
    result.registers = Object.fromEntries(
      machine.registerNames.map((name) => [name, toHex(machine.getRegister(name))]),
    );
  }
  if (report.includes('image')) result.image = asBuffer(program.image()).toString('hex');
  if (report.includes('files')) {
    const contents = Object.entries((files as MemoryFileSystem).contents());
    result.files = Object.fromEntries(contents.map(([name, bytes]) => [name, decodeText(bytes)]));
  }
  if (!machine) return result;
  result.memory = dump?.map(({ address, length }) => {
    const start = integerOf(address);
    try {
      return { address: toHex(start), bytes: asBuffer(machine.readMemory(start, length)).toString('hex') };
    } catch (error) {
      if (!(error instanceof HotblockError)) throw error;
      return { address: toHex(start) };
    }
  });
  return result;
}

function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

function base64UnlessText(bytes: Uint8Array): string | undefined {
  return bytes.length === 0 || isUtf8(bytes) ? undefined : asBuffer(bytes).toString('base64');
}
