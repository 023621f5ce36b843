// Blocks are found by virtual address, so each page directory gets a number in the context. Code then stays
// translated while a kernel switches between its processes.

import { HASH_MULTIPLIER, Page } from '../../layout';
import { dropCodeIn } from '../../memory/code-pages';
import { pageFlags } from '../../memory/page-map';
import { flushTlb } from '../../memory/tlb';
import { engineAddress } from './address-map';
import { Reg, WORD } from './architecture';
import { DIRECTORY_SIZE, currentDirectory } from './mmu';
import { ADDRESS_SPACES, Context, FLAGS_ARE_EXPLICIT, SPACE_SHIFT, TLB_DIRECTORY } from './state';
import { registerValue, setStateWord, stateWord } from './storage';

const SPACE_BITS: u32 = 9;
/** A directory takes one of this many numbers from its hash on, and if none is free, the first from its holder. */
const PROBES: u32 = 16;
/** Set in a number's word beside the directory's address. */
const IN_USE: u32 = 1;

/** -1 if no directory has the number. */
export function directoryOfSpace(space: u32): i64 {
  const word = space >> SPACE_BITS == 0 ? stateWord(ADDRESS_SPACES + space * WORD) : 0;
  return word == 0 ? -1 : i64(word - IN_USE);
}

export function hasNumberedSpaces(): bool {
  for (let space: u32 = 0; space < 1 << SPACE_BITS; space++) if (directoryOfSpace(space) >= 0) return true;
  return false;
}

/** Also brings the TLB into line with `pda`. */
export function contextOfRegisters(): u32 {
  let context: u32 = registerValue(Reg.Smt) == 0 ? Context.Userland : 0;
  if (stateWord(FLAGS_ARE_EXPLICIT) != 0) context |= Context.ExplicitFlags;
  if (registerValue(Reg.Mtt) == 0) return context;
  const directory = currentDirectory();
  if (directory != stateWord(TLB_DIRECTORY)) flushTlb();
  setStateWord(TLB_DIRECTORY, directory);
  return context | Context.Paging | (spaceOf(directory) << SPACE_SHIFT);
}

function spaceOf(directory: u32): u32 {
  const first = (directory * HASH_MULTIPLIER) >> (32 - SPACE_BITS);
  for (let probe: u32 = 0; probe < PROBES; probe++) {
    const space = (first + probe) % (1 << SPACE_BITS);
    const holder = directoryOfSpace(space);
    if (holder < 0 || holder == i64(directory)) return assign(space, directory);
  }
  dropBlocksUnder(u32(directoryOfSpace(first)));
  return assign(first, directory);
}

function assign(space: u32, directory: u32): u32 {
  setStateWord(ADDRESS_SPACES + space * WORD, directory + IN_USE);
  return space;
}

/** Every block of an address space depends on an entry of its directory. */
function dropBlocksUnder(directory: u32): void {
  for (let place = directory; place != directory + DIRECTORY_SIZE; place += WORD) {
    const entry = engineAddress(place);
    if ((pageFlags(entry) & Page.Code) != 0) dropCodeIn(entry, WORD);
  }
}
