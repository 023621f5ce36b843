import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { JOB, checkJob } from '../../src/batch/job.js';
import { textDifference } from '../../src/batch/text-difference.js';
import { echoJob, resultsOf } from './support.js';

describe('comparing text', () => {
  it.each([
    ['1 2\n', '1 2\n', [true, true, true]],
    ['1 2\n', '1 2', [false, true, true]],
    ['1\r\n2\r\n\r\n', '1 \n2', [false, true, true]],
    ['1 2', ' 1\n\n2', [false, false, true]],
    ['1\n2', '1\n\n2', [false, false, true]],
    ['1 2', '12', [false, false, false]],
    ['1', '1 2', [false, false, false]],
    ['1\n2', '1\n', [false, false, false]],
    ['', '\n', [false, true, true]],
  ])('%j with %j matches exactly, by lines and by words: %j', (expected, actual, matches) => {
    expect(['exact', 'lines', 'words'].map((how) => !textDifference(expected, actual, how))).toEqual(matches);
  });

  it.each([
    ['a\nsum 10\n', 'a\nsum 12\n', 2, 6, 'expected "sum 10\\n", found "sum 12\\n"'],
    ['a\nb\n', 'a\n', 2, 1, 'expected "b\\n", found the end'],
    ['a', '', 1, 1, 'expected "a", found nothing'],
    ['a', '\x1b[2J\x9b', 1, 1, 'expected "a", found "\\u001b[2J\ufffd"'],
    [
      `${'x'.repeat(99)}a`,
      'x'.repeat(999),
      1,
      100,
      `expected ..."${'x'.repeat(20)}a", found ..."${'x'.repeat(60)}"...`,
    ],
  ])('finds the first difference: case %#', (expected, actual, line, column, message) => {
    expect(textDifference(expected, actual, 'exact')).toEqual({ line, column, message });
    expect(textDifference(expected, actual, 'lines')).toEqual({ line, column, message });
  });
});

describe('expect', () => {
  it('passes or fails on each field, and asks for what it needs', async () => {
    const memory = [{ address: '0x10010000', bytes: '0102' }];
    const cases = [
      [{ stdout: '7', stderr: '', exitCode: 0, instructions: 15, registers: { a0: 7, v0: '0x0A' } }],
      [{ memory: [{ address: 0x10010001, bytes: '02 00' }], files: { f: 'text' }, stdoutBase64: 'Nw==' }],
      [{ stdout: '8' }, 'stdout, line 1: expected "8", found "7"'],
      [{ stdoutBase64: 'Nzc=' }, 'stdout, byte 1: expected 0x37, found the end'],
      [{ exitCode: 3 }, 'exitCode: expected 3, found 0'],
      [{ status: 'fault' }, 'exited, not fault'],
      [{ error: { kind: 'trap' } }, 'error.kind: expected trap, found none'],
      [{ error: {} }, 'exited, with no error'],
      [{ instructions: 1 }, 'instructions: expected 1, found 15'],
      [{ registers: { a0: '8' } }, 'registers.a0: expected 0x8, found 0x7'],
      [{ registers: { toString: '8' } }, 'there is no registers.toString'],
      [{ memory: [{ address: '0x10010000', bytes: '0103' }] }, 'memory.0x10010000, byte 1: expected 0x3, found 0x2'],
      [{ memory: [{ address: '0x4', bytes: '00' }] }, 'memory.0x4 is not mapped'],
      [{ files: { g: '' } }, 'there is no files.g'],
      [{ image: '06' }, 'image, byte 0: expected 0x6, found 0x5'],
    ];
    const job = (expected) =>
      echoJob(7, { expect: expected, memory, files: { f: 'text' }, dump: [{ address: 0, length: 1 }] });
    const crashing = { source: 'main: li $v0, 1\nli $a0, 7\nsyscall\njr $zero', expect: { stdout: '7' } };
    const results = await resultsOf([...cases.map(([expected]) => job(expected)), crashing, echoJob(1)]);
    const [crashed, plain] = results.splice(-2);

    expect(results.map(({ passed, difference }) => [passed, difference?.message])).toEqual(
      cases.map(([, message]) => [message === undefined, message]),
    );
    expect(crashed).toMatchObject({ stdout: '7', passed: false, difference: { field: 'status' } });
    expect(plain).not.toHaveProperty('passed');
  });
});

describe('a job with a mistake', () => {
  it.each([
    [{ sorce: '' }, "a job has no field 'sorce'; did you mean 'source'?"],
    [{ limits: { timems: 1 } }, "limits has no field 'timems'; did you mean 'timeMs'?"],
    [{ limits: { cpu: 1 } }, 'it has instructions, timeMs, memoryBytes, outputBytes'],
    [{ expect: { stdot: '' } }, "expect has no field 'stdot'; did you mean 'stdout'?"],
    [{ dump: [{ adress: 0, length: 1 }] }, "dump.0 has no field 'adress'; did you mean 'address'?"],
    [{ report: ['register'] }, "did you mean 'registers'?"],
    [{ limits: { instructions: -1 } }, 'limits.instructions must not be negative'],
    [{ stdin: '', stdinBase64: '' }, 'not both'],
    [[1], 'a job must be an object'],
  ])('%j is told of it', (job, message) => {
    expect(() => checkJob(job)).toThrow(message);
  });
});

it('publishes a schema that describes every field of a job, and allows no other', () => {
  const schema = JSON.parse(readFileSync(new URL('../../dist/schemas/job.schema.json', import.meta.url)));
  const described = Object.keys(schema.properties).filter((name) => schema.properties[name].description);

  expect(described).toEqual(Object.keys(JOB.shape));
  expect(schema.additionalProperties).toBe(false);
});
