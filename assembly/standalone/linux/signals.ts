// A signal can be blocked or ignored, or end the program. Handlers can be set, but not run.

import { EVENT_ADDRESS, PC, Trap } from '../../layout';
import { Output } from '../console';
import { Bytes, itemOf, lengthOf } from '../data';
import { canRead, copyToGuest, locate, readInteger } from '../guest-memory';
import { BIG_ENDIAN, SIGNALLED_EXIT } from '../program';
import { describeRefusal, fault, stop, stopForLack } from '../report';
import { EFAULT, EINVAL, GUARD_START, HANDLER_OFFSET, SIGACTION_SIZE, SIGNALS, SIGNAL_SET_SIZE } from './abi';
import { SIGKILL, SIGSEGV, SIGSTOP, SIG_BLOCK, SIG_SETMASK, SIG_UNBLOCK, STACK_START, WORD_SIZE } from './abi';

const SIG_DFL: u64 = 0;
const SIG_IGN: u64 = 1;
const MAX_SIGNALS: u32 = 128;
const MAX_ACTION_SIZE: u32 = 32;

@unmanaged
class SignalRecord {
  name: Bytes;
  /** The message of a death by it, which is empty if it is harmless. */
  death: Bytes;
  /** As an exit code has it. */
  usualNumber: u32;
  handler: u32;
  isPending: bool;
}

// These are kept as the guest lays them out.
const actions = u32(memory.data(MAX_SIGNALS * MAX_ACTION_SIZE));
const mask = u32(memory.data(MAX_SIGNALS / 8));
const earlier = u32(memory.data(MAX_ACTION_SIZE));

function recordOf(signal: u32): SignalRecord {
  return itemOf<SignalRecord>(SIGNALS, signal - 1);
}

function isBlocked(signal: u32): bool {
  const byte = ((signal - 1) >> 3) ^ (BIG_ENDIAN ? WORD_SIZE - 1 : 0);
  return signal != SIGKILL && (u32(load<u8>(mask + byte)) & (1 << ((signal - 1) & 7))) != 0;
}

export function sigaction(signal: u32, address: u64, oldAddress: u64): i64 {
  if (signal - 1 >= lengthOf(SIGNALS) || (address != 0 && (signal == SIGKILL || signal == SIGSTOP))) return -EINVAL;
  const action = actions + (signal - 1) * MAX_ACTION_SIZE;
  memory.copy(earlier, action, SIGACTION_SIZE);
  if (address != 0) {
    if (!canRead(address, SIGACTION_SIZE)) return -EFAULT;
    memory.copy(action, locate(address), SIGACTION_SIZE);
    recordOf(signal).handler = u32(readInteger(address + HANDLER_OFFSET, WORD_SIZE));
  }
  return oldAddress == 0 || copyToGuest(oldAddress, earlier, SIGACTION_SIZE) ? 0 : -EFAULT;
}

export function sigprocmask(how: u32, address: u64, oldAddress: u64): i64 {
  memory.copy(earlier, mask, SIGNAL_SET_SIZE);
  if (address != 0) {
    if (!canRead(address, SIGNAL_SET_SIZE)) return -EFAULT;
    if (how != SIG_BLOCK && how != SIG_UNBLOCK && how != SIG_SETMASK) return -EINVAL;
    for (let index: u32 = 0; index < SIGNAL_SET_SIZE; index++) {
      const given = load<u8>(locate(address) + index);
      const old = load<u8>(mask + index);
      store<u8>(mask + index, how == SIG_BLOCK ? old | given : how == SIG_UNBLOCK ? old & ~given : given);
    }
    for (let signal: u32 = 1; signal <= lengthOf(SIGNALS); signal++) if (recordOf(signal).isPending) send(signal);
  }
  return oldAddress == 0 || copyToGuest(oldAddress, earlier, SIGNAL_SET_SIZE) ? 0 : -EFAULT;
}

export function send(signal: u32): i64 {
  if (signal > lengthOf(SIGNALS)) return -EINVAL;
  if (signal == 0) return 0;
  const record = recordOf(signal);
  record.isPending = isBlocked(signal);
  if (record.isPending || record.handler == SIG_IGN) return 0;
  if (record.handler != SIG_DFL) stopForLack(fault().text('running the handler of ').bytes(record.name));
  if (lengthOf(record.death) > 0) stop(fault().bytes(record.death), SIGNALLED_EXIT + record.usualNumber);
  return 0;
}

/** Ends the program for a fault, whose message has been written. */
export function die(message: Output, signal: u32): void {
  const record = recordOf(signal);
  message.text(' (').bytes(record.name).text(')');
  if (record.handler > SIG_IGN && !isBlocked(signal)) stopForLack(message.text(', and running its handler'));
  stop(message, SIGNALLED_EXIT + record.usualNumber);
}

/** Ends the program if the trap is one of memory. `unaligned` is the port's signal for such an access. */
export function dieOfAccess(trap: Trap, unaligned: u32): void {
  const address = load<u32>(EVENT_ADDRESS);
  if (trap == Trap.UnalignedLoad || trap == Trap.UnalignedStore)
    die(fault().text('unaligned access to ').hex(address), unaligned);
  if (trap == Trap.RefusedFetch) die(describeRefusal(fault(), 'jump to', load<u32>(PC), 'code'), SIGSEGV);
  if (trap != Trap.RefusedLoad && trap != Trap.RefusedStore) return;
  if (address >= GUARD_START && address < STACK_START)
    die(fault().text('stack overflow: is there endless recursion?'), SIGSEGV);
  const isLoad = trap == Trap.RefusedLoad;
  die(describeRefusal(fault(), isLoad ? 'load from' : 'store to', address, isLoad ? 'readable' : 'writable'), SIGSEGV);
}
