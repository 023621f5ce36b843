import { AssemblyError } from '../../asm/diagnostics.js';
import { HotblockError, RejectedError } from '../../machine/errors.js';
import type { Problem } from '../protocol.js';

/** The first line of what asm/diagnostics.ts formats. The others quote the source, which the editor shows itself. */
const WARNING = /^(.+?):(\d+)(?::(\d+))?: (?:warning|error)\b:? ?(.*)/;

export function problemOfWarning(text: string): Problem {
  const [, file, line, column, message] = WARNING.exec(text) ?? [];
  if (message === undefined) return { severity: 'warning', message: text };
  return { severity: 'warning', message, file, line: Number(line), column: Number(column) || undefined };
}

/** Of a program that could not be built or loaded. Any other error is thrown on. */
export function problemsOfError(error: unknown): Problem[] {
  if (!(error instanceof HotblockError)) throw error;
  const place = error instanceof RejectedError ? error.place : {};
  const errors = error instanceof AssemblyError ? error.errors : [];
  return (errors.length > 0 ? errors : [{ message: error.message, ...place }]).map((each) => ({
    severity: 'error',
    ...each,
  }));
}
