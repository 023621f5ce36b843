import { describe, expect, it } from 'vitest';
import { csvReport } from '../../src/batch/reports/csv.js';
import { junitReport } from '../../src/batch/reports/junit.js';
import { outcomeSummary } from '../../src/batch/reports/summary.js';
import { formatProgress } from '../../src/cli/batch-progress.js';

const entry = (name, more) => ({
  name,
  result: { status: 'exited', exitCode: 0, stdout: '', stderr: '', instructions: 5, ...more },
});
const fault = (message) => ({ status: 'fault', exitCode: undefined, error: { kind: 'trap', message } });

function textOf(makeReport, entries) {
  let text = '';
  const report = makeReport((piece) => (text += piece), false);
  entries.forEach((each) => report.add(each));
  report.end();
  return text;
}

describe('CSV', () => {
  it.each([
    ['=1+1', "'=1+1"],
    ['+1', "'+1"],
    ['-1+A1', "'-1+A1"],
    ['@SUM(A1)', "'@SUM(A1)"],
    ['\t=1', `"'\t=1"`],
    [' \n=1', `"' \n=1"`],
    ['a;=1', `"a;'=1"`],
    ['a,"b"\n-2', '"a,""b""\n-2"'],
    ['\0=1', '\ufffd=1'],
    ['-12', '-12'],
  ])('writes %j as %j', (text, cell) => {
    const [, row] = textOf(csvReport, [entry(text, { stdout: text })]).split('\r\n');

    expect(row).toBe(`${cell},true,exited,0,5,,,${cell},`);
  });
});

describe('JUnit XML', () => {
  it("counts failures and errors, and keeps a guest's text as text", () => {
    const wrong = { passed: false, difference: { field: 'stdout', message: '"a" & b' }, stdout: ']]></x>\0\ud800\r' };

    expect(textOf(junitReport, [entry('<good>'), entry('wrong', wrong), entry('broken', fault('one\ntwo'))])).toBe(
      `<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="hotblock">
  <testsuite name="batch" tests="3" failures="1" errors="1">
    <testcase classname="batch" name="&#60;good&#62;"/>
    <testcase classname="batch" name="wrong">
      <failure type="stdout" message="&#34;a&#34; &#38; b">"a" &#38; b</failure>
      <system-out>]]&#62;&#60;/x&#62;\ufffd\ufffd&#13;</system-out>
    </testcase>
    <testcase classname="batch" name="broken">
      <error type="trap" message="one">one\ntwo</error>
    </testcase>
  </testsuite>
</testsuites>
`,
    );
  });

  it('writes a long batch as several suites', () => {
    expect(textOf(junitReport, Array(2001).fill(entry('a'))).match(/(?<=tests=")\d+/g)).toEqual(['1000', '1000', '1']);
  });
});

it('sums up a batch, with its first failures and no control characters', () => {
  const text = textOf(outcomeSummary, [
    ...Array(1200).fill(entry('a')),
    ...Array(25).fill(entry('\x1b[2J', fault('bad'))),
  ]);

  expect(text.match(/^\ufffd\[2J +bad$/gm)).toHaveLength(20);
  expect(text).toMatch(/and 5 more\n[^]*exited +1,200 +0\nfault: trap +25 +25\n\n1,200 of 1,225 jobs passed\n$/);
});

it.each([
  [{ done: 2500, total: 10_000, failed: 3 }, 100, '[#####---------------] 2,500/10,000  100/s  01:15 left  3 failed'],
  [{ done: 1, total: 2001, isEstimate: true }, 0.5, '[--------------------] 1/~2,001  0.5/s  1:06:40 left'],
  [{ done: 1234 }, 5000, '1,234 jobs  5,000/s'],
])('shows the progress of %j', (standing, rate, text) => {
  expect(formatProgress(standing, rate)).toBe(text);
});
