import type { ElfTarget } from '../elf/elf.js';
import type { ErrorCode } from '../system-error.js';
import type { CallName } from './calls/index.js';
import type { SignalName } from './signals.js';

/** A C structure: its size, and the offset and size of each field that is used. The rest is zero. */
export interface Layout<Field extends string> {
  readonly size: number;
  readonly fields: Readonly<Record<Field, readonly [offset: number, size: 1 | 2 | 4 | 8]>>;
}

export type StatField =
  | 'dev'
  | 'ino'
  | 'mode'
  | 'nlink'
  | 'uid'
  | 'gid'
  | 'size'
  | 'blksize'
  | 'blocks'
  | `${'a' | 'm' | 'c'}time${'' | 'Nsec'}`;

export type TermiosField = 'iflag' | 'oflag' | 'cflag' | 'lflag' | 'VINTR' | 'VERASE' | 'VKILL' | 'VEOF' | 'VMIN';

type Numbers<Name extends string> = Readonly<Record<Name, number>>;

/** All that differs between Linux's ports. A value that is not here is the same on all that are supported. */
export interface LinuxAbi extends ElfTarget {
  /** As `uname -m` prints it. */
  readonly machineName: string;
  /** The stack starts here, or at the end of the guest's memory if that is lower. */
  readonly userSpaceEnd: number;
  /** AT_HWCAP. */
  readonly hardwareCapabilities: number;

  readonly calls: Readonly<Record<number, CallName | undefined>>;
  readonly errors: Numbers<ErrorCode>;
  readonly open: Numbers<`O_${'CREAT' | 'EXCL' | 'TRUNC' | 'APPEND' | 'NONBLOCK' | 'DIRECTORY' | 'NOFOLLOW' | 'CLOEXEC' | 'TMPFILE'}`>;
  readonly mmap: Numbers<'MAP_ANONYMOUS'>;
  readonly ioctl: Numbers<'TCGETS' | 'TIOCGWINSZ' | 'FIONBIO' | 'FIOCLEX' | 'FIONCLEX'>;
  /** The infinity is that of `getrlimit`; `prlimit64` has the same one everywhere. */
  readonly limits: Numbers<'RLIMIT_NOFILE'> & { readonly RLIM_INFINITY: bigint };

  readonly signals: Numbers<SignalName>;
  /** The bytes of a `sigset_t`, which has a bit for each signal. */
  readonly signalSetSize: number;
  readonly maskActions: Numbers<'SIG_BLOCK' | 'SIG_UNBLOCK' | 'SIG_SETMASK'>;

  readonly stat: Layout<StatField>;
  /** A 64-bit port repeats `stat`. */
  readonly stat64: Layout<StatField>;
  readonly termios: Layout<TermiosField>;
  readonly sigaction: Layout<'handler'>;
}

/** A call's arguments. Each method takes the next one, as the C type it is named for. */
export interface CallArguments {
  int(): number;
  /** Signed, and as wide as a word. */
  long(): number;
  /** A pointer or a size. Above 2^53 it may be rounded: no such value is valid. */
  word(): number;
  /** Signed. Takes two registers on a 32-bit port. */
  int64(): number;
}
