// Tables for a person.

import { printable, shorten } from '../../asm/excerpt.js';
import { leftAligned } from '../../measure/columns.js';
import { failureReason, isFailure, type JobResult } from '../result.js';
import type { Report, Write } from './report.js';

const MAX_LISTED_FAILURES = 20;
const MAX_CELL_LENGTH = 200;

export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

/** A copy, since a piece of a long string would keep all of it in memory. */
const cell = (text: string): string => [...printable(shorten(text, MAX_CELL_LENGTH))].join('');

function table(rows: string[][]): string {
  return `${leftAligned(rows).join('\n')}\n\n`;
}

function outcomeOf({ status, error, exitCode }: JobResult): string {
  if (error) return `${status}: ${error.kind}`;
  return exitCode ? 'exited, not with 0' : status;
}

/** Counts each outcome, and lists the first failures. */
export function outcomeSummary(write: Write): Report {
  const outcomes = new Map<string, { jobs: number; failed: number }>();
  const listed: string[][] = [];
  let [jobs, failed] = [0, 0];
  return {
    add({ result, name }) {
      const outcome = outcomeOf(result);
      const counts = outcomes.get(outcome) ?? { jobs: 0, failed: 0 };
      if (counts.jobs++ === 0) outcomes.set(outcome, counts);
      jobs++;
      if (!isFailure(result)) return;
      counts.failed++;
      if (++failed <= MAX_LISTED_FAILURES) listed.push([cell(name), cell(failureReason(result))]);
    },
    end() {
      const more = failed > listed.length ? [['...', `and ${grouped(failed - listed.length)} more`]] : [];
      if (failed > 0) write(table([['Failed job', 'Reason'], ...listed, ...more]));
      const rows = [...outcomes]
        .sort(([, a], [, b]) => b.jobs - a.jobs)
        .map(([outcome, counts]) => [cell(outcome), grouped(counts.jobs), grouped(counts.failed)]);
      if (jobs > 0) write(table([['Outcome', 'Jobs', 'Failed'], ...rows]));
      write(`${grouped(jobs - failed)} of ${grouped(jobs)} jobs passed\n`);
    },
  };
}

/** A row for each program. */
export function gradeSummary(write: Write): Report {
  const programs = new Map<string, { tests: number; passed: number; firstFailure?: string }>();
  return {
    add({ result, name, program = '' }) {
      const grade = programs.get(program) ?? { tests: 0, passed: 0 };
      if (grade.tests++ === 0) programs.set(program, grade);
      if (isFailure(result)) grade.firstFailure ??= cell(`${name}: ${failureReason(result)}`);
      else grade.passed++;
    },
    end() {
      const rows = [...programs].map(([program, { tests, passed, firstFailure = '' }]) => {
        return [printable(program), `${passed}/${tests}`, firstFailure];
      });
      write(table([['Program', 'Passed', 'First failure'], ...rows]));
      const flawless = [...programs.values()].filter(({ tests, passed }) => passed === tests).length;
      write(`${grouped(flawless)} of ${grouped(programs.size)} programs passed every test\n`);
    },
  };
}
