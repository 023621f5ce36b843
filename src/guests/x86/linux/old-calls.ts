// i386's old calls, which take their arguments in other ways than their successors. Programs in assembly make them.

import { Arguments32 } from '../../../os/linux/arguments-32.js';
import type { CallFamily } from '../../../os/linux/calls/call.js';
import { MEMORY_CALLS } from '../../../os/linux/calls/memory.js';
import { POLL_CALLS } from '../../../os/linux/calls/poll.js';
import { changeMask } from '../../../os/linux/calls/signals.js';
import { SOCKET_CALLS } from '../../../os/linux/calls/sockets.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { SA_NODEFER, SA_RESETHAND } from '../../../os/linux/signals/delivery.js';
import { SystemError } from '../../../os/system-error.js';

/** Their sets have only the first 32 signals. */
const OLD_SET = 0xffff_ffffn;

const SOCKET_CALL_NAMES =
  '- socket bind connect listen accept getsockname getpeername socketpair send recv sendto recvfrom shutdown'.split(
    ' ',
  );

export const OLD_CALLS: CallFamily = {
  mmap: (p, a) => MEMORY_CALLS.mmap(p, inMemory(p, a.word())),
  select: (p, a) => POLL_CALLS.select(p, inMemory(p, a.word())),
  socketcall(p, a) {
    const call = SOCKET_CALLS[SOCKET_CALL_NAMES[a.int()]];
    if (!call) throw new SystemError('ENOSYS');
    return call(p, inMemory(p, a.word()));
  },
  signal({ signals }, a) {
    const signal = a.int();
    const old = signals.action(signal).handler;
    signals.setAction(signal, {
      handler: BigInt(a.word()),
      flags: (SA_RESETHAND | SA_NODEFER) >>> 0,
      restorer: 0n,
      mask: 0n,
    });
    return Number(old & OLD_SET);
  },
  sigaction({ signals, user }, a) {
    const [signal, address, oldAddress] = [a.int(), a.word(), a.word()];
    const old = signals.action(signal);
    if (address !== 0) {
      const [handler, mask, flags, restorer] = user.readIntegers(address, 4);
      signals.setAction(signal, { handler, mask, flags: Number(flags), restorer });
    }
    if (oldAddress !== 0) user.writeIntegers(oldAddress, [old.handler, old.mask, old.flags, old.restorer]);
    return 0;
  },
  sigprocmask(p, a) {
    const [how, address, oldAddress, old] = [a.int(), a.word(), a.word(), p.thread.mask];
    const kept = how === p.abi.signalConstants.SIG_SETMASK ? old & ~OLD_SET : 0n;
    if (address !== 0) changeMask(p, how, p.user.readIntegers(address, 1)[0] | kept);
    if (oldAddress !== 0) p.user.writeIntegers(oldAddress, [old]);
    return 0;
  },
};

function inMemory({ user }: LinuxProcess, address: number): Arguments32 {
  return new Arguments32((index) => user.readInt(address + 4 * index));
}
