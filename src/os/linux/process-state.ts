// A process as a snapshot holds it. What is optional is absent from the files of earlier releases.

import { cannotSnapshot } from '../../machine/errors.js';
import type { DescriptorState } from '../files/descriptor-table.js';
import type { TermiosField } from './abi.js';
import type { AddressSpaceState } from './address-space.js';
import type { ResourceLimit } from './calls/limits.js';
import type { LinuxProcess } from './process.js';
import type { SignalState } from './signals/signals.js';
import { OwnFiles, type OwnFilesState } from './state/own-files.js';
import { restoreThreads, saveThreads, type ThreadState } from './state/threads.js';
import { restoreTimers, saveTimers, type TimerState } from './state/timers.js';
import type { LineState } from './terminal-line.js';
import type { TurnState } from './threads/scheduler.js';

export interface ProcessState {
  exitCode?: number;
  umask: number;
  hasAskedForRandomBytes: boolean;
  limits: [resource: number, limit: ResourceLimit][];
  terminal: Record<TermiosField, number>;
  terminalLine?: LineState;
  space: AddressSpaceState;
  descriptors: DescriptorState;
  ownFiles?: OwnFilesState;
  nextInode?: number;
  signals: SignalState;
  threads: ThreadState[];
  turn?: TurnState;
  lastThreadId: number;
  timers?: TimerState[];
  nextTimerId: number;
}

export function saveProcess(process: LinuxProcess): ProcessState {
  const { scheduler, descriptors, terminal } = process;
  if (!process.sharedMappings.isEmpty) throw cannotSnapshot('the program has a shared mapping of a file');
  const { timers, saveSignal } = saveTimers(process);
  const { actions, pending } = process.signals.save();
  const ownFiles = new OwnFiles(process);
  return {
    exitCode: process.exitCode,
    umask: process.umask,
    hasAskedForRandomBytes: process.hasAskedForRandomBytes,
    limits: [...process.changedLimits],
    terminal: terminal.settings,
    terminalLine: terminal.save(),
    space: process.space.save(),
    descriptors: descriptors.save(ownFiles),
    ownFiles: ownFiles.saveContents(),
    nextInode: descriptors.nextInode,
    signals: { actions, pending: pending.map(saveSignal) },
    threads: saveThreads(process, saveSignal),
    turn: scheduler.save(),
    lastThreadId: scheduler.lastId,
    timers,
    nextTimerId: process.timers.nextId,
  };
}

export function restoreProcess(process: LinuxProcess, state: ProcessState): void {
  const { scheduler, descriptors } = process;
  process.sharedMappings.dispose();
  process.exitCode = state.exitCode;
  process.umask = state.umask;
  process.hasAskedForRandomBytes = state.hasAskedForRandomBytes;
  process.changedLimits.clear();
  for (const [resource, limit] of state.limits) process.changedLimits.set(resource, limit);
  process.terminal.restore(state.terminal, state.terminalLine);
  process.space.restore(state.space);

  descriptors.closeAll();
  const ownFiles = new OwnFiles(process);
  ownFiles.restoreContents(state.ownFiles, () => descriptors.restore(state.descriptors, ownFiles));
  descriptors.nextInode = state.nextInode ?? descriptors.nextInode;

  scheduler.restore(restoreThreads(process, state.threads), state.lastThreadId, state.turn);
  const restoreSignal = restoreTimers(process, state.timers ?? [], state.nextTimerId);
  for (const thread of scheduler.threads) thread.pending = thread.pending.map(restoreSignal);
  process.signals.restore({ actions: state.signals.actions, pending: state.signals.pending.map(restoreSignal) });
}
