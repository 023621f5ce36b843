import { ATTRIBUTE_CALLS } from './attributes.js';
import type { CallFamily } from './call.js';
import { DESCRIPTOR_CALLS } from './descriptors.js';
import { DIRECTORY_CALLS } from './directories.js';
import { EPOLL_CALLS } from './epoll.js';
import { FUTEX_CALLS } from './futex.js';
import { IDENTITY_CALLS } from './identity.js';
import { LIMIT_CALLS } from './limits.js';
import { MEMORY_CALLS } from './memory.js';
import { OPEN_CALLS } from './open.js';
import { POLL_CALLS } from './poll.js';
import { SEEK_CALLS } from './seek.js';
import { SIGNAL_CALLS } from './signals.js';
import { SOCKET_CALLS } from './sockets.js';
import { STATUS_CALLS } from './status.js';
import { SYSTEM_CALLS } from './system.js';
import { THREAD_CALLS } from './threads.js';
import { TIME_CALLS } from './time.js';
import { TIMER_CALLS } from './timers.js';
import { TRANSFER_CALLS } from './transfer.js';

const SERVED: CallFamily = {
  ...ATTRIBUTE_CALLS,
  ...DESCRIPTOR_CALLS,
  ...DIRECTORY_CALLS,
  ...EPOLL_CALLS,
  ...FUTEX_CALLS,
  ...IDENTITY_CALLS,
  ...LIMIT_CALLS,
  ...MEMORY_CALLS,
  ...OPEN_CALLS,
  ...POLL_CALLS,
  ...SEEK_CALLS,
  ...SIGNAL_CALLS,
  ...SOCKET_CALLS,
  ...STATUS_CALLS,
  ...SYSTEM_CALLS,
  ...THREAD_CALLS,
  ...TIME_CALLS,
  ...TIMER_CALLS,
  ...TRANSFER_CALLS,
};

/** Other names for the same work. */
const ALIASES = {
  _newselect: 'select',
  chown32: 'chown',
  fadvise64_64: 'fadvise64',
  fchown32: 'fchown',
  fcntl64: 'fcntl',
  fdatasync: 'fsync',
  getegid32: 'getegid',
  geteuid32: 'geteuid',
  getgid32: 'getgid',
  getgroups32: 'getgroups',
  getresgid32: 'getresgid',
  getresuid32: 'getresuid',
  getuid32: 'getuid',
  lchown32: 'lchown',
  newfstatat: 'fstatat64',
  setgid32: 'setgid',
  setregid32: 'setregid',
  setresgid32: 'setresgid',
  setresuid32: 'setresuid',
  setreuid32: 'setreuid',
  setuid32: 'setuid',
  syncfs: 'fsync',
  ugetrlimit: 'getrlimit',
};

export const CALLS: CallFamily = {
  ...SERVED,
  ...Object.fromEntries(Object.entries(ALIASES).map(([alias, name]) => [alias, SERVED[name]])),
};
