// Chooses an engine for each block. Translated code calls back in here, so dispatchers nest.

import { Key } from '../ir/micro-op';
import { Exit, PC, Resume } from '../layout';
import { hookedKind, letAccessesPass, passedAccesses } from '../memory/slow-access';
import { arenaIsFull } from './arena';
import { Block, NO_BLOCK } from './block';
import { decodeBlock, decodeStep, findBlock } from './block-cache';
import { callHooks, passesCodeHooks } from './hooks';
import { HOOKED, REPLAY, interpret } from './interpreter';
import {
  STOPPED,
  beginSlice,
  budget,
  charge,
  pendingExit,
  releaseBudget,
  spendEffort,
  stopAt,
  takeExit,
} from './slice';
import { initialHeat, noteSideExit, publishEntry, queueHot } from './tiers';

/** Nested Wasm calls. At up to 2 KiB a frame in V8's baseline compiler, they take half of Node's stack at worst. */
const MAX_DEPTH: i32 = 250;
const KEY_MASK: u64 = 0xffff_ffff_ffff;
const NO_KEY: Key = u64.MAX_VALUE;

let mustUseWholeBudget = false;

/**
 * Runs up to `instructions` from PC. Unless `exact`, the slice ends as soon as a block or region might not fit,
 * so it must be longer than the longest region.
 */
export function run(instructions: i32, exact: bool): Exit {
  beginSlice(instructions);
  mustUseWholeBudget = exact;
  takeExit();
  let exit: Exit;
  do {
    dispatch(load<Key>(PC), NO_KEY, MAX_DEPTH);
    releaseBudget();
    exit = takeExit();
  } while (exit == Exit.Unwind);
  return exit;
}

/** Runs from `target`, a key with a Resume above it. Returns `expected` on reaching it, or else STOPPED. */
export function dispatch(target: u64, expected: Key, depthLeft: i32): u64 {
  while (target != STOPPED) {
    const resume = i32(target >> 48);
    const key = target & KEY_MASK;
    if (resume >= Resume.FirstOp) {
      const block = findBlock(key);
      noteSideExit(block);
      target = interpret(block, block.firstOp.plus(resume - Resume.FirstOp), expected, false);
    } else if (pendingExit != Exit.None || depthLeft <= 0) {
      return stopAt(key, Exit.Unwind);
    } else if (target == expected) {
      return target;
    } else if (budget() == 0 || (resume == Resume.Declined && !mustUseWholeBudget)) {
      return stopAt(key, Exit.Budget);
    } else {
      target = enter(key, resume == Resume.Declined, expected, depthLeft);
    }
    if (target == REPLAY) target = arenaIsFull() ? stopAt(load<Key>(PC), Exit.ArenaFull) : replay();
    if (target == HOOKED) target = runHookedAccesses();
  }
  return STOPPED;
}

function enter(key: Key, declined: bool, expected: Key, depthLeft: i32): u64 {
  let block = findBlock(key);
  if (block == NO_BLOCK) {
    if (arenaIsFull()) return stopAt(key, Exit.ArenaFull);
    block = decodeBlock(key);
    if (block == NO_BLOCK) return step(key, 1);
  }
  if (block.hooked) return runAlone(block);
  if (block.slot != 0 && !declined) {
    publishEntry(block);
    return call_indirect<u64>(block.slot, depthLeft - 1);
  }
  if (block.slot == 0 && block.heat == 0) {
    if (initialHeat == 0) return stopAt(key, Exit.Untranslated);
    queueHot(block);
  }
  if (budget() < i32(block.instructions)) return mustUseWholeBudget ? step(key, budget()) : stopAt(key, Exit.Budget);
  if (block.slot == 0) block.heat--;
  return start(block, expected, false);
}

function start(block: Block, expected: Key, alone: bool): u64 {
  charge(block.instructions);
  return interpret(block, block.firstOp, expected, alone);
}

/** Runs a fused pair apart, so that the second traps in a state that can be resumed. No request to stop comes between. */
function replay(): u64 {
  const second = start(decodeStep(load<Key>(PC)), NO_KEY, true);
  return start(decodeStep(second), NO_KEY, true);
}

/** Runs up to `count` instructions, each in a block of its own. The budget must cover them. */
function step(key: Key, count: i32): u64 {
  for (; count > 0 && key < HOOKED && pendingExit == Exit.None; count--) {
    if (arenaIsFull()) return stopAt(key, Exit.ArenaFull);
    key = runAlone(decodeStep(key));
  }
  return key;
}

function runAlone(block: Block): u64 {
  return block.hooked && !passesCodeHooks(block) ? load<Key>(PC) : start(block, NO_KEY, true);
}

/** Runs the instruction at PC again after the hooks of each access, until all have passed. No stop comes between. */
function runHookedAccesses(): u64 {
  const pc = load<u32>(PC);
  let target = HOOKED;
  for (let passes: u32 = 1; target == HOOKED; passes++) {
    if (arenaIsFull()) return stopAt(load<Key>(PC), Exit.ArenaFull);
    spendEffort(1);
    const key = callHooks(hookedKind);
    if (u32(key) != pc) return key;
    const before = budget();
    letAccessesPass(passes);
    target = start(decodeStep(key), NO_KEY, true);
    // An instruction that is a loop starts afresh if a hook has changed its context, and must get back to the access.
    const isLooping = target < HOOKED && u32(target) == pc && budget() == before;
    if (isLooping && passedAccesses == 0) target = start(decodeStep(target), NO_KEY, true);
    letAccessesPass(0);
  }
  return target;
}
