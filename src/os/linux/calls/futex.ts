import { hex32 } from '../../../machine/errors.js';
import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import { ClockId, TIME64, deadlineAfter, readOptionalTimespec, timeOn } from '../clocks.js';
import type { LinuxProcess } from '../process.js';
import { ANY_BIT, type FutexWaiter } from '../threads/futexes.js';
import type { Wait } from '../threads/thread.js';
import type { CallFamily, CallOutcome } from './call.js';

enum Command {
  Wait = 0,
  Wake = 1,
  Requeue = 3,
  CompareAndRequeue = 4,
  WakeAndOperate = 5,
  WaitForBits = 9,
  WakeBits = 10,
}

const FUTEX_PRIVATE_FLAG = 0x80;
const FUTEX_CLOCK_REALTIME = 0x100;

/** FUTEX_OP_SET and the rest, and FUTEX_OP_CMP_EQ and the rest. */
const OPERATIONS: ((old: number, operand: number) => number)[] = [
  (_, b) => b,
  (a, b) => a + b,
  (a, b) => a | b,
  (a, b) => a & ~b,
  (a, b) => a ^ b,
];
const COMPARISONS: ((old: number, operand: number) => boolean)[] = [
  (a, b) => a === b,
  (a, b) => a !== b,
  (a, b) => a < b,
  (a, b) => a <= b,
  (a, b) => a > b,
  (a, b) => a >= b,
];

export const FUTEX_CALLS = {
  futex: (p, a) => futex(p, a, p.abi.wordSize),
  futex_time64: (p, a) => futex(p, a, TIME64),
} satisfies CallFamily;

function futex(process: LinuxProcess, args: CallArguments, fieldSize: number): CallOutcome {
  const { futexes, user, environment } = process;
  const [address, operation, value] = [aligned(args.word()), args.int(), args.int()];
  const command = operation & ~(FUTEX_PRIVATE_FLAG | FUTEX_CLOCK_REALTIME);
  switch (command) {
    case Command.Wait:
      return wait(process, address, value, readOptionalTimespec(process, args.word(), fieldSize), ANY_BIT);
    case Command.Wake:
      return futexes.wake(address, Math.max(value, 1));
    case Command.WaitForBits: {
      const [time, , bits] = [readOptionalTimespec(process, args.word(), fieldSize), args.word(), args.int()];
      const clock = operation & FUTEX_CLOCK_REALTIME ? ClockId.Realtime : ClockId.Monotonic;
      const timeout = time === undefined ? undefined : time - timeOn(environment.clock, clock);
      return wait(process, address, value, timeout, someBits(bits));
    }
    case Command.WakeBits: {
      const [, , bits] = [args.word(), args.word(), args.int()];
      return futexes.wake(address, Math.max(value, 1), someBits(bits));
    }
    case Command.Requeue:
    case Command.CompareAndRequeue: {
      const [moved, target] = [args.int(), aligned(args.word())];
      if (value < 0 || moved < 0) throw new SystemError('EINVAL');
      if (command === Command.CompareAndRequeue && user.readInt(address) !== args.int())
        throw new SystemError('EAGAIN');
      return futexes.wake(address, value) + futexes.move(address, moved, target);
    }
    case Command.WakeAndOperate: {
      const [count, other] = [args.int(), aligned(args.word())];
      const wakesOther = operate(process, other, args.int());
      return futexes.wake(address, Math.max(value, 1)) + (wakesOther ? futexes.wake(other, Math.max(count, 1)) : 0);
    }
    default:
      throw new SystemError('ENOSYS');
  }
}

function aligned(address: number): number {
  if (address % 4 !== 0) throw new SystemError('EINVAL');
  return address;
}

function someBits(bits: number): number {
  if (bits === 0) throw new SystemError('EINVAL');
  return bits;
}

function wait(
  process: LinuxProcess,
  address: number,
  expected: number,
  timeout: bigint | undefined,
  bits: number,
): Wait {
  const { futexes, user } = process;
  if (user.readInt(address) !== expected) throw new SystemError('EAGAIN');
  return futexWait(process, futexes.add(address, bits), deadlineAfter(process, timeout));
}

export function futexWait({ futexes }: LinuxProcess, waiter: FutexWaiter, deadline: bigint | undefined): Wait {
  // It leaves the queue as soon as its outcome is known, or it could take a wake that another needs.
  const leave = (): undefined => void futexes.remove(waiter);
  return {
    get reason() {
      return `the futex at ${hex32(waiter.address)}`;
    },
    attempt: () => (waiter.isWoken ? 0 : undefined),
    deadline,
    restarts: deadline === undefined,
    save: () => ({ kind: 'futex', ...waiter, turn: futexes.turnOf(waiter), deadline }),
    interrupted: leave,
    timedOut() {
      leave();
      throw new SystemError('ETIMEDOUT');
    },
  };
}

/** Changes a word as `code` says, and returns whether its old value passes the code's test. */
function operate({ user }: LinuxProcess, address: number, code: number): boolean {
  const [operation, comparison] = [OPERATIONS[(code >>> 28) & 7], COMPARISONS[(code >>> 24) & 15]];
  if (!operation || !comparison) throw new SystemError('ENOSYS');
  const [operand, compared] = [(code << 8) >> 20, (code << 20) >> 20];
  const old = user.readInt(address);
  user.writeInt(address, operation(old, code < 0 ? 1 << operand : operand));
  return comparison(old, compared);
}
