// For the build, which keeps what most programs call, so that they need not wait for it to be compiled.
import { Library } from './library.js';

const COMMON = '_start printf fprintf scanf puts putchar getchar fgets fflush malloc free strcmp atoi __stack_chk_fail';

/** A line of JSON for 32 bits and one for 64, each a list of names and routines. */
export function precompiledLibrary(): string {
  const forWidth = (bits: 32 | 64): string => JSON.stringify([...new Library(bits).closure(COMMON.split(' '))]);
  return `${forWidth(32)}\n${forWidth(64)}`;
}
