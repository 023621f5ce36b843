// A process as a snapshot holds it: one thread that is in no call, and no running timer.

import type { DescriptorState } from '../files/descriptor-table.js';
import { cannotSnapshot } from '../../machine/errors.js';
import type { TermiosField } from './abi.js';
import type { AddressSpaceState } from './address-space.js';
import type { ResourceLimit } from './calls/limits.js';
import type { LinuxProcess } from './process.js';
import type { SignalState } from './signals/signals.js';
import type { AlternateStack } from './signals/structures.js';
import { Thread } from './threads/thread.js';

interface ThreadState extends Pick<Thread, 'id' | 'name' | 'mask' | 'pending' | 'idAddress' | 'robustList'> {
  alternateStack: AlternateStack;
}

export interface ProcessState {
  exitCode?: number;
  umask: number;
  hasAskedForRandomBytes: boolean;
  limits: [resource: number, limit: ResourceLimit][];
  terminal: Record<TermiosField, number>;
  space: AddressSpaceState;
  descriptors: DescriptorState;
  signals: SignalState;
  /** A list, so that a later version can hold more. */
  threads: ThreadState[];
  lastThreadId: number;
  nextTimerId: number;
}

export function saveProcess(process: LinuxProcess): ProcessState {
  const { scheduler, timers, thread } = process;
  if (scheduler.threads.length > 1) throw cannotSnapshot(`the program has ${scheduler.threads.length} threads`);
  if (thread.hasExited && process.exitCode === undefined) throw cannotSnapshot('a thread is ending');
  if (thread.call) throw cannotSnapshot(`the program waits for ${thread.call.wait.reason}`);
  if (timers.isAnyRunning || timers.byId.size > 0) throw cannotSnapshot('the program has a timer');
  if (!process.sharedMappings.isEmpty) throw cannotSnapshot('the program has a shared mapping of a file');
  if (thread.maskAfterCall !== undefined) throw cannotSnapshot('a signal is about to be delivered');
  const { id, name, mask, pending, idAddress, robustList, alternateStack } = thread;
  return {
    exitCode: process.exitCode,
    umask: process.umask,
    hasAskedForRandomBytes: process.hasAskedForRandomBytes,
    limits: [...process.changedLimits],
    terminal: process.terminal.settings,
    space: process.space.save(),
    descriptors: process.descriptors.save(),
    signals: process.signals.save(),
    threads: [{ id, name, mask, pending: [...pending], idAddress, robustList, alternateStack }],
    lastThreadId: scheduler.lastId,
    nextTimerId: timers.nextId,
  };
}

export function restoreProcess(process: LinuxProcess, state: ProcessState): void {
  const [{ id, name, mask, pending, idAddress, robustList, alternateStack }] = state.threads;
  const thread = new Thread(id, name, BigInt(mask));
  Object.assign(thread, { pending: [...pending], idAddress, robustList, alternateStack });
  process.scheduler.restart(thread, state.lastThreadId);
  process.futexes.clear();
  process.timers.clear(state.nextTimerId);
  process.sharedMappings.dispose();
  process.exitCode = state.exitCode;
  process.umask = state.umask;
  process.hasAskedForRandomBytes = state.hasAskedForRandomBytes;
  process.changedLimits.clear();
  for (const [resource, limit] of state.limits) process.changedLimits.set(resource, limit);
  process.terminal.settings = state.terminal;
  process.space.restore(state.space);
  process.signals.restore(state.signals);
  process.descriptors.restore(state.descriptors);
}
