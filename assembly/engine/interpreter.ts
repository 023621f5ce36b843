// All that is rare in the interpreter: linking blocks, traps, services, devices and soft floating point.
// Translated code hands every such case over to here, so only this file ever raises a trap.

import { Key, MicroOp, keyOf } from '../ir/micro-op';
import {
  FALLBACK_SKIP_SHIFT,
  Op,
  isFallback,
  isFloatLanes,
  isIeee,
  isLoad,
  isStore,
  operandType,
  signatureOf,
  sizeOf,
} from '../ir/ops';
import { EVENT_ADDRESS, EVENT_KIND, Exit, FAR_ADDRESS, PC, Page, Trap } from '../layout';
import { pageFlags } from '../memory/page-map';
import { NEEDS_HOOKS, slowAccess } from '../memory/slow-access';
import { refillTlb } from '../memory/tlb';
import { Block, NO_BLOCK } from './block';
import { findBlock } from './block-cache';
import { recordEdge } from './edges';
import { runNativeLanes, runSlowLanes } from './float-lanes';
import { floatTrapped, slowFloat } from './float-unit';
import { guest } from './guest';
import { serve } from './host';
import { runCommonOps, stoppedBlock } from './inner-loop';
import { budget, charge, pendingExit, releaseBudget, spendEffort, stopAt, withholdBudget } from './slice';

/** Returned after a trap in a fused instruction: run the two at PC again, one at a time. */
export const REPLAY: u64 = 0x7ffe_0000_0000_0000;

/** Returned for an access whose hooks have yet to run. The instruction at PC has been backed out of. */
export const HOOKED: u64 = 0x7ffd_0000_0000_0000;

/** Instructions that the interpreter has started since the host last took the count. */
let interpreted: u32 = 0;
/** The instruction of the service in progress, until it is undone. */
let servedKey: Key = 0;
let canUndoService = false;

// The op that an Op.Pause stands in for.
let pausedOp = changetype<MicroOp>(0);
let pausedOpcode: u8 = 0;
let pausedInstruction: u32 = 0;

export function takeInterpretedCount(): u32 {
  const count = interpreted;
  interpreted = 0;
  return count;
}

/** Takes the guest back to before the service that it is in, as if the instruction had not started. */
export function undoService(): void {
  if (!canUndoService) return;
  canUndoService = false;
  store<Key>(PC, servedKey);
  charge(-1);
}

/**
 * Runs from `op` until the dispatcher is needed, and returns where to go on. The block has been charged.
 * With `alone`, no other block follows it.
 */
export function interpret(block: Block, op: MicroOp, expected: Key, alone: bool): u64 {
  const start = budget() + i32(block.instructions - (op == block.firstOp ? 0 : block.indexOf(op)));
  if (alone) withholdBudget();
  const target = runOps(block, op, expected, alone);
  if (changetype<u32>(pausedOp) != 0) pausedOp.op = pausedOpcode;
  pausedOp = changetype<MicroOp>(0);
  releaseBudget();
  interpreted += max(start - budget(), 0);
  return target;
}

function runOps(block: Block, op: MicroOp, expected: Key, alone: bool): u64 {
  while (true) {
    op = runCommonOps(block, op, expected);
    block = stoppedBlock();
    const code: Op = op.op;
    const fallsBack = isFallback(code);
    if (!fallsBack) {
      if (code == Op.Jump || code == Op.Call) return link(op);
      if (code >= Op.JumpIndirect && code <= Op.Return) return linkIndirect(op, alone);
      if (code == Op.Service) return callHost(block, op);
      if (code == Op.Pause) return leaveBefore(block, pausedInstruction);
    }
    const trap = fallsBack ? fallBack(block, op) : runRareOp(block, op);
    if (trap != 0) return raise(block, op, trap);
    spendEffort(1);
    if (pendingExit != Exit.None) withholdBudget();
    op = op.plus(fallsBack ? u32(op.d) >> FALLBACK_SKIP_SHIFT : 1);
  }
}

function fallBack(block: Block, op: MicroOp): u32 {
  block.fallbacks++;
  return u32(guest.helper(op.flags, load<u64>(op.op == Op.FallbackIf ? op.b : op.c), 0));
}

/** Returns the kind of trap that the op raises, or 0. */
function runRareOp(block: Block, op: MicroOp): u32 {
  if (isLoad(op.op) || isStore(op.op) || op.op == Op.Translate) return access(block, op);
  if (isFloatLanes(op.op)) return computeFloatLanes(block, op);
  if (isIeee(op.op)) return computeFloat(block, op);
  if (op.op == Op.Narrow) store<u64>(FAR_ADDRESS, load<u64>(op.a) + load<u64>(op.b));
  if (op.op != Op.Helper && op.op != Op.PureHelper) return op.flags;
  store<u64>(op.d, guest.helper(op.flags, load<u64>(op.a), load<u64>(op.b)));
  return 0;
}

function link(jump: MicroOp): Key {
  const key = keyOf(jump.a, jump.b);
  jump.c = changetype<u32>(findBlock(key));
  charge(-i32(jump.flags));
  return key;
}

function linkIndirect(jump: MicroOp, alone: bool): Key {
  const key = keyOf(load<u32>(jump.a), load<u32>(jump.b));
  const target = findBlock(key);
  if (target != NO_BLOCK && !alone) recordEdge(jump, target);
  return key;
}

function callHost(block: Block, op: MicroOp): Key {
  servedKey = block.keyAt(block.instructions - 1);
  store<Key>(PC, keyOf(load<u32>(op.a), load<u32>(op.b)));
  store<u32>(EVENT_KIND, op.flags);
  store<u32>(EVENT_ADDRESS, u32(servedKey));
  canUndoService = true;
  serve();
  canUndoService = false;
  return load<Key>(PC);
}

function leaveBefore(block: Block, instruction: u32): Key {
  charge(i32(instruction) - i32(block.instructions));
  return block.keyAt(instruction);
}

function raise(block: Block, op: MicroOp, kind: u32): u64 {
  const instruction = block.indexOf(op);
  if (block.instruction(instruction).fused) {
    store<Key>(PC, leaveBefore(block, instruction - 1));
    return REPLAY;
  }
  if (kind == NEEDS_HOOKS) {
    store<Key>(PC, leaveBefore(block, instruction));
    return HOOKED;
  }
  store<u32>(EVENT_KIND, kind);
  return stopAt(leaveBefore(block, instruction), Exit.Trap);
}

function computeFloat(block: Block, op: MicroOp): u32 {
  block.slowFloats++;
  const signature = signatureOf(op.op);
  const a = loadBits(op.a, sizeOf(operandType(signature, 1)));
  const result = slowFloat(op.op, op.flags, a, loadBits(op.b, sizeOf(operandType(signature, 2))));
  if (floatTrapped != 0) return floatTrap(floatTrapped);
  if (sizeOf(operandType(signature, 0)) == 8) store<u64>(op.d, result);
  else store<u32>(op.d, u32(result));
  return 0;
}

function computeFloatLanes(block: Block, op: MicroOp): u32 {
  if (op.op == Op.LanesF32 ? runNativeLanes<f32>(op) : runNativeLanes<f64>(op)) return 0;
  block.slowFloats++;
  const trapped = op.op == Op.LanesF32 ? runSlowLanes<u32>(op) : runSlowLanes<u64>(op);
  return trapped == 0 ? 0 : floatTrap(trapped);
}

function floatTrap(raised: u32): u32 {
  store<u32>(EVENT_ADDRESS, raised);
  return Trap.Float;
}

function loadBits(address: u32, size: u32): u64 {
  return size == 8 ? load<u64>(address) : u64(load<u32>(address));
}

function access(block: Block, op: MicroOp): u32 {
  const instruction = block.indexOf(op);
  // A device sees the pc and the count as they were before this instruction.
  store<Key>(PC, leaveBefore(block, instruction));
  if (isStore(op.op) && (pageFlags(load<u32>(op.a) + op.c) & Page.Code) != 0) block.storesBesideCode++;
  const trap = op.op == Op.Translate ? refillTlb(op) : slowAccess(op);
  charge(block.instructions - instruction);
  if (trap == 0 && (block.dropped || pendingExit != Exit.None)) pauseAfter(block, instruction);
  return trap;
}

/** Brings the dispatcher back as soon as the instruction is complete. */
function pauseAfter(block: Block, instruction: u32): void {
  withholdBudget();
  let next = instruction + 1;
  while (next < block.instructions && block.instruction(next).fused) next++;
  if (next == block.instructions || changetype<u32>(pausedOp) != 0) return;
  pausedInstruction = next;
  pausedOp = block.firstOp.plus(block.instruction(next).firstOp);
  pausedOpcode = pausedOp.op;
  pausedOp.op = u8(Op.Pause);
}
