import type { ElfTarget } from '../elf/elf.js';
import type { ErrorCode } from '../system-error.js';
import type { SignalName } from './signals/names.js';

/** A C structure: its size, and the offset and size of each field that is used. The rest is zero. */
export interface Layout<Field extends string> {
  readonly size: number;
  readonly fields: Readonly<Record<Field, readonly [offset: number, size: 1 | 2 | 4 | 8]>>;
}

type TimeField = `${'a' | 'm' | 'c'}time${'' | 'Nsec'}`;

export type StatField = 'dev' | 'ino' | 'mode' | 'nlink' | 'uid' | 'gid' | 'size' | 'blksize' | 'blocks' | TimeField;

export type StatfsField = 'type' | 'bsize' | 'frsize' | 'blocks' | 'bfree' | 'bavail' | 'namelen';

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
  /** Whether the auxiliary vector has the machine's name, as AT_PLATFORM. */
  readonly namesPlatform: boolean;
  /** In a program whose file does not say whether its stack is executable, all that is readable is. */
  readonly readImpliesExecute: boolean;

  /** The name of every call, served or not. */
  readonly calls: Readonly<Record<number, string | undefined>>;
  readonly errors: Numbers<ErrorCode>;
  readonly open: Numbers<`O_${'CREAT' | 'EXCL' | 'TRUNC' | 'APPEND' | 'NONBLOCK' | 'DIRECTORY' | 'NOFOLLOW' | 'CLOEXEC' | 'TMPFILE'}`>;
  /** A 64-bit port has no F_…64 commands, and repeats the others. */
  readonly locks: Numbers<`F_${'GETLK' | 'SETLK' | 'SETLKW'}${'' | '64'}`>;
  readonly sockets: Numbers<'SOCK_STREAM'>;
  readonly mmap: Numbers<'MAP_ANONYMOUS'> & { readonly MAP_32BIT?: number };
  readonly ioctl: Numbers<
    'TCGETS' | `TCSETS${'' | 'W' | 'F'}` | 'TIOCGWINSZ' | 'TIOCGPGRP' | 'FIONREAD' | 'FIONBIO' | 'FIOCLEX' | 'FIONCLEX'
  >;
  /** The infinity is that of `getrlimit`; `prlimit64` has the same one everywhere. */
  readonly limits: Numbers<'RLIMIT_NOFILE'> & { readonly RLIM_INFINITY: bigint };

  readonly signals: Numbers<SignalName>;
  /** The bytes of a `sigset_t`, which has a bit for each signal. */
  readonly signalSetSize: number;
  readonly signalConstants: Numbers<'SIG_BLOCK' | 'SIG_UNBLOCK' | 'SIG_SETMASK' | 'SA_SIGINFO' | 'SI_TIMER'>;

  readonly stat: Layout<StatField>;
  /** A 64-bit port repeats `stat` and `statfs`. */
  readonly stat64: Layout<StatField>;
  readonly statfs: Layout<StatfsField>;
  readonly statfs64: Layout<StatfsField>;
  /** The events come first, and 8 bytes of the program's own last. */
  readonly epollEventSize: 12 | 16;
  readonly termios: Layout<TermiosField>;
  /** The mask comes last. A port that has a restorer has it after these two words. */
  readonly sigaction: Layout<'handler' | 'flags'> & { readonly hasRestorer: boolean };
  /** `stack_t`. */
  readonly signalStack: Layout<'sp' | 'flags' | 'size'>;
  readonly siginfo: Layout<'signo' | 'code'>;
}

/** The six fields of the three times, from `start` on. */
export function statTimes(start: number, size: 4 | 8): Layout<TimeField>['fields'] {
  const at = (index: number) => [start + index * size, size] as const;
  return { atime: at(0), atimeNsec: at(1), mtime: at(2), mtimeNsec: at(3), ctime: at(4), ctimeNsec: at(5) };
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
  /** Goes back to the first. */
  rewind(): void;
}
