import { stringify } from 'csv-stringify/sync';
import { shorten } from '../../asm/excerpt.js';
import { failureReason, isFailure } from '../result.js';
import type { Report, Write } from './report.js';

/** Excel's cells hold 32,767 characters. */
const MAX_CELL_LENGTH = 32_000;

const COLUMNS = ['passed', 'status', 'exitCode', 'instructions', 'error', 'reason', 'stdout', 'stderr'];

/** A spreadsheet may trim a cell first, and where lists are parted by `;` it starts a cell after any of those. */
const FORMULA_START = /^(?=\s*[=+\-@＝＋－＠]|[\t\r])|(?<=;)(?=[ "]{0,8}[=+\-@＝＋－＠])/g;

// eslint-disable-next-line no-control-regex
const CONTROLS = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f]/g;

/** It is no formula, and should stay a number. */
const NEGATIVE_NUMBER = /^-\d+(\.\d+)?\n?$/;

function cell(text: string): string {
  if (text.length < MAX_CELL_LENGTH && NEGATIVE_NUMBER.test(text)) return text;
  return shorten(text, MAX_CELL_LENGTH).replace(CONTROLS, '\ufffd').replace(FORMULA_START, "'");
}

export function csvReport(write: Write, isGrading: boolean): Report {
  const writeRow = (row: unknown[]): void =>
    write(stringify([row], { record_delimiter: 'windows', quoted_match: /[\r\n;\t]/, cast: { string: cell } }));
  writeRow([...(isGrading ? ['program', 'test'] : ['id']), ...COLUMNS]);
  return {
    add({ result, name, program }) {
      const { status, exitCode, instructions, error, stdout, stderr } = result;
      const reason = isFailure(result) ? failureReason(result) : undefined;
      const outcome = [String(reason === undefined), status, exitCode, instructions, error?.kind, reason];
      writeRow([...(isGrading ? [program] : []), name, ...outcome, stdout, stderr]);
    },
    end() {},
  };
}
