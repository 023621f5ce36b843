import { printable } from '../asm/excerpt.js';
import type { SourcePlace } from './errors.js';

export interface Report extends SourcePlace {
  message: string;
  details?: string[];
}

/** In the manner of a compiler: the place, the severity and the message, then the details, indented. */
export function formatReport(severity: string, { file, line, message, details = [] }: Report): string {
  const place = file === undefined ? 'hotblock' : line === undefined ? printable(file) : `${printable(file)}:${line}`;
  return [`${place}: ${severity}: ${message}`, ...details].join('\n    ');
}
