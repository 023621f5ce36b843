import type { ProgramFile } from '../../../machine/guest.js';

export const MAGIC = 'AssEmbly';

export function hasAapHeader({ contents }: ProgramFile): boolean {
  return typeof contents !== 'string' && String.fromCharCode(...contents.subarray(0, MAGIC.length)) === MAGIC;
}

export function hasAapName(name: string): boolean {
  return name.toLowerCase().endsWith('.aap');
}
