import { SystemError } from '../../system-error.js';
import { PROCESS_ID } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import type { CallFamily } from './call.js';

export const SIGNAL_CALLS = {
  rt_sigaction: (p, a) => sigaction(p, a.int(), a.word(), a.word(), a.word()),
  rt_sigprocmask: (p, a) => sigprocmask(p, a.int(), a.word(), a.word(), a.word()),
  rt_sigpending(p, a) {
    const [address, setSize] = [a.word(), a.word()];
    checkSetSize(p, setSize);
    writeSet(p, address, p.signals.pending);
    return 0;
  },
  // 0 and minus the process's number name its group.
  kill: (p, a) => kill(p, [0, PROCESS_ID, -PROCESS_ID].includes(a.int()), a.int()),
  tkill: (p, a) => kill(p, a.int() === PROCESS_ID, a.int()),
  tgkill: (p, a) =>
    kill(
      p,
      [a.int(), a.int()].every((id) => id === PROCESS_ID),
      a.int(),
    ),
} satisfies CallFamily;

function sigaction(
  process: LinuxProcess,
  signal: number,
  address: number,
  oldAddress: number,
  setSize: number,
): number {
  const { signals, user, abi } = process;
  checkSetSize(process, setSize);
  const old = signals.action(signal);
  if (address !== 0) {
    const bytes = user.read(address, abi.sigaction.size).slice();
    const [offset, size] = abi.sigaction.fields.handler;
    signals.setAction(signal, { handler: user.readIntegers(address + offset, 1, size)[0], bytes });
  }
  if (oldAddress !== 0) user.write(oldAddress, old.bytes);
  return 0;
}

function sigprocmask(process: LinuxProcess, how: number, address: number, oldAddress: number, setSize: number): number {
  const { signals, abi } = process;
  checkSetSize(process, setSize);
  const old = signals.blocked;
  if (address !== 0) {
    const set = readSet(process, address);
    if (how === abi.maskActions.SIG_BLOCK) signals.block(old | set);
    else if (how === abi.maskActions.SIG_UNBLOCK) signals.block(old & ~set);
    else if (how === abi.maskActions.SIG_SETMASK) signals.block(set);
    else throw new SystemError('EINVAL');
  }
  if (oldAddress !== 0) writeSet(process, oldAddress, old);
  return 0;
}

function kill({ signals }: LinuxProcess, isSelf: boolean, signal: number): number {
  if (!isSelf) throw new SystemError('ESRCH');
  if (signal !== 0) signals.raise(signal);
  return 0;
}

function checkSetSize({ abi }: LinuxProcess, size: number): void {
  if (size !== abi.signalSetSize) throw new SystemError('EINVAL');
}

/** A set is an array of words, the lowest signals first in either byte order. */
function readSet({ user, abi }: LinuxProcess, address: number): bigint {
  const words = user.readIntegers(address, abi.signalSetSize / abi.wordSize);
  return words.reduceRight((set, word) => (set << BigInt(8 * abi.wordSize)) | word, 0n);
}

function writeSet({ user, abi }: LinuxProcess, address: number, set: bigint): void {
  const length = abi.signalSetSize / abi.wordSize;
  user.writeIntegers(
    address,
    Array.from({ length }, (_, i) => set >> BigInt(8 * abi.wordSize * i)),
  );
}
