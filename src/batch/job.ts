// The job format, and the check of a job against it.

import * as z from 'zod/mini';
import { printable, quote } from '../asm/excerpt.js';
import { didYouMean } from '../asm/nearest-name.js';
import { GUESTS } from '../guests/index.js';
import { RejectedError } from '../machine/errors.js';
import { STATUSES } from './result.js';
import { COMPARISONS } from './text-difference.js';

/** Memory that one job may ask to have returned. */
export const MAX_DUMP_BYTES = 64 << 20;

const text = z.string('must be a string');
const count = z.int('must be a whole number').check(z.gte(0, 'must not be negative'));
const list = <Item extends z.ZodMiniType>(item: Item): z.ZodMiniArray<Item> => z.array(item, 'must be a list');
const matching = (pattern: RegExp, form: string): z.ZodMiniString =>
  z.string(`must be ${form}`).check(z.regex(pattern, `must be ${form}`));
const OBJECT = 'must be an object';
const WHOLE_BYTES = 'must have two digits for each byte';

// A JSON Schema's patterns have no flags.
const digits = matching(/^[\s\da-fA-F]*$/, 'a string of hexadecimal digits');
const bytes = digits.check(z.refine(hasWholeBytes, WHOLE_BYTES));
const integer = z.union(
  [matching(/^-?(0[xX][\da-fA-F]+|\d+)$/, 'a number such as "0x1f"'), z.int()],
  'must be a number such as "0x1f"',
);

const base64 = matching(/^[\w+/\s-]*(==?\s*)?$/, 'Base64 text');
const texts = z.record(text, text, OBJECT);
const oneOf = <const Words extends readonly string[]>(words: Words): z.ZodMiniEnum<{ [Word in Words[number]]: Word }> =>
  z.enum(words, {
    error: ({ input }) =>
      `must be one of ${words.join(', ')}${typeof input === 'string' ? didYouMean(input, words) : ''}`,
  });

/** An object that has no other fields. */
function only<Shape extends z.core.$ZodLooseShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  const hint = (name: string): string => didYouMean(name, known) || `; it has ${known.join(', ')}`;
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? `has no field ${quote(issue.keys[0])}${hint(issue.keys[0])}` : OBJECT,
  });
}

const registers = z.record(text, integer, OBJECT);
const ranges = list(only({ address: integer, bytes }));

const expectation = only({
  status: oneOf(STATUSES),
  exitCode: z.int('must be a whole number'),
  stdout: text,
  stderr: text,
  stdoutBase64: base64,
  stderrBase64: base64,
  instructions: count,
  error: z.partial(
    only({ kind: text, message: text, pc: integer, file: text, line: count, column: count, signal: count }),
  ),
  registers,
  image: digits,
  files: texts,
  memory: ranges,
});

export const JOB = z.partial(
  only({
    id: text,
    guest: text,
    source: text,
    image: digits,
    file: z.union([text, list(text)], 'must be a path or a list of paths'),
    stdin: text,
    stdinBase64: base64,
    args: list(text),
    env: texts,
    files: texts,
    registers,
    memory: ranges,
    options: z.record(text, z.unknown(), OBJECT),
    limits: z.partial(only({ instructions: count, timeMs: count, memoryBytes: count, outputBytes: count })),
    seed: count,
    report: list(oneOf(['registers', 'image', 'files'])),
    dump: list(only({ address: integer, length: count })),
    run: z.boolean('must be true or false'),
    expect: z.partial(expectation),
    compare: oneOf(COMPARISONS),
  }),
);

export type Job = z.infer<typeof JOB>;

const FIELDS = new Map<string, z.ZodMiniType>(Object.entries(JOB.shape));

/** Throws RejectedError, with the first thing that is wrong. */
export function checkJob(value: unknown): Job {
  const issues = hasValidFields(value) ? undefined : JOB.safeParse(value).error?.issues;
  if (issues) {
    // A misspelt field also makes the right one missing, and is the better thing to say.
    const { path, message } = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
    throw new RejectedError('bad-job', printable(`${path.length > 0 ? path.join('.') : 'a job'} ${message}`));
  }
  const job = value as Job;
  if (job.stdin !== undefined && job.stdinBase64 !== undefined) {
    throw new RejectedError('bad-job', 'give either stdin or stdinBase64, not both');
  }
  return job;
}

/** Zod would also visit each field that the job lacks, which makes an eighth of a short job's garbage. */
function hasValidFields(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  for (const name in value) {
    if (!FIELDS.get(name)?.safeParse((value as Record<string, unknown>)[name]).success) return false;
  }
  return true;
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
