import { printable, quote } from '../asm/excerpt.js';
import { decodeSource } from '../asm/source-text.js';
import { RejectedError } from '../machine/errors.js';
import type { Guest, ProgramFile } from '../machine/guest.js';
import { CERTAIN } from '../machine/recognition.js';
import { isElf, parseElf } from '../os/elf/elf.js';
import { assembly } from './assembly/index.js';
import { fcsc } from './fcsc/index.js';
import { lrvm } from './lrvm/index.js';
import { mips } from './mips/index.js';
import { x86 } from './x86/index.js';

export const GUESTS: readonly Guest[] = [mips, x86, assembly, lrvm, fcsc];

/** A guest is still a candidate if it scores more than this share of the best. */
const DOUBT = 1 / 2;

const namesOf = (guests: readonly Guest[]): string => guests.map(({ id }) => id).join(', ');

/** The guest of that name, or else the only one that the program resembles. */
export function chooseGuest(id: string | undefined, files: ProgramFile[]): Guest {
  if (id !== undefined) {
    const named = GUESTS.find((guest) => guest.id === id);
    if (named) return named;
    throw new RejectedError('unknown-guest', `there is no guest ${quote(id)}; the guests are: ${namesOf(GUESTS)}`);
  }
  const scores: number[] = [];
  for (const guest of GUESTS) {
    scores.push(files.reduce((sum, file) => sum + guest.resemblance(file), 0));
    // The others would read an executable as text.
    if (scores.at(-1)! >= CERTAIN) return guest;
  }
  const candidates = GUESTS.filter((_, index) => scores[index] > Math.max(...scores) * DOUBT);
  if (candidates.length === 1) return candidates[0];

  const [{ name, contents, isImage }] = files;
  if (typeof contents !== 'string' && isElf(contents)) {
    const message = `${printable(name)} is ${parseElf(contents).describe()}, which Hotblock does not run`;
    throw new RejectedError('foreign-elf', message, { file: name });
  }
  // If the file is empty, or not text at all, that is the better thing to say.
  if ((isImage ? contents : decodeSource(contents, name).trim()).length === 0) {
    throw new RejectedError('empty-program', `${printable(name)} is empty`, { file: name });
  }
  const choices = namesOf(candidates.length > 0 ? candidates : GUESTS);
  throw new RejectedError(
    'unknown-guest',
    `cannot tell which machine ${printable(name)} is for; name the guest: ${choices}`,
  );
}
