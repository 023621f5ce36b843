// The job format, and the check of a job against it.

import * as z from 'zod/mini';
import { printable, quote } from '../asm/excerpt.js';
import { didYouMean } from '../asm/nearest-name.js';
import { GUESTS } from '../guests/index.js';
import { RejectedError } from '../machine/errors.js';
import { INTEGER_TEXT } from '../machine/integer-text.js';

/** Memory that one job may ask to have returned. */
export const MAX_DUMP_BYTES = 64 << 20;

const text = z.string('must be a string');
const count = z.int('must be a whole number').check(z.gte(0, 'must not be negative'));
const list = <Item extends z.ZodMiniType>(item: Item): z.ZodMiniArray<Item> => z.array(item, 'must be a list');
const matching = (pattern: RegExp, form: string): z.ZodMiniString =>
  z.string(`must be ${form}`).check(z.regex(pattern, `must be ${form}`));
const OBJECT = 'must be an object';
const WHOLE_BYTES = 'must have two digits for each byte';

const digits = matching(/^[\s\da-f]*$/i, 'a string of hexadecimal digits');
const bytes = digits.check(z.refine(hasWholeBytes, WHOLE_BYTES));
const integer = z.union(
  [matching(INTEGER_TEXT, 'a number such as "0x1f"'), z.int()],
  'must be a number such as "0x1f"',
);

const limits = { instructions: count, timeMs: count, memoryBytes: count, outputBytes: count };
const write = { address: integer, bytes };
const dump = { address: integer, length: count };

const fields = {
  id: text,
  guest: text,
  source: text,
  image: digits,
  file: z.union([text, list(text)], 'must be a path or a list of paths'),
  stdin: text,
  args: list(text),
  env: z.record(text, text, OBJECT),
  files: z.record(text, text, OBJECT),
  registers: z.record(text, integer, OBJECT),
  memory: list(z.strictObject(write, OBJECT)),
  options: z.record(text, z.unknown(), OBJECT),
  limits: z.partial(z.strictObject(limits, OBJECT)),
  seed: count,
  report: list(z.enum(['registers', 'image', 'files'], 'must be "registers", "image" or "files"')),
  dump: list(z.strictObject(dump, OBJECT)),
  run: z.boolean('must be true or false'),
  /** A conformance case is a job too. */
  expect: z.unknown(),
};

const JOB = z.partial(z.strictObject(fields, OBJECT));

export type Job = z.infer<typeof JOB>;

/** The fields of each object in a job, by the job's field that holds it. */
const KNOWN_FIELDS: Record<string, object> = { '': fields, limits, memory: write, dump };

/** Throws RejectedError, with the first thing that is wrong. */
export function checkJob(value: unknown): Job {
  const checked = JOB.safeParse(value);
  if (checked.success) return value as Job;
  const [issue] = checked.error.issues;
  const where = issue.path.length > 0 ? printable(issue.path.join('.')) : 'a job';
  if (issue.code !== 'unrecognized_keys') throw new RejectedError('bad-job', `${where} ${issue.message}`);
  const [name] = issue.keys;
  const known = Object.keys(KNOWN_FIELDS[String(issue.path[0] ?? '')]);
  throw new RejectedError('bad-job', `${where} has no field ${quote(name)}${didYouMean(name, known)}`);
}

/** The bytes of a checked job's `image`, for the guest that it names. */
export function imageOf(hex: string, guest: string | undefined): Uint8Array {
  const image = GUESTS.find(({ id }) => id === guest)?.imageOfDigits?.(hex);
  if (!image && !hasWholeBytes(hex)) throw new RejectedError('bad-job', `image ${WHOLE_BYTES}`);
  return image ?? fromHex(hex);
}

export function fromHex(hex: string): Uint8Array {
  return Buffer.from(hex.replace(/\s/g, ''), 'hex');
}

function hasWholeBytes(hex: string): boolean {
  return hex.replace(/\s/g, '').length % 2 === 0;
}
