import { AssemblyError } from '../../asm/diagnostics.js';
import { HotblockError, RejectedError } from '../../machine/errors.js';
import type { Problem, ProgramRequest } from '../protocol.js';
import { recognise } from './identify.js';

/** The first line of what asm/diagnostics.ts formats. The others quote the source, which the editor shows itself. */
const WARNING = /^(.+?):(\d+)(?::(\d+))?: (?:warning|error)\b:? ?(.*)/;

/** The loader's own message advises a flag of the command line. */
const DYNAMIC_ELF = 'the program is dynamically linked, and a browser has no libraries: link it with -static';

export function problemOfWarning(text: string): Problem {
  const [, file, line, column, message] = WARNING.exec(text) ?? [];
  if (message === undefined) return { severity: 'warning', message: text };
  return { severity: 'warning', message, file, line: Number(line), column: Number(column) || undefined };
}

/** Of a program that could not be built or loaded. Any other error is thrown on. */
export function problemsOfError(error: unknown, { guest, name, files }: ProgramRequest): Problem[] {
  if (!(error instanceof HotblockError)) throw error;
  if (error.kind === 'dynamic-elf') return [{ severity: 'error', message: DYNAMIC_ELF }];
  const place = error instanceof RejectedError ? error.place : {};
  const listed = error instanceof AssemblyError ? error.errors : [];
  const errors = listed.length > 0 ? listed : [{ message: error.message, ...place }];
  const problems = errors.map((each): Problem => ({ severity: 'error', ...each }));
  // The name's ending says only which machine was chosen when the text was pasted.
  const likelyGuest = listed.length > 0 ? recognise('', files[name]) : undefined;
  if (likelyGuest === undefined || likelyGuest === guest) return problems;
  return [{ severity: 'warning', message: `this looks like a program for ${likelyGuest}`, likelyGuest }, ...problems];
}
