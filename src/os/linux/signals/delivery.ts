// From a pending signal or a fault to its handler, in the current thread.

import { GuestFault } from '../../../machine/errors.js';
import type { LinuxProcess } from '../process.js';
import { unlessUnmapped } from '../user-memory.js';
import { USUAL_SIGNALS, deathBy, labelOf } from './names.js';
import { SIG_DFL, SIG_IGN, SignalCode, type SignalInfo, bitOf } from './signals.js';
import { NO_STACK, disarmsItself, isOnStack } from './structures.js';

const SA_ONSTACK = 0x0800_0000;
export const SA_RESTART = 0x1000_0000;
export const SA_NODEFER = 0x4000_0000;
export const SA_RESETHAND = 0x8000_0000;

/** Each frame lies below the one before, so the last signal's handler runs first. Throws GuestFault. */
export function deliverPending(process: LinuxProcess): void {
  const { signals, thread, abi } = process;
  for (let info; (info = signals.next(thread));) {
    signals.remove(thread, info);
    if (signals.action(info.signal).handler === SIG_DFL) throw deathBy(abi, info.signal);
    if (!tryHandler(process, info) && !handleFault(process, refusedFrame(process))) {
      throw badFrame(`the stack has no room for the handler of ${labelOf(abi, info.signal)}`);
    }
  }
}

/** For a fault, which ends the process if it is blocked or ignored. */
export function hasHandler({ signals, thread }: LinuxProcess, signal: number): boolean {
  const { handler } = signals.action(signal);
  return handler !== SIG_DFL && handler !== SIG_IGN && !(thread.mask & bitOf(signal));
}

/** False if the fault is to end the process. */
export function handleFault(process: LinuxProcess, info: SignalInfo): boolean {
  if (!hasHandler(process, info.signal)) return false;
  if (tryHandler(process, info)) return true;
  return info.signal !== process.abi.signals.SIGSEGV && handleFault(process, refusedFrame(process));
}

/** For `sigreturn`, which has no result to report a bad frame with. */
export function leaveHandler(process: LinuxProcess, restore: () => void): null {
  if (!reachesMemory(restore) && !handleFault(process, refusedFrame(process))) {
    throw badFrame('a signal handler returned, but its frame is gone');
  }
  return null;
}

function tryHandler(process: LinuxProcess, info: SignalInfo): boolean {
  const { signals, thread, port } = process;
  const action = signals.action(info.signal);
  const stack = thread.alternateStack;
  const isNested = isOnStack(stack, port.stackPointer);
  const switches = !isNested && stack.size > 0 && (action.flags & SA_ONSTACK) !== 0;
  const call = {
    info,
    action,
    mask: thread.maskAfterCall ?? thread.mask,
    alternateTop: switches ? stack.sp + stack.size : undefined,
    lowest: switches || isNested ? stack.sp : 0,
  };
  if (!reachesMemory(() => port.enterHandler(process, call))) return false;

  process.environment.tracer?.signal(process, info);
  thread.maskAfterCall = undefined;
  thread.mask |= action.mask | (action.flags & SA_NODEFER ? 0n : bitOf(info.signal));
  if (disarmsItself(stack)) thread.alternateStack = NO_STACK;
  if (action.flags & SA_RESETHAND) signals.setAction(info.signal, { ...action, handler: SIG_DFL });
  return true;
}

function reachesMemory(use: () => void): boolean {
  return unlessUnmapped(() => (use(), true)) ?? false;
}

function refusedFrame({ abi }: LinuxProcess): SignalInfo {
  return { signal: abi.signals.SIGSEGV, code: SignalCode.Kernel };
}

function badFrame(message: string): GuestFault {
  return new GuestFault('bad-signal-frame', `${message} (SIGSEGV)`, USUAL_SIGNALS.SIGSEGV);
}
