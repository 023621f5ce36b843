import { PAGE_SIZE } from '../../../machine/guest-memory.js';
import { encodeText } from '../../bytes.js';
import { NS_PER_SECOND } from '../../clock.js';
import { SystemError } from '../../system-error.js';
import { MAX_THREAD_NAME_BYTES } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import type { CallFamily } from './call.js';

/** The release whose calls and structures these are. */
const KERNEL_RELEASE = '6.1.0';
const UTSNAME_FIELD_BYTES = 65;

const PR_SET_NAME = 15;
const PR_GET_NAME = 16;

const GRND_NONBLOCK = 1;
const GRND_ALL = 7;

/** One call gives no more and reports a short count. */
const MAX_RANDOM_BYTES = 1 << 20;

export const SYSTEM_CALLS = {
  prctl: (p, a) => prctl(p, a.int(), a.word()),
  uname: (p, a) => uname(p, a.word()),
  sysinfo: (p, a) => sysinfo(p, a.word()),
  getrandom: (p, a) => getrandom(p, a.word(), Math.min(a.word(), MAX_RANDOM_BYTES), a.int()),
} satisfies CallFamily;

/** Only a thread's name can be set and read. */
function prctl({ thread, user, memory }: LinuxProcess, option: number, address: number): number {
  if (option === PR_SET_NAME) thread.name = memory.readString(address, MAX_THREAD_NAME_BYTES).slice();
  else if (option !== PR_GET_NAME) throw new SystemError('EINVAL');
  else
    user.write(
      address,
      Uint8Array.from({ length: MAX_THREAD_NAME_BYTES + 1 }, (_, i) => thread.name[i] ?? 0),
    );
  return 0;
}

function uname({ user, abi }: LinuxProcess, address: number): number {
  const fields = ['Linux', 'hotblock', KERNEL_RELEASE, '#1', abi.machineName, '(none)'];
  user.write(address, encodeText(fields.map((text) => text.padEnd(UTSNAME_FIELD_BYTES, '\0')).join('')));
  return 0;
}

/** The memory that it reports is the address space, and says nothing of the host. */
function sysinfo({ user, abi: { wordSize }, space, environment }: LinuxProcess, address: number): number {
  const fields = {
    uptime: [0, wordSize],
    totalram: [4 * wordSize, wordSize],
    freeram: [5 * wordSize, wordSize],
    procs: [10 * wordSize, 2],
    memUnit: [13 * wordSize, 4],
  } as const;
  const pages = space.stack.end / PAGE_SIZE;
  const uptime = environment.clock.elapsed() / NS_PER_SECOND;
  const values = { uptime, totalram: pages, freeram: pages, procs: 1, memUnit: PAGE_SIZE };
  user.writeStruct(address, { size: wordSize === 4 ? 64 : 112, fields }, values);
  return 0;
}

function getrandom(process: LinuxProcess, address: number, length: number, flags: number): number {
  if (flags & ~GRND_ALL) throw new SystemError('EINVAL');
  // Before main, glibc asks in just this way for a word that helps malloc notice a double free.
  const isStartUp = !process.hasAskedForRandomBytes && flags === GRND_NONBLOCK && length === process.abi.wordSize;
  process.hasAskedForRandomBytes = true;

  const bytes = new Uint8Array(length);
  if (isStartUp) process.environment.random.fillCheaply(bytes);
  else process.environment.random.fill(bytes);
  process.user.write(address, bytes);
  return length;
}
