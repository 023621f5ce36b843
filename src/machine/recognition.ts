import { decodeSource } from '../asm/source-text.js';
import type { ProgramFile } from './guest.js';

/** A licence or a table may come first, but not this much of one. */
const SAMPLE_LENGTH = 64 << 10;

/** What an extension counts for, in lines. */
const EXTENSION_SCORE = 1;

/** The score of a file in a format that only one guest has. */
export const CERTAIN = 2 ** 30;

export interface SourceTraits {
  /** In lower case, with the dot. */
  extensions: readonly string[];
  /** With the flags `gm`: matches once in a line that is typical of this language, and unlikely in any other. */
  line: RegExp;
}

const samples = new WeakMap<ProgramFile, string>();

/** The start of the file as text; empty if it is not text. */
export function sampleOf(file: ProgramFile): string {
  if (!samples.has(file)) {
    try {
      samples.set(file, file.isImage ? '' : decodeSource(file.contents.slice(0, SAMPLE_LENGTH)));
    } catch {
      samples.set(file, '');
    }
  }
  return samples.get(file)!;
}

/** A guest's `resemblance` for source text. */
export function scoreSource(file: ProgramFile, { extensions, line }: SourceTraits): number {
  const named = extensions.some((extension) => file.name.toLowerCase().endsWith(extension));
  return (named ? EXTENSION_SCORE : 0) + (sampleOf(file).match(line)?.length ?? 0);
}
