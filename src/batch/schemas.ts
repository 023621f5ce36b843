// The JSON Schemas that the build writes to dist/schemas.

import * as z from 'zod/mini';
import { JOB } from './job.js';
import { STATUSES, type JobResult } from './result.js';

const text = z.string();
const count = z.int().check(z.gte(0));
const hex = text.check(z.regex(/^-?0x[\da-f]+$/));
const bytes = text.check(z.regex(/^[\da-f]*$/));

function optional<Shape extends z.core.$ZodShape>(
  shape: Shape,
): { [Name in keyof Shape]: z.ZodMiniOptional<Shape[Name]> } {
  return z.partial(z.object(shape)).shape as never;
}

/** A later release may add fields to a result, so its objects are open. */
const RESULT = z.looseObject({
  status: z.enum(STATUSES),
  stdout: text,
  stderr: text,
  instructions: count,
  ...optional({
    id: text,
    exitCode: z.int(),
    stdoutBase64: text,
    stderrBase64: text,
    error: z.looseObject({
      kind: text,
      message: text,
      ...optional({ pc: hex, file: text, line: count, column: count, signal: count, details: z.array(text) }),
    }),
    warnings: z.array(text),
    registers: z.record(text, hex),
    image: bytes,
    files: z.record(text, text),
    memory: z.array(z.looseObject({ address: hex, bytes: z.optional(bytes) })),
    passed: z.boolean(),
    difference: z.looseObject({ field: text, message: text, ...optional({ line: count, column: count }) }),
  }),
}) satisfies z.ZodMiniType<JobResult>;

const JOB_FIELDS: Record<keyof typeof JOB.shape, string> = {
  id: 'Repeated in the result.',
  guest: 'The machine. By default it is recognised from the program.',
  source: 'The program, as assembly text.',
  image: 'The program, as an executable or machine code in hexadecimal.',
  file: 'The program, as a path or a list of paths, relative to the jobs file.',
  stdin: 'Standard input, as text.',
  stdinBase64: 'Standard input, as bytes.',
  args: "The program's arguments, after its name.",
  env: "A Linux program's environment variables.",
  files: "The job's private file system: the text of each file, by name.",
  registers: 'Registers to set before the first instruction.',
  memory: 'Memory to write before the first instruction.',
  options: "The guest's own settings.",
  limits: 'Where to stop the job.',
  seed: 'Makes clocks and random numbers the same in every run.',
  report: 'What else the result should have.',
  dump: 'Memory to return.',
  run: 'False only assembles.',
  expect: 'The part of the result that is known. The result then has `passed`, and the first `difference`.',
  compare: 'How `expect` compares text. By default, exactly.',
};

const RESULT_FIELDS: Record<keyof JobResult, string> = {
  id: "The job's.",
  status: 'How the job ended.',
  exitCode: 'With the status exited.',
  stdout: 'Standard output, decoded as UTF-8.',
  stderr: 'Standard error, decoded as UTF-8.',
  stdoutBase64: 'Standard output, if it is not UTF-8.',
  stderrBase64: 'Standard error, if it is not UTF-8.',
  instructions: 'Instructions completed.',
  error: "With the statuses fault, limit and rejected. A limit's kind is its name.",
  warnings: 'What the assembler and the run had to say that was not an error.',
  registers: 'As asked by `report` or `expect`.',
  image: 'The assembled bytes, as asked by `report` or `expect`.',
  files: 'As asked by `report` or `expect`.',
  memory: 'As asked by `dump` or `expect`. A range that is not all mapped has no bytes.',
  passed: "Whether the result is as the job's `expect` says.",
  difference: 'The first thing that is not as expected.',
};

function schemaOf(name: string, type: z.ZodMiniType, descriptions: Record<string, string>): object {
  const { $schema, ...schema } = z.toJSONSchema(type, { io: 'input' });
  for (const [field, description] of Object.entries(descriptions)) {
    schema.properties![field] = { description, ...(schema.properties![field] as object) };
  }
  return { $schema, $id: `urn:hotblock:${name}:1`, title: `A Hotblock ${name}`, ...schema };
}

export const SCHEMAS = {
  job: {
    ...schemaOf('job', JOB, JOB_FIELDS),
    oneOf: ['source', 'image', 'file'].map((field) => ({ required: [field] })),
    not: { required: ['stdin', 'stdinBase64'] },
  },
  result: schemaOf('result', RESULT, RESULT_FIELDS),
};
