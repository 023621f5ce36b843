import { EM_386, EM_X86_64 } from '../../../os/elf/machines.js';
import { type Layout, type LinuxAbi, type StatField, type StatfsField, statTimes } from '../../../os/linux/abi.js';
import { COMMON_ERRORS } from '../../../os/linux/error-numbers.js';
import { USUAL_SIGNALS } from '../../../os/linux/signals/names.js';
import { I386_CALLS, X86_64_CALLS } from './abi-calls.js';

/** As for MIPS, 64-bit programs too have addresses below this. */
export const WINDOW_SIZE = 0xa000_0000;

/** Of `cpuid` leaf 1's edx: FPU, TSC, CX8, CMOV, CLFLUSH, MMX, FXSR, SSE and SSE2. */
const BASIC_FEATURES = 0x0788_8111;

const BOTH = {
  bigEndian: false,
  userSpaceEnd: WINDOW_SIZE,
  hardwareCapabilities: BASIC_FEATURES,
  namesPlatform: true,
  errors: {
    ...COMMON_ERRORS,
    ENAMETOOLONG: 36,
    ENOSYS: 38,
    ENOTEMPTY: 39,
    ELOOP: 40,
    EOVERFLOW: 75,
    EILSEQ: 84,
    ENOTSOCK: 88,
    EOPNOTSUPP: 95,
    ETIMEDOUT: 110,
  },
  open: {
    O_CREAT: 0x40,
    O_EXCL: 0x80,
    O_TRUNC: 0x200,
    O_APPEND: 0x400,
    O_NONBLOCK: 0x800,
    O_DIRECTORY: 0x1_0000,
    O_NOFOLLOW: 0x2_0000,
    O_CLOEXEC: 0x8_0000,
    O_TMPFILE: 0x41_0000,
  },
  ioctl: {
    TCGETS: 0x5401,
    TCSETS: 0x5402,
    TCSETSW: 0x5403,
    TCSETSF: 0x5404,
    TIOCGPGRP: 0x540f,
    TIOCGWINSZ: 0x5413,
    FIONREAD: 0x541b,
    FIONBIO: 0x5421,
    FIONCLEX: 0x5450,
    FIOCLEX: 0x5451,
  },
  sockets: { SOCK_STREAM: 1 },
  epollEventSize: 12,
  signals: USUAL_SIGNALS,
  signalSetSize: 8,
  signalConstants: { SIG_BLOCK: 0, SIG_UNBLOCK: 1, SIG_SETMASK: 2, SA_SIGINFO: 4, SI_TIMER: -2 },
  siginfo: { size: 128, fields: { signo: [0, 4], code: [8, 4] } },
  termios: {
    size: 36,
    fields: {
      iflag: [0, 4],
      oflag: [4, 4],
      cflag: [8, 4],
      lflag: [12, 4],
      VINTR: [17, 1],
      VERASE: [19, 1],
      VKILL: [20, 1],
      VEOF: [21, 1],
      VMIN: [23, 1],
    },
  },
} satisfies Partial<LinuxAbi>;

/** Two words, five counts, an id of 8 bytes, and seven more words. */
function statfs(word: 4 | 8, count: 4 | 8): Layout<StatfsField> {
  const rest = 2 * word + 5 * count + 8;
  const counted = (index: number) => [2 * word + index * count, count] as const;
  return {
    size: rest + 7 * word,
    fields: {
      type: [0, word],
      bsize: [word, word],
      blocks: counted(0),
      bfree: counted(1),
      bavail: counted(2),
      namelen: [rest, word],
      frsize: [rest + word, word],
    },
  };
}

const STAT_OF_64: Layout<StatField> = {
  size: 144,
  fields: {
    dev: [0, 8],
    ino: [8, 8],
    nlink: [16, 8],
    mode: [24, 4],
    uid: [28, 4],
    gid: [32, 4],
    size: [48, 8],
    blksize: [56, 8],
    blocks: [64, 8],
    ...statTimes(72, 8),
  },
};

export const X86_64: LinuxAbi = {
  ...BOTH,
  // Translated code may leave a 64-bit address above this to the interpreter.
  userSpaceEnd: 2 ** 31,
  machine: EM_X86_64,
  wordSize: 8,
  machineName: 'x86_64',
  readImpliesExecute: false,
  calls: X86_64_CALLS,
  locks: { F_GETLK: 5, F_SETLK: 6, F_SETLKW: 7, F_GETLK64: 5, F_SETLK64: 6, F_SETLKW64: 7 },
  mmap: { MAP_ANONYMOUS: 0x20, MAP_32BIT: 0x40 },
  limits: { RLIMIT_NOFILE: 7, RLIM_INFINITY: 2n ** 64n - 1n },
  sigaction: { size: 32, fields: { handler: [0, 8], flags: [8, 8] }, hasRestorer: true },
  signalStack: { size: 24, fields: { sp: [0, 8], flags: [8, 4], size: [16, 8] } },
  stat: STAT_OF_64,
  stat64: STAT_OF_64,
  statfs: statfs(8, 8),
  statfs64: statfs(8, 8),
};

export const I386: LinuxAbi = {
  ...BOTH,
  machine: EM_386,
  wordSize: 4,
  machineName: 'i686',
  readImpliesExecute: true,
  calls: I386_CALLS,
  locks: { F_GETLK: 5, F_SETLK: 6, F_SETLKW: 7, F_GETLK64: 12, F_SETLK64: 13, F_SETLKW64: 14 },
  mmap: { MAP_ANONYMOUS: 0x20 },
  limits: { RLIMIT_NOFILE: 7, RLIM_INFINITY: 0xffff_ffffn },
  sigaction: { size: 20, fields: { handler: [0, 4], flags: [4, 4] }, hasRestorer: true },
  signalStack: { size: 12, fields: { sp: [0, 4], flags: [4, 4], size: [8, 4] } },
  stat: {
    size: 64,
    fields: {
      dev: [0, 4],
      ino: [4, 4],
      mode: [8, 2],
      nlink: [10, 2],
      uid: [12, 2],
      gid: [14, 2],
      size: [20, 4],
      blksize: [24, 4],
      blocks: [28, 4],
      ...statTimes(32, 4),
    },
  },
  stat64: {
    size: 96,
    fields: {
      dev: [0, 8],
      mode: [16, 4],
      nlink: [20, 4],
      uid: [24, 4],
      gid: [28, 4],
      size: [44, 8],
      blksize: [52, 4],
      blocks: [56, 8],
      ...statTimes(64, 4),
      ino: [88, 8],
    },
  },
  statfs: statfs(4, 4),
  statfs64: statfs(4, 8),
};
