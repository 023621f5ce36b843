import { shorten } from '../../asm/excerpt.js';
import { failureReason, isFailure } from '../result.js';
import type { Entry, Report, Write } from './report.js';

/** A suite's counts come before its cases, so it is held in memory. A longer one goes on as another of the same name. */
const MAX_SUITE_CASES = 1000;
const MAX_TEXT_LENGTH = 8192;

const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

interface Suite {
  name: string;
  cases: string[];
  failure: number;
  error: number;
}

function escape(text: string, special: RegExp): string {
  return shorten(text, MAX_TEXT_LENGTH)
    .replace(NOT_XML, '\ufffd')
    .replace(special, (character) => `&#${character.charCodeAt(0)};`);
}

const attribute = (text: string): string => `"${escape(text, /[<>&"\t\n\r]/g)}"`;
const content = (text: string): string => escape(text, /[<>&\r]/g);

/** A wrong answer is a failure, and a job that could not give one is an error. */
function problemOf({ result }: Entry): 'failure' | 'error' | undefined {
  if (!isFailure(result)) return undefined;
  return result.error ? 'error' : 'failure';
}

function testCase(entry: Entry, suite: string): string {
  const { result, name } = entry;
  const opening = `    <testcase classname=${attribute(suite)} name=${attribute(name)}`;
  const tag = problemOf(entry);
  if (!tag) return `${opening}/>\n`;
  const { error, difference, stdout, stderr } = result;
  const reason = failureReason(result);
  const type = error?.kind ?? difference?.field ?? 'exitCode';
  const details = error ? [error.message, ...(error.details ?? [])].join('\n') : reason;
  const children = [
    `<${tag} type=${attribute(type)} message=${attribute(reason)}>${content(details)}</${tag}>`,
    stdout && `<system-out>${content(stdout)}</system-out>`,
    stderr && `<system-err>${content(stderr)}</system-err>`,
  ];
  return `${opening}>\n${children.map((child) => child && `      ${child}\n`).join('')}    </testcase>\n`;
}

export function junitReport(write: Write): Report {
  const suiteNamed = (name: string): Suite => ({ name, cases: [], failure: 0, error: 0 });
  let suite = suiteNamed('');
  const writeSuite = (): void => {
    const { name, cases, failure, error } = suite;
    if (cases.length === 0) return;
    write(`  <testsuite name=${attribute(name)} tests="${cases.length}" failures="${failure}" errors="${error}">\n`);
    write(`${cases.join('')}  </testsuite>\n`);
  };
  write('<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="hotblock">\n');
  return {
    add(entry) {
      const { program = 'batch' } = entry;
      if (program !== suite.name || suite.cases.length === MAX_SUITE_CASES) {
        writeSuite();
        suite = suiteNamed(program);
      }
      suite.cases.push(testCase(entry, program));
      const problem = problemOf(entry);
      if (problem) suite[problem]++;
    },
    end() {
      writeSuite();
      write('</testsuites>\n');
    },
  };
}
