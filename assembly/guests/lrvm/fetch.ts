// Code in memory is decoded once, into blocks that depend on the table entries through which it was found.
// Any other fetch, one that fails included, is made anew each time, as reading a device may have effects.

import { Builder } from '../../ir/builder';
import { engineAddress } from './address-map';
import { directoryOfSpace } from './address-spaces';
import { Exception, Reg, WORD } from './architecture';
import { Access, GUEST_PAGE_SHIFT, failure, probeCode, readWord, translate } from './mmu';
import { inUserland } from './registers';
import { Context, FETCHED_WORD, Helper, LrvmTrap, SPACE_SHIFT } from './state';
import { registerValue, setStateWord, stateWord } from './storage';

/** No instruction is all zeros, and that is what the memory behind a device's words holds. */
const NO_WORD: u32 = 0;

/** Physical less virtual address, for the block being decoded. */
let physicalOffset: u32 = 0;

/** The word at `ir.pc`, unless this ends the block. */
export function fetch(ir: Builder): u32 {
  if ((ir.context & Context.Fetched) != 0) {
    ir.mayBeKept = false;
    return stateWord(FETCHED_WORD);
  }
  const word = ir.instructionCount > 0 || locateCode(ir) ? peekNext(ir) : NO_WORD;
  if (word != NO_WORD) return word;
  if (ir.instructionCount > 0) {
    ir.jump(ir.pc);
  } else {
    ir.begin(0);
    ir.fallbackIf(ir.const32(1), Helper.Fetch, ir.const64(ir.pc));
    ir.trap(LrvmTrap.Fetched);
    ir.mayBeKept = false;
  }
  return NO_WORD;
}

/** The next instruction, or 0 if it cannot be part of this block. */
export function peekNext(ir: Builder): u32 {
  const leavesPage = (ir.context & Context.Paging) != 0 && (ir.pc ^ ir.start) >> GUEST_PAGE_SHIFT != 0;
  ir.codeOffset = engineAddress(ir.pc + physicalOffset) - ir.pc;
  return !leavesPage && ir.canFuse(WORD) ? ir.peek<u32>() : NO_WORD;
}

function locateCode(ir: Builder): bool {
  if (ir.pc % WORD != 0) return false;
  let address = i64(ir.pc);
  if ((ir.context & Context.Paging) != 0) {
    const directory = directoryOfSpace(ir.context >> SPACE_SHIFT);
    address = directory < 0 ? -1 : probeCode(u32(directory), ir.pc, inUserland(ir), ir);
  }
  physicalOffset = u32(address) - ir.pc;
  return address >= 0;
}

/** Runs Helper.Fetch: fills FETCHED_WORD, or returns a trap. */
export function fetchFromBus(pc: u32): u32 {
  if (pc % WORD != 0) return u32(-failure(Exception.Unaligned, pc % WORD));
  const address = registerValue(Reg.Mtt) == 0 ? i64(pc) : translate(pc, Access.Fetch);
  const word = address < 0 ? address : readWord(engineAddress(u32(address)));
  if (word < 0) return u32(-word);
  setStateWord(FETCHED_WORD, u32(word));
  return 0;
}
