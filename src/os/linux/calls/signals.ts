import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import { TIME64, deadlineAfter, readOptionalTimespec } from '../clocks.js';
import { PROCESS_ID, USER_ID } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import { type SignalAction, SignalCode, type SignalInfo, bitOf } from '../signals/signals.js';
import {
  checkSetSize,
  encodeInfo,
  encodeSet,
  encodeStack,
  readInfo,
  readSet,
  setStack,
} from '../signals/structures.js';
import type { Thread, Wait } from '../threads/thread.js';
import type { CallFamily } from './call.js';

const FOR_A_SIGNAL: Wait = { reason: 'a signal' };

export const SIGNAL_CALLS = {
  rt_sigaction(p, a) {
    const [signal, address, oldAddress] = [a.int(), a.word(), a.word()];
    checkSetSize(p, a.word());
    const old = p.signals.action(signal);
    if (address !== 0) p.signals.setAction(signal, readAction(p, address));
    if (oldAddress !== 0) p.user.write(oldAddress, encodeAction(p, old));
    return 0;
  },
  rt_sigprocmask(p, a) {
    const [how, address, oldAddress] = [a.int(), a.word(), a.word()];
    checkSetSize(p, a.word());
    const old = p.thread.mask;
    if (address !== 0) changeMask(p, how, readSet(p, address));
    if (oldAddress !== 0) p.user.write(oldAddress, encodeSet(p, old));
    return 0;
  },
  rt_sigpending(p, a) {
    const address = a.word();
    checkSetSize(p, a.word());
    p.user.write(address, encodeSet(p, p.signals.pendingSet(p.thread) & p.thread.mask));
    return 0;
  },
  sigaltstack(p, a) {
    const [address, oldAddress, old] = [a.word(), a.word(), encodeStack(p)];
    if (address !== 0) setStack(p, address);
    if (oldAddress !== 0) p.user.write(oldAddress, old);
    return 0;
  },

  pause: () => FOR_A_SIGNAL,
  rt_sigsuspend(p, a) {
    const address = a.word();
    if (address === 0) throw new SystemError('EFAULT');
    maskDuringCall(p, address, a.word());
    return FOR_A_SIGNAL;
  },
  rt_sigtimedwait: (p, a) => takeSignal(p, a, p.abi.wordSize),
  rt_sigtimedwait_time64: (p, a) => takeSignal(p, a, TIME64),

  kill(p, a) {
    const id = a.int();
    // 0 and minus the process's number name its group.
    if (id !== 0 && id !== -PROCESS_ID && !p.scheduler.find(id)) checkProcess(id);
    return send(p, sentByCall(a.int(), SignalCode.User));
  },
  tkill(p, a) {
    const thread = threadOf(p, a.int());
    return send(p, sentByCall(a.int(), SignalCode.ThreadKill), thread);
  },
  tgkill(p, a) {
    checkProcess(a.int());
    const thread = threadOf(p, a.int());
    return send(p, sentByCall(a.int(), SignalCode.ThreadKill), thread);
  },
  rt_sigqueueinfo(p, a) {
    checkProcess(a.int());
    return send(p, readInfo(p, a.int(), a.word()));
  },
  rt_tgsigqueueinfo(p, a) {
    checkProcess(a.int());
    const thread = threadOf(p, a.int());
    return send(p, readInfo(p, a.int(), a.word()), thread);
  },
} satisfies CallFamily;

export function changeMask({ signals, thread, abi }: LinuxProcess, how: number, set: bigint): void {
  const { SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK } = abi.signalConstants;
  if (how === SIG_BLOCK) signals.setMask(thread, thread.mask | set);
  else if (how === SIG_UNBLOCK) signals.setMask(thread, thread.mask & ~set);
  else if (how === SIG_SETMASK) signals.setMask(thread, set);
  else throw new SystemError('EINVAL');
}

/** Replaces the thread's mask, unless `address` is 0. The call must go on to return a Wait. */
export function maskDuringCall(process: LinuxProcess, address: number, setSize: number): void {
  if (address === 0) return;
  const { thread, signals } = process;
  checkSetSize(process, setSize);
  const mask = readSet(process, address);
  thread.maskAfterCall = thread.mask;
  signals.setMask(thread, mask);
}

function readAction(process: LinuxProcess, address: number): SignalAction {
  const { user, abi } = process;
  const { size, hasRestorer } = abi.sigaction;
  const { handler, flags } = user.readStruct(address, abi.sigaction);
  const restorer = hasRestorer ? user.readIntegers(address + 2 * abi.wordSize, 1)[0] : 0n;
  const mask = readSet(process, address + size - abi.signalSetSize);
  return { handler, flags: Number(BigInt.asUintN(32, flags)), restorer, mask };
}

function encodeAction(process: LinuxProcess, action: SignalAction): Uint8Array {
  const { user, abi } = process;
  const bytes = user.encodeStruct(abi.sigaction, action);
  if (abi.sigaction.hasRestorer) bytes.set(user.encodeIntegers([action.restorer]), 2 * abi.wordSize);
  bytes.set(encodeSet(process, action.mask), bytes.length - abi.signalSetSize);
  return bytes;
}

function takeSignal(process: LinuxProcess, args: CallArguments, fieldSize: number): Wait {
  const { signals, thread, user, abi } = process;
  const set = readSet(process, args.word()) & ~bitOf(abi.signals.SIGKILL);
  const [address, timeout] = [args.word(), readOptionalTimespec(process, args.word(), fieldSize)];
  checkSetSize(process, args.word());
  return {
    ...FOR_A_SIGNAL,
    deadline: deadlineAfter(process, timeout),
    attempt() {
      const info = signals.firstOf(thread, set);
      if (!info) return undefined;
      signals.remove(thread, info);
      if (address !== 0) user.write(address, encodeInfo(process, info));
      return info.signal;
    },
    timedOut() {
      throw new SystemError('EAGAIN');
    },
  };
}

function checkProcess(id: number): void {
  if (id !== PROCESS_ID) throw new SystemError('ESRCH');
}

function threadOf({ scheduler }: LinuxProcess, id: number): Thread {
  const thread = scheduler.find(id);
  if (!thread) throw new SystemError(id > 0 ? 'ESRCH' : 'EINVAL');
  return thread;
}

function sentByCall(signal: number, code: SignalCode): SignalInfo {
  return { signal, code, source: [PROCESS_ID, USER_ID] };
}

/** Signal 0 only asks whether the target exists. */
function send({ signals }: LinuxProcess, info: SignalInfo, thread?: Thread): number {
  if (info.signal !== 0) signals.send(info, thread);
  return 0;
}
