import { printable, quote } from '../asm/excerpt.js';
import { RejectedError } from '../machine/errors.js';
import type { Guest, ProgramFile } from '../machine/guest.js';
import { isElf, parseElf } from '../os/elf/elf.js';
import { mips } from './mips/index.js';

export const GUESTS: readonly Guest[] = [mips];

/** The guest of that name, or else the only one that recognises the file. */
export function chooseGuest(id: string | undefined, file: ProgramFile): Guest {
  const candidates = GUESTS.filter((guest) => (id === undefined ? guest.recognises(file) : guest.id === id));
  if (candidates.length === 1) return candidates[0];

  const names = (candidates.length > 0 ? candidates : GUESTS).map((guest) => guest.id).join(', ');
  if (id !== undefined)
    throw new RejectedError('unknown-guest', `there is no guest ${quote(id)}; the guests are: ${names}`);
  const { name, contents } = file;
  if (typeof contents !== 'string' && isElf(contents)) {
    throw new RejectedError('foreign-elf', `this is ${parseElf(contents).describe()}; the guests are: ${names}`, {
      file: name,
    });
  }
  throw new RejectedError(
    'unknown-guest',
    `cannot tell which machine ${printable(name)} is for; name one of: ${names}`,
  );
}
