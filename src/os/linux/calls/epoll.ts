import type { Blocked } from '../../../machine/errors.js';
import { NS_PER_MS } from '../../clock.js';
import type { FileStatus } from '../../files/file-system.js';
import { OpenFile, RegularFile, streamStatus } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import { Channel, PollEvent, READABLE } from '../channels.js';
import { deadlineAfter } from '../clocks.js';
import type { LinuxProcess } from '../process.js';
import { OpenDirectory } from '../special-files.js';
import type { Wait } from '../threads/thread.js';
import type { CallFamily } from './call.js';
import { applyFlags } from './open.js';
import { awaitedInput, eventsOf } from './poll.js';
import { maskDuringCall } from './signals.js';

enum Control {
  Add = 1,
  Delete,
  Modify,
}

const EPOLLONESHOT = 1 << 30;
const EPOLLET = 1 << 31;
const DATA_BYTES = 8;

interface Watch {
  readonly file: OpenFile;
  readonly data: Uint8Array;
  /** 0 once a one-shot watch has been reported. */
  readonly events: number;
  /** The channel's `changes` when it was last reported. */
  readonly reportedAt?: number;
}

class WatchList extends OpenFile {
  /** By descriptor. */
  readonly watches = new Map<number, Watch>();

  stat(): FileStatus {
    return streamStatus('pipe', this.inode);
  }
}

export const EPOLL_CALLS = {
  epoll_create: (p) => p.descriptors.add(new WatchList({})),
  epoll_create1: (p, a) => applyFlags(p, p.descriptors.add(new WatchList({})), a.int()),
  epoll_ctl: (p, a) => control(p, listOf(p, a.int()), a.int(), a.int(), a.word()),
  epoll_wait: wait,
  epoll_pwait(p, a) {
    const waiting = wait(p, a);
    maskDuringCall(p, a.word(), a.word());
    return waiting;
  },
} satisfies CallFamily;

function listOf({ descriptors }: LinuxProcess, fd: number): WatchList {
  const file = descriptors.get(fd);
  if (!(file instanceof WatchList)) throw new SystemError('EINVAL');
  return file;
}

function control(process: LinuxProcess, { watches }: WatchList, action: Control, fd: number, address: number): number {
  const { descriptors, user, abi } = process;
  const file = descriptors.get(fd);
  if (file instanceof RegularFile || file instanceof OpenDirectory) throw new SystemError('EPERM');
  if (file instanceof WatchList || !(action in Control)) throw new SystemError('EINVAL');
  const isWatched = watches.get(fd)?.file === file;
  if (isWatched === (action === Control.Add)) throw new SystemError(isWatched ? 'EEXIST' : 'ENOENT');
  if (action === Control.Delete) {
    watches.delete(fd);
  } else {
    const data = user.read(address + abi.epollEventSize - DATA_BYTES, DATA_BYTES).slice();
    watches.set(fd, { file, data, events: user.readInt(address) | PollEvent.Error | PollEvent.HungUp });
  }
  return 0;
}

function wait(process: LinuxProcess, args: CallArguments): Wait {
  const { descriptors, user, abi } = process;
  const [{ watches }, address, max, ms] = [listOf(process, args.int()), args.word(), args.int(), args.int()];
  if (max <= 0) throw new SystemError('EINVAL');
  const attempt = (): number | undefined => {
    let arrival: Blocked | undefined;
    let count = 0;
    for (const [fd, watch] of [...watches]) {
      const { file, events, data } = watch;
      const awaited = events & READABLE ? awaitedInput(file) : undefined;
      const changes = file instanceof Channel ? file.changes : file.canRead ? undefined : 0;
      const isOld = events & EPOLLET && changes !== undefined && changes === watch.reportedAt;
      const found = awaited || isOld ? 0 : eventsOf(file) & events;
      arrival ??= awaited;
      if (found === 0 || count === max) continue;
      // What is reported goes to the back, so that a short array starves nothing.
      watches.delete(fd);
      if (!descriptors.holds(file)) continue;
      watches.set(fd, { file, data, events: events & EPOLLONESHOT ? 0 : events, reportedAt: changes });
      user.writeInt(address + count * abi.epollEventSize, found);
      user.write(address + ++count * abi.epollEventSize - DATA_BYTES, data);
    }
    if (count === 0 && arrival) throw arrival;
    return count || undefined;
  };
  const deadline = deadlineAfter(process, ms < 0 ? undefined : BigInt(ms) * NS_PER_MS);
  return { reason: 'a descriptor to become ready', attempt, deadline };
}
