import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readJobs } from '../../src/batch/jobs-file.js';
import { parseOrNothing } from '../../src/batch/result.js';
import { collect } from './support.js';

async function read(contents, blockSize = Infinity) {
  const bytes = Buffer.from(contents);
  async function* blocks() {
    for (let at = 0; at < bytes.length; at += blockSize) yield bytes.subarray(at, at + blockSize);
  }
  return (await collect(readJobs(blocks()))).flat();
}

const outline = async (contents, blockSize) =>
  (await read(contents, blockSize)).map(({ text, line }) => [line, parseOrNothing(text)?.id]);

const LAYOUTS = [
  (jobs) => jobs.map((job) => `${JSON.stringify(job)}\n`).join(''),
  (jobs) => `\n \n${jobs.map((job) => JSON.stringify(job)).join('\n\t\n')}`,
  (jobs) => JSON.stringify(jobs),
  (jobs) => ` ${JSON.stringify(jobs, null, 2)}\n\n`,
  (jobs) => jobs.map((job) => JSON.stringify(job, null, '\t')).join('\n'),
];
const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
];

describe('a jobs file', () => {
  it('gives the same jobs in any layout, encoding and line ends, in blocks of any size', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'a"\\{}[],:\n é€😀\ufffd\u2028') });
    const property = fc.asyncProperty(
      fc.array(fc.record({ id: text, args: fc.array(text, { maxLength: 2 }), dump: fc.constant([{}, {}]) }), {
        maxLength: 4,
      }),
      fc.constantFrom(...LAYOUTS),
      fc.constantFrom(...ENCODINGS),
      fc.constantFrom('', '\ufeff'),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.integer({ min: 1, max: 50 }),
      async (jobs, layOut, encode, mark, lineEnd, blockSize) => {
        const found = await read(encode(mark + layOut(jobs).replaceAll('\n', lineEnd)), blockSize);

        expect(found.map(({ text }) => JSON.parse(text))).toEqual(jobs);
        expect(found.map(({ line }) => line)).toEqual((await read(layOut(jobs))).map(({ line }) => line));
      },
    );
    await fc.assert(property, { seed: 8, numRuns: 500 });
  });

  it.each([
    ['a line that is cut short', '{"id":"a"}\n{"id":"b\n{"id":"c"}'],
    ['an element with an open string', '[{"id":"a"},\n{"id":"b},\n{"id":"c"}]'],
    ['an element that is not an object', '[{"id":"a"},\nnonsense,\n{"id":"c"}]'],
    ['an element with an open bracket', '[{"id":"a"},\n{"id":"b"\n{"id":"c"}]'],
  ])('loses only %s', async (_, contents) => {
    expect(await outline(contents)).toEqual([
      [1, 'a'],
      [2, undefined],
      [3, 'c'],
    ]);
  });

  it.each(['{', '[1]', '[oops]', '[', 'id,source'])('keeps the lines after a first line of %s', async (first) => {
    const ids = (await outline(`${first}\n{"id":"b"}\n{"id":"c"}\n`)).map(([, id]) => id);

    expect(ids.filter(Boolean)).toEqual(['b', 'c']);
    expect(ids).toHaveLength(3);
  });

  it('says that an array was cut short between two jobs', async () => {
    expect(await read('[{"id":"a"},\n')).toMatchObject([{ line: 1 }, { problem: expect.stringContaining('array') }]);
  });

  it.each([3, Infinity])('does not guess at a line in another code page, in blocks of %d', async (blockSize) => {
    const contents = Buffer.concat([Buffer.from('{"id":"caf\xe9"}\n', 'latin1'), Buffer.from('{"id":"é\ufffd"}')]);

    expect(await outline(contents, blockSize)).toEqual([
      [1, undefined],
      [2, 'é\ufffd'],
    ]);
  });
});
