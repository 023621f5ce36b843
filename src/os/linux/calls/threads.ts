import { PAGE_SIZE } from '../../../machine/guest-memory.js';
import { SystemError } from '../../system-error.js';
import type { LinuxProcess } from '../process.js';
import { unlessUnmapped } from '../user-memory.js';
import type { CallFamily } from './call.js';
import { ownProcess } from './identity.js';

enum Clone {
  Memory = 0x100,
  Directories = 0x200,
  Descriptors = 0x400,
  SignalActions = 0x800,
  Thread = 0x1_0000,
  Semaphores = 0x4_0000,
  SetThreadPointer = 0x8_0000,
  ParentSetsId = 0x10_0000,
  ChildClearsId = 0x20_0000,
  Detached = 0x40_0000,
  ChildSetsId = 0x100_0000,
}

/** Threads share their directories and descriptors here whether or not they ask to. */
const REQUIRED_FLAGS = Clone.Memory | Clone.SignalActions | Clone.Thread;
const OPTIONAL_FLAGS =
  Clone.Directories |
  Clone.Descriptors |
  Clone.Semaphores |
  Clone.SetThreadPointer |
  Clone.ParentSetsId |
  Clone.ChildClearsId |
  Clone.Detached |
  Clone.ChildSetsId;
const EXIT_SIGNAL_BITS = 0xff;

/** The first version of `struct clone_args`. */
const CLONE_ARGUMENT_COUNT = 8;

const FUTEX_WAITERS = 1 << 31;
const FUTEX_OWNER_DIED = 1 << 30;
const FUTEX_TID_MASK = FUTEX_OWNER_DIED - 1;

/** As in Linux: a list may be a cycle. */
const ROBUST_LIST_LIMIT = 2048;
const ROBUST_HEAD_WORDS = 3;

export interface CloneRequest {
  flags: number;
  stack: number;
  parentId: number;
  childId: number;
  threadPointer: number;
}

export const THREAD_CALLS = {
  clone: (p, a) =>
    clone(p, { flags: a.int(), stack: a.word(), parentId: a.word(), threadPointer: a.word(), childId: a.word() }),
  clone3: (p, a) => clone3(p, a.word(), a.word()),
  exit: (p, a) => (p.scheduler.threads.length === 1 ? exitProcess(p, a.int()) : exitThread(p)),
  exit_group: (p, a) => exitProcess(p, a.int()),
  gettid: (p) => p.thread.id,
  set_tid_address({ thread }, a) {
    thread.idAddress = a.word();
    return thread.id;
  },
  set_robust_list({ thread, abi }, a) {
    const [address, size] = [a.word(), a.word()];
    if (size !== ROBUST_HEAD_WORDS * abi.wordSize) throw new SystemError('EINVAL');
    thread.robustList = address;
    return 0;
  },
  get_robust_list({ scheduler, thread, user, abi }, a) {
    const id = a.int();
    const owner = id === 0 ? thread : scheduler.find(id);
    if (!owner) throw new SystemError('ESRCH');
    user.writeIntegers(a.word(), [owner.robustList]);
    user.writeIntegers(a.word(), [ROBUST_HEAD_WORDS * abi.wordSize]);
    return 0;
  },
  sched_yield({ scheduler }) {
    if (scheduler.threads.length > 1) scheduler.endTurn();
    return 0;
  },
  // There is one processor, and one way to be scheduled.
  sched_getaffinity(p, a) {
    ownProcess(p, a.int());
    if (a.word() < p.abi.wordSize) throw new SystemError('EINVAL');
    p.user.writeIntegers(a.word(), [1]);
    return p.abi.wordSize;
  },
  sched_setaffinity(p, a) {
    ownProcess(p, a.int());
    if (a.word() < p.abi.wordSize || !(p.user.readIntegers(a.word(), 1)[0] & 1n)) throw new SystemError('EINVAL');
    return 0;
  },
  getcpu({ user }, a) {
    for (const address of [a.word(), a.word()]) if (address !== 0) user.writeInt(address, 0);
    return 0;
  },
  sched_getscheduler: () => 0,
  sched_get_priority_min: () => 0,
  sched_get_priority_max: () => 0,
  sched_getparam(p, a) {
    ownProcess(p, a.int());
    p.user.writeInt(a.word(), 0);
    return 0;
  },
} satisfies CallFamily;

/** Starts a thread. A new process is not supported. */
export function clone(process: LinuxProcess, request: CloneRequest): number {
  const { user, port, scheduler } = process;
  const { flags, stack, parentId, childId, threadPointer } = request;
  if (!(flags & Clone.Thread)) throw new SystemError('ENOSYS');
  if ((flags & ~OPTIONAL_FLAGS & ~EXIT_SIGNAL_BITS) !== REQUIRED_FLAGS) throw new SystemError('EINVAL');
  const told = [...(flags & Clone.ParentSetsId ? [parentId] : []), ...(flags & Clone.ChildSetsId ? [childId] : [])];
  for (const address of told) user.checkWritable(address, 4);

  const pointer = flags & Clone.SetThreadPointer ? threadPointer : undefined;
  const thread = scheduler.add(port.registersOfChild(process, stack, pointer));
  if (flags & Clone.ChildClearsId) thread.idAddress = childId;
  for (const address of told) user.writeInt(address, thread.id);
  return thread.id;
}

function clone3(process: LinuxProcess, address: number, size: number): number {
  if (size < 8 * CLONE_ARGUMENT_COUNT || size > PAGE_SIZE) throw new SystemError('EINVAL');
  const fields = process.user.readIntegers(address, CLONE_ARGUMENT_COUNT, 8).map(Number);
  const [flags, , childId, parentId, , stack, stackSize, threadPointer] = fields;
  if (flags >= 2 ** 32) throw new SystemError(flags & Clone.Thread ? 'EINVAL' : 'ENOSYS');
  return clone(process, { flags, stack: stack + stackSize, parentId, childId, threadPointer });
}

function exitProcess(process: LinuxProcess, status: number): null {
  process.exitCode = status & 0xff;
  return null;
}

function exitThread(process: LinuxProcess): null {
  const { thread, user, futexes, scheduler } = process;
  // A thread exits whatever its pointers are.
  if (thread.robustList !== 0) unlessUnmapped(() => abandonLocks(process, thread.robustList));
  if (thread.idAddress !== 0) unlessUnmapped(() => user.writeInt(thread.idAddress, 0));
  futexes.wake(thread.idAddress, 1);
  scheduler.removeCurrent();
  return null;
}

/** Marks the robust mutexes that the thread still holds. The lowest bit of a link is not part of its address. */
function abandonLocks({ user, futexes, thread, abi }: LinuxProcess, head: number): void {
  const linkAt = (address: number): number => Number(user.readIntegers(address, 1)[0] & ~1n);
  const offset = Number(BigInt.asIntN(8 * abi.wordSize, user.readIntegers(head + abi.wordSize, 1)[0]));
  const abandon = (address: number): void => {
    const word = user.readInt(address);
    if ((word & FUTEX_TID_MASK) === thread.id) user.writeInt(address, (word & FUTEX_WAITERS) | FUTEX_OWNER_DIED);
    else if (word !== 0) return;
    futexes.wake(address, 1);
  };
  const inProgress = linkAt(head + 2 * abi.wordSize);
  for (let entry = linkAt(head), seen = 0; entry !== head && seen < ROBUST_LIST_LIMIT; entry = linkAt(entry), seen++) {
    if (entry !== inProgress) abandon(entry + offset);
  }
  if (inProgress !== 0) abandon(inProgress + offset);
}
