// The walk through directory and table. A result is a physical address, or minus the trap to raise.

import { readDevice } from '../../engine/host';
import { Builder } from '../../ir/builder';
import { DEVICE_DATA, EVENT_ADDRESS, Page, Trap, WINDOW } from '../../layout';
import { pageFlags } from '../../memory/page-map';
import { flushTlb, watchTableEntry } from '../../memory/tlb';
import { engineAddress } from './address-map';
import { Exception, Reg, WORD, causeOf } from './architecture';
import { CAUSE, LrvmTrap } from './state';
import { registerValue, setStateWord } from './storage';

/** In the order of an entry's permission bits, and of the exceptions that refuse them. */
export enum Access {
  Read,
  Write,
  Fetch,
}

export const GUEST_PAGE_SHIFT: u32 = 10;
const DIRECTORY_SHIFT: u32 = 22;
export const DIRECTORY_SIZE: u32 = WORD << (32 - DIRECTORY_SHIFT);
const TABLE_SIZE: u32 = WORD << (DIRECTORY_SHIFT - GUEST_PAGE_SHIFT);

const SUPERVISOR_PASSES: u32 = 1 << 31;
const USERLAND_PASSES: u32 = 1 << 30;
const SUPERVISOR_READS: u32 = 1 << 29;
const USERLAND_READS: u32 = 1 << 26;
const NUMBER_MASK: u32 = 0xff_ffff;

/** Each mode has its own reads and writes in the TLB, so a change of mode empties nothing. */
export function tlbKind(access: Access, userland: bool): u32 {
  return access | (u32(userland) << 1);
}

export function accessOfKind(kind: u32): Access {
  return kind & 1;
}

export function currentDirectory(): u32 {
  return registerValue(Reg.Pda) & ~(WORD - 1);
}

export function failure(exception: Exception, data: u32): i64 {
  setStateWord(CAUSE, causeOf(exception, data));
  return -i64(LrvmTrap.Exception);
}

/** For the running instruction. */
export function translate(address: u32, access: Access): i64 {
  if (address % WORD != 0) return failure(Exception.Unaligned, address % WORD);
  return walk(currentDirectory(), address, access, registerValue(Reg.Smt) == 0, false, null);
}

/** Where code lies, or -1. It has no effects, and so fails at an entry in a device. `block` comes to depend on the entries. */
export function probeCode(directory: u32, address: u32, userland: bool, block: Builder | null): i64 {
  return walk(directory, address, Access.Fetch, userland, true, block);
}

function walk(directory: u32, address: u32, access: Access, userland: bool, isProbe: bool, block: Builder | null): i64 {
  let place = directory + (address >> DIRECTORY_SHIFT) * WORD;
  let inTable = false;
  while (true) {
    if (block) block.dependOn(engineAddress(place), WORD);
    const read = isProbe ? i64(inMemory(engineAddress(place))) : readEntry(engineAddress(place));
    if (read < 0) return read;
    const entry = u32(read);
    if ((entry & (userland ? USERLAND_PASSES : SUPERVISOR_PASSES)) != 0) return i64(address);
    if ((entry & ((userland ? USERLAND_READS : SUPERVISOR_READS) >> access)) == 0) {
      return isProbe ? -1 : failure(Exception.RefusedRead + access, address);
    }
    const number = entry & NUMBER_MASK;
    if (inTable) return i64((number << GUEST_PAGE_SHIFT) + (address % (1 << GUEST_PAGE_SHIFT)));
    place = number * TABLE_SIZE + (((address >> GUEST_PAGE_SHIFT) * WORD) % TABLE_SIZE);
    inTable = true;
  }
}

/** Gives 0 for a word that is not memory. */
function inMemory(address: u32): u32 {
  return (pageFlags(address) & Page.Mapped) != 0 ? load<u32>(address, WINDOW) : 0;
}

function readEntry(address: u32): i64 {
  const word = readWord(address);
  // A device may answer differently next time, so a walk through one must not be kept.
  if (word > 0 && inMemory(address) == 0) flushTlb();
  else if (word > 0) watchTableEntry(address, WORD);
  return word;
}

/** At an address of the engine's. */
export function readWord(address: u32): i64 {
  const word = inMemory(address);
  if (word != 0 || (pageFlags(address) & Page.Device) == 0) return i64(word);
  store<u32>(EVENT_ADDRESS, address);
  return readDevice(address, WORD) ? i64(load<u32>(DEVICE_DATA)) : -i64(Trap.RefusedLoad);
}
