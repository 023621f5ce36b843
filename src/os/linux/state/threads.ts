import { cannotSnapshot } from '../../../machine/errors.js';
import { futexWait } from '../calls/futex.js';
import { sleepWait } from '../calls/time.js';
import { readWait } from '../calls/transfer.js';
import type { LinuxProcess } from '../process.js';
import type { SignalInfo } from '../signals/signals.js';
import { Thread, type SavedWait, type UnfinishedCall, type Wait } from '../threads/thread.js';
import type { SavedSignal } from './timers.js';

export interface ThreadState extends Pick<
  Thread,
  'id' | 'name' | 'mask' | 'maskAfterCall' | 'idAddress' | 'robustList' | 'alternateStack'
> {
  pending: SavedSignal[];
  /** Unless the processor has them. */
  registers?: object;
  call?: Pick<UnfinishedCall, 'address' | 'outcome'> & { wait: SavedWait };
}

export function saveThreads(
  { scheduler: { threads, current }, exitCode, port }: LinuxProcess,
  saveSignal: (info: SignalInfo) => SavedSignal,
): ThreadState[] {
  if (current.hasExited && exitCode === undefined) throw cannotSnapshot('a thread is ending');
  return (current.hasExited ? [current] : threads).map((thread) => {
    const { id, name, mask, maskAfterCall, idAddress, robustList, alternateStack, call } = thread;
    const wait = call?.wait.save?.();
    if (call && !wait) throw cannotSnapshot(`the program waits for ${call.wait.reason}`);
    return {
      ...{ id, name, mask, maskAfterCall, idAddress, robustList, alternateStack },
      pending: thread.pending.map(saveSignal),
      registers: thread === current ? undefined : port.threadFormat.save(thread.registers),
      call: call && { address: call.address, outcome: call.outcome, wait: wait! },
    };
  });
}

/** After the descriptors. Their pending signals are still as they were saved. */
export function restoreThreads(process: LinuxProcess, saved: ThreadState[]): Thread[] {
  const turnOf = (wait: SavedWait): number => (wait.kind === 'futex' ? wait.turn : 0);
  const inTurn = saved.flatMap(({ call }) => call?.wait ?? []).sort((a, b) => turnOf(a) - turnOf(b));
  process.futexes.clear();
  const waits = new Map(inTurn.map((wait) => [wait, restoreWait(process, wait)]));
  return saved.map(
    ({ id, name, mask, maskAfterCall, pending, idAddress, robustList, alternateStack, registers, call }) =>
      Object.assign(new Thread(id, name, BigInt(mask)), {
        ...{ maskAfterCall, pending, idAddress, robustList, alternateStack },
        registers: registers && process.port.threadFormat.restore(registers),
        call: call && { address: call.address, outcome: call.outcome, wait: waits.get(call.wait) },
      }),
  );
}

function restoreWait(process: LinuxProcess, saved: SavedWait): Wait {
  if (saved.kind === 'sleep') return sleepWait(process, BigInt(saved.deadline), saved.leftAddress, saved.fieldSize);
  if (saved.kind === 'read') return readWait(process, process.descriptors.get(saved.fd), saved.spans);
  const waiter = process.futexes.add(saved.address, saved.bits);
  waiter.isWoken = saved.isWoken;
  if (saved.turn < 0) process.futexes.remove(waiter);
  return futexWait(process, waiter, saved.deadline);
}
