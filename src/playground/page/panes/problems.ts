import type { Stop } from '../../../debug/views.js';
import type { Problem } from '../../protocol.js';
import { byId, element, fill, span } from '../dom.js';
import { CATALOGUE } from '../programs/catalogue.js';

/** How a run has ended badly, or why a breakpoint's condition failed. */
export function problemOfStop(stop: Stop | undefined): Problem[] {
  const { file, line } = stop?.place.source ?? {};
  if (stop?.reason === 'breakpoint' && stop.problem)
    return [{ severity: 'warning', message: stop.problem, file, line }];
  if (stop?.reason !== 'fault' && stop?.reason !== 'limit') return [];
  const { error } = stop;
  // The first line of the details is the source, which the editor shows.
  const details = error.details?.filter((detail) => !/^\s*\d+ \| /.test(detail));
  return [{ severity: 'error', message: error.message, file: error.file ?? file, line: error.line ?? line, details }];
}

/** `file` is the one in the editor. */
export function listProblems(problems: Problem[], file: string, visit: (problem: Problem) => void): void {
  const items = problems.map((problem) => {
    const { severity, line, column, likelyGuest, details = [] } = problem;
    const machine = likelyGuest && CATALOGUE[likelyGuest].title;
    const message = machine
      ? `This looks like a program for ${machine}. Click here to run it as one.`
      : problem.message;
    const place = line === undefined ? undefined : problem.file === file ? `Line ${line}` : `${problem.file}:${line}`;
    const button = element(
      'button',
      { className: severity, value: String(column), onclick: () => visit(problem) },
      span('severity', severity),
      place !== undefined && span('place', place),
      span('message', [message, ...details.map((detail) => detail.trim())].join('\n')),
    );
    return element('li', '', button);
  });
  fill(byId('problems'), items);
}
