// Compares a result with its job's `expect`.

import { printable, shorten } from '../asm/excerpt.js';
import { didYouMean } from '../asm/nearest-name.js';
import { integerOf, toHex } from '../machine/integer-text.js';
import { fromHex, type Job } from './job.js';
import type { Difference, JobResult } from './result.js';
import { commonLength, textDifference } from './text-difference.js';

const MAX_SHOWN_LENGTH = 200;

/** The job, made to report all that it expects. The ranges of memory come after its own. */
export function askingForExpected(job: Job): Job {
  const { expect, report = [], dump = [] } = job;
  if (!expect) return job;
  const reported = (['registers', 'image', 'files'] as const).filter((field) => expect[field] !== undefined);
  if (reported.length > 0) job.report = [...report, ...reported];
  if (expect.memory) {
    job.dump = [...dump, ...expect.memory.map(({ address, bytes }) => ({ address, length: fromHex(bytes).length }))];
  }
  return job;
}

export function firstDifference(job: Job, result: JobResult): Difference | undefined {
  for (const difference of differences(job, result)) if (difference) return difference;
  return undefined;
}

function* differences(job: Job, result: JobResult): Iterable<Difference | undefined> {
  const { expect = {}, compare = 'exact' } = job;
  const ofText = (field: string, expected: string, actual: string): Difference | undefined => {
    const found = textDifference(expected, actual, compare);
    return found && { field, ...found, message: `${printable(field)}, line ${found.line}: ${found.message}` };
  };

  // A program that prints the right answer and then crashes has not passed.
  const status = expect.status ?? (expect.error ? result.status : job.run === false ? 'assembled' : 'exited');
  if (status !== result.status) {
    const cause = result.error ? `: ${result.error.message.split('\n', 1)[0]}` : `, not ${status}`;
    yield { field: 'status', message: `${result.status}${cause}` };
  }
  for (const [name, value] of Object.entries(expect.error ?? {})) {
    const actual = result.error?.[name as 'kind'];
    yield ofValue(
      `error.${name}`,
      name === 'pc' ? canonical(value) : value,
      name === 'pc' ? canonical(actual) : actual,
    );
  }
  if (expect.error && !result.error) yield { field: 'error', message: `${result.status}, with no error` };
  for (const stream of ['stdout', 'stderr'] as const) {
    const [text, base64] = [expect[stream], expect[`${stream}Base64`]];
    if (text !== undefined) yield ofText(stream, text, result[stream]);
    if (base64 !== undefined) yield ofBytes(stream, Buffer.from(base64, 'base64'), bytesOf(result, stream));
  }
  if (expect.exitCode !== undefined) yield ofValue('exitCode', expect.exitCode, result.exitCode);
  for (const [name, value] of Object.entries(expect.registers ?? {})) {
    const [field, actual] = [`registers.${name}`, entryOf(result.registers, name)];
    yield actual === undefined ? missing(field, name, result.registers) : ofValue(field, canonical(value), actual);
  }
  const dumped = result.memory?.slice(-(expect.memory?.length ?? 0));
  for (const [index, { address, bytes }] of (expect.memory ?? []).entries()) {
    const [field, actual] = [`memory.${canonical(address)}`, dumped?.[index].bytes];
    yield actual === undefined ? { field, message: `${field} is not mapped` } : ofDigits(field, bytes, actual);
  }
  for (const [name, text] of Object.entries(expect.files ?? {})) {
    const [field, actual] = [`files.${name}`, entryOf(result.files, name)];
    yield actual === undefined ? missing(field, name, result.files) : ofText(field, text, actual);
  }
  if (expect.image !== undefined) yield ofDigits('image', expect.image, result.image ?? '');
  if (expect.instructions !== undefined) yield ofValue('instructions', expect.instructions, result.instructions);
}

function canonical(integer: string | number | undefined): string | undefined {
  return integer === undefined ? undefined : toHex(integerOf(integer));
}

function entryOf(entries: Record<string, string> = {}, name: string): string | undefined {
  return Object.hasOwn(entries, name) ? entries[name] : undefined;
}

function bytesOf(result: JobResult, stream: 'stdout' | 'stderr'): Uint8Array {
  const base64 = result[`${stream}Base64`];
  return base64 === undefined ? Buffer.from(result[stream]) : Buffer.from(base64, 'base64');
}

function missing(field: string, name: string, entries = {}): Difference {
  return { field, message: printable(`there is no ${field}${didYouMean(name, Object.keys(entries))}`) };
}

function ofValue(field: string, expected: unknown, actual: unknown): Difference | undefined {
  if (expected === actual) return undefined;
  const shown = (value: unknown): string => shorten(String(value ?? 'none'), MAX_SHOWN_LENGTH);
  return { field, message: printable(`${field}: expected ${shown(expected)}, found ${shown(actual)}`) };
}

function ofDigits(field: string, expected: string, actual: string): Difference | undefined {
  return ofBytes(field, fromHex(expected), fromHex(actual));
}

function ofBytes(field: string, expected: Uint8Array, actual: Uint8Array): Difference | undefined {
  const at = commonLength(expected, actual);
  if (at === expected.length && at === actual.length) return undefined;
  const shown = (bytes: Uint8Array): string => (at < bytes.length ? toHex(bytes[at]) : 'the end');
  return { field, message: `${field}, byte ${at}: expected ${shown(expected)}, found ${shown(actual)}` };
}
