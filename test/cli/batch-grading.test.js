import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { planGrading } from '../../src/batch/grading.js';
import { ECHO, fromLines } from '../batch/support.js';
import { workspace } from '../support/command.js';

const CLASS = {
  'class/10/echo.s': ECHO,
  'class/2 [late]/echo.s': ECHO.replace('move $a0, $v0', 'li $a0, 1'),
  'class/3/echo.s': 'main: j main',
  'class/4/echo.s': 'main: frob $t0',
  'tests/t1.in': '1\n',
  'tests/t1.out': '1\n',
  'tests/t10.in': Buffer.from('\ufeff10\r\n', 'utf16le'),
  'tests/t10.out': '\ufeff10 \r\n\r\n',
  'tests/t2.IN': '2',
  'tests/t2.OUT': '2',
};

describe('hotblock grade', () => {
  it('runs each program on each test, and writes every report', () => {
    const { hotblock, folder } = workspace(CLASS);
    const read = (name) => readFileSync(join(folder, name), 'utf8');
    const reports = ['--csv', 'a.csv', '--junit', 'a.xml', '--out', 'a.jsonl', '--check'];
    const { status, stdout, stderr } = hotblock([
      ...['grade', 'class/*/*.s', 'class/2 [late]/echo.s', '--tests', 'tests'],
      ...['--max-instructions', '1000', '--guest', 'mips', ...reports],
    ]);

    expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
    expect(stdout.split('\n').map((line) => line.split(/ {2,}/))).toEqual([
      ['Program', 'Passed', 'First failure'],
      ['class/2 [late]/echo.s', '1/3', 't2: stdout, line 1: expected "2", found "1"'],
      ['class/3/echo.s', '0/3', expect.stringContaining('limit of 1000 instructions')],
      ['class/4/echo.s', '0/3', expect.stringContaining('frob')],
      ['class/10/echo.s', '3/3'],
      [''],
      ['1 of 4 programs passed every test'],
      [''],
    ]);
    expect(fromLines(read('a.jsonl')).at(-1)).toMatchObject({ id: 'class/10/echo.s::t10', passed: true });
    expect(read('a.csv')).toContain('\r\nclass/10/echo.s,t2,true,exited,0,15,,,2,\r\n');
    expect(read('a.xml')).toContain('<testsuite name="class/2 [late]/echo.s" tests="3" failures="2" errors="0">');
  });

  it('keeps every byte of a test that is not text, or that is compared exactly', () => {
    const { folder } = workspace({ 'a.s': ECHO, 't/a.in': Buffer.from([0xff, 0]), 't/a.out': '1\r\n', 't/b.out': '' });
    const jobsFor = (compare) =>
      [...planGrading([join(folder, '*.s')], join(folder, 't'), compare).jobs].map(([{ text }]) => JSON.parse(text));

    expect(jobsFor('exact')).toMatchObject([{ stdinBase64: '/wA=', expect: { stdout: '1\r\n' } }, { stdin: '' }]);
    expect(jobsFor('lines')[0]).toMatchObject({ stdinBase64: '/wA=', expect: { stdout: '1\n' } });
  });

  it.each([
    ['*.asm', 'tests', 'no program matches'],
    ['class', 'tests', 'is a folder'],
    ['class/*/*.s', 'nowhere', 'there is no folder of tests'],
    ['class/*/*.s', 'class', 'has no tests'],
    ['class/*/*.s', 'half', 'has no a.out beside it'],
  ])('says what is wrong with %s on %s', (pattern, tests, message) => {
    const { folder } = workspace({ ...CLASS, 'half/a.in': '' });

    expect(() => planGrading([join(folder, pattern)], join(folder, tests), 'lines')).toThrow(message);
  });
});
