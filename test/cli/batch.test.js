import { readdirSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { workspace } from '../support/command.js';

const lines = (jobs) =>
  jobs.map((job) => `${typeof job === 'string' ? job : JSON.stringify({ guest: 'mips', ...job })}\n`).join('');
const resultsOf = (stdout) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

function batch(jobs, files = {}, flags = []) {
  const { status, stdout, stderr } = workspace({ ...files, 'jobs/jobs.jsonl': lines(jobs) }).hotblock([
    'batch',
    ...flags,
    'jobs/jobs.jsonl',
  ]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return resultsOf(stdout);
}

const PRINT_T0 = 'main: move $a0, $t0\nli $v0, 1\nsyscall\njr $ra';

describe('hotblock batch', () => {
  it('gives each job a result, in order, whatever became of the ones before', () => {
    const results = batch([
      { id: 'loop', source: 'main: j main', limits: { instructions: 1000 } },
      '{ not json',
      '',
      { id: 'typo', source: 'main: jr $ra', stdim: '' },
      { id: 'syntax', source: 'main: nop\n frob' },
      { id: 'fault', source: 'main: jr $zero' },
      { id: 'flood', source: 'main: li $v0, 1\nsyscall\nj main', limits: { outputBytes: 5 } },
      { id: 'greedy', source: 'main: addi $sp, $sp, -4096\nsw $0, 0($sp)\nj main', limits: { memoryBytes: 65536 } },
      { id: 'slow', source: 'main: j main', limits: { timeMs: 100 } },
      { id: 'good', source: PRINT_T0, registers: { t0: '0x2a' } },
    ]);

    expect(results).toMatchObject([
      { id: 'loop', status: 'limit', instructions: 1000, error: { kind: 'instructions', line: 1 } },
      { status: 'rejected', error: { kind: 'bad-job', line: 2 } },
      { id: 'typo', status: 'rejected', error: { kind: 'bad-job', file: 'jobs/jobs.jsonl', line: 4 } },
      { id: 'syntax', status: 'rejected', error: { line: 2, column: 2 } },
      { id: 'fault', status: 'fault', error: { kind: 'bad-jump', pc: '0x0', line: 1 } },
      { id: 'flood', status: 'limit', stdout: '11111', error: { kind: 'outputBytes' } },
      { id: 'greedy', status: 'limit', error: { kind: 'memoryBytes' } },
      { id: 'slow', status: 'limit', error: { kind: 'timeMs' } },
      { id: 'good', status: 'exited', exitCode: 0, stdout: '42', stderr: '', instructions: 13 },
    ]);
  });

  it('says what is wrong with each bad job', () => {
    const cases = [
      [{ image: 'abc' }, 'image must have two digits for each byte'],
      [{ source: 'nop', image: '00000000' }, 'exactly one of source, image and file'],
      [{ source: 'nop', options: { dialekt: 'mars' } }, "did you mean 'dialect'"],
      [{ source: 'nop', options: { endian: 'middle' } }, 'takes little or big'],
      [{ source: 'nop', registers: { t0: '0x100000000' } }, 'does not fit'],
      [{ source: 'nop', memory: [{ address: '0x0', bytes: '00' }] }, 'cannot write address 0x00000000'],
      [{ source: 'nop', guest: 'vax' }, "there is no guest 'vax'"],
      [{ file: 'missing.s' }, 'no such file'],
      ['[1]', 'a job must be an object'],
      [`{"id":${'['.repeat(100_000)}${']'.repeat(100_000)}}`, 'id must be a string'],
    ];

    expect(batch(cases.map(([job]) => job))).toMatchObject(
      cases.map(([, message]) => ({ status: 'rejected', error: { message: expect.stringContaining(message) } })),
    );
  });

  it('reports an image that runs as its source did, and memory, files and bytes that are not text', () => {
    const source = 'main: lui $t0, 0x1001\nlbu $a0, 0($t0)\nli $v0, 11\nsyscall\njr $ra';
    const [assembled] = batch([{ source, run: false, report: ['image'] }]);
    const memory = [{ address: '0x10010000', bytes: 'ff01' }];
    const dump = [
      { address: '0x10010001', length: 2 },
      { address: '0x4', length: 1 },
    ];
    const [result] = batch([
      { image: assembled.image, memory, dump, files: { 'a/b': 'text' }, report: ['registers', 'files'] },
    ]);

    expect(assembled).toMatchObject({ status: 'assembled', instructions: 0 });
    expect(result).toMatchObject({
      stdout: '\ufffd',
      stdoutBase64: '/w==',
      registers: { a0: '0xff' },
      files: { 'a/b': 'text' },
    });
    expect(result.memory).toEqual([{ address: '0x10010001', bytes: '0100' }, { address: '0x4' }]);
  });

  it('finds a file beside the jobs, and lets it include from its own folder but no other', () => {
    const files = {
      'jobs/p/a.s': '.include "b.s"',
      'jobs/p/b.s': PRINT_T0,
      'jobs/p/spy.s': '.include "../../secret.s"',
      'secret.s': PRINT_T0,
    };
    const results = batch([{ file: 'p/a.s' }, { file: 'p/spy.s' }, { source: '.include "jobs/p/b.s"' }], files);

    expect(results.map(({ status }) => status)).toEqual(['exited', 'rejected', 'rejected']);
    expect(results[1].error.message).toContain('--include-dir');
    expect(batch([{ file: 'p/spy.s' }], files, ['--include-dir', '.'])).toMatchObject([{ status: 'exited' }]);
  });

  it('answers a job on standard input before the next arrives', async () => {
    const { child, seen, ended } = workspace().start(['batch', '-']);
    child.stdin.write(`\ufeff${lines([{ id: 'first', source: PRINT_T0 }]).replace('\n', '\r\n')}`);
    await vi.waitFor(() => expect(seen.stdout).toContain('"first"'), { timeout: 30_000 });
    child.stdin.end(lines([{ id: 'second', source: PRINT_T0 }]).trim());

    expect(resultsOf((await ended).stdout)).toMatchObject([
      { id: 'first', status: 'exited' },
      { id: 'second', status: 'exited' },
    ]);
  });

  it('gives its flags to jobs that have no such field, and exits with 1 for --check if one fails', () => {
    const seen = { id: 'seen', source: 'main: lui $t0, 0x1001\nlw $t0, 0($t0)\nj main', guest: undefined };
    const job = { ...seen, memory: [{ address: '0x10010000', bytes: '00000001' }], report: ['registers'] };
    const flags = ['--guest', 'mips', '--option', 'endian=big', '--max-instructions', '11', '--check'];
    const { hotblock } = workspace();
    const failing = hotblock(['batch', ...flags, '-'], { input: lines([job]) });
    const passing = hotblock(['batch', ...flags, '-'], { input: lines([{ ...job, expect: { status: 'limit' } }]) });

    expect(resultsOf(failing.stdout)).toMatchObject([{ instructions: 11, registers: { t0: '0x1' } }]);
    expect([failing.status, passing.status]).toEqual([1, 0]);
  });

  it('translates hot code from within a worker, and keeps it on disk', () => {
    const { hotblock, cache } = workspace();
    const input = lines([{ source: 'main: addu $t0, $t0, $t1\nj main', limits: { instructions: 2e9 } }]);

    expect(resultsOf(hotblock(['batch', '-'], { input }).stdout)).toMatchObject([{ instructions: 2e9 }]);
    expect(readdirSync(cache)).toHaveLength(1);
  });

  it('exits with 2 when there is no jobs file', () => {
    expect(workspace().hotblock(['batch', 'none'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cannot read none'),
    });
  });
});
