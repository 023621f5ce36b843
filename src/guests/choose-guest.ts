import { printable, quote } from '../asm/excerpt.js';
import { decodeSource } from '../asm/source-text.js';
import { RejectedError } from '../machine/errors.js';
import type { Guest, ProgramFile } from '../machine/guest.js';
import { CERTAIN } from '../machine/recognition.js';
import { isElf, parseElf } from '../os/elf/elf.js';

/** A guest is still a candidate if it scores more than this share of the best. */
const DOUBT = 1 / 2;

const namesOf = (guests: readonly Guest[]): string => guests.map(({ id }) => id).join(', ');

/** The guest of that name, or else the only one that the program resembles. */
export function chooseGuest(id: string | undefined, files: ProgramFile[], guests: readonly Guest[]): Guest {
  if (id !== undefined) {
    const named = guests.find((guest) => guest.id === id);
    if (named) return named;
    throw new RejectedError('unknown-guest', `there is no guest ${quote(id)}; the guests are: ${namesOf(guests)}`);
  }
  if (guests.length === 1) return guests[0];
  const scores: number[] = [];
  for (const guest of guests) {
    scores.push(files.reduce((sum, file) => sum + guest.resemblance(file), 0));
    // The others would read an executable as text.
    if (scores.at(-1)! >= CERTAIN) return guest;
  }
  const candidates = guests.filter((_, index) => scores[index] > Math.max(...scores) * DOUBT);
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
  const choices = namesOf(candidates.length > 0 ? candidates : guests);
  throw new RejectedError(
    'unknown-guest',
    `cannot tell which machine ${printable(name)} is for; name the guest: ${choices}`,
  );
}
