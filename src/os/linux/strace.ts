// What `--strace` prints.

import { SystemError, isErrorCode } from '../system-error.js';
import type { CallArguments } from './abi.js';
import { AT_FDCWD } from './calls/paths.js';
import type { LinuxProcess } from './process.js';
import { labelOf } from './signals/names.js';
import type { SignalInfo } from './signals/signals.js';
import type { TracedCall, Tracer } from './tracer.js';
import { unlessUnmapped } from './user-memory.js';

/**
 * The calls that have each list of arguments. d: int. l: long. L: 64 bits. u: size. x: pointer or flags. o: mode.
 * s: path. a: a directory's descriptor. k: signal. w: bytes given, with their count next. r: bytes received.
 */
const SIGNATURES: Record<string, string> = {
  '': `getpid getppid gettid getpgrp getuid geteuid getgid getegid getuid32 geteuid32 getgid32 getegid32 sched_yield
    pause sync fork vfork sigreturn rt_sigreturn`,
  d: 'exit exit_group close dup fsync fdatasync fchdir alarm getpgid getsid timer_delete timer_getoverrun eventfd',
  x: 'brk uname sysinfo times time pipe set_tid_address set_thread_area get_thread_area',
  o: 'umask',
  s: 'unlink rmdir chdir',
  dd: 'dup2 flock',
  dk: 'kill tkill',
  dl: 'ftruncate',
  dL: 'ftruncate64',
  do: 'fchmod',
  dx: `fstat fstat64 fstatfs clock_gettime clock_gettime64 clock_getres getrlimit ugetrlimit setrlimit getrusage
    getitimer eventfd2`,
  so: 'creat mkdir chmod access',
  ss: 'rename link symlink',
  sx: 'stat lstat stat64 lstat64 statfs memfd_create',
  xu: 'munmap getcwd set_robust_list clone3 rt_sigsuspend rt_sigpending',
  xx: 'arch_prctl gettimeofday nanosleep sigaltstack pipe2',
  aso: 'mkdirat faccessat fchmodat',
  asx: 'unlinkat',
  ddd: 'socket fchown fchown32',
  ddk: 'tgkill',
  ddx: 'fcntl fcntl64 dup3',
  dld: 'lseek',
  dru: 'read',
  dux: 'sched_getaffinity',
  dwu: 'write',
  dxu: 'readv writev getdents getdents64',
  dxx: 'ioctl setitimer timer_create',
  sru: 'readlink',
  sxo: 'open',
  sxx: 'execve',
  xdd: 'poll',
  xux: 'mprotect madvise msync getrandom',
  asas: 'renameat',
  asox: 'faccessat2',
  asru: 'readlinkat',
  asxo: 'openat',
  asxx: 'newfstatat fstatat64 utimensat',
  ddxx: 'prlimit64',
  druL: 'pread64',
  dwuL: 'pwrite64',
  dxxu: 'rt_sigprocmask',
  dxxx: 'clock_nanosleep clock_nanosleep_time64 timer_settime wait4',
  kxxu: 'rt_sigaction',
  xuux: 'mremap',
  xxdx: 'futex futex_time64',
  asasx: 'renameat2',
  asxxx: 'statx',
  dxxxx: 'select _newselect pselect6',
  duuxd: '_llseek',
  xxxxx: 'clone',
  xuxxdx: 'mmap mmap2',
};

/** As many as every port has in registers. */
const UNKNOWN_SIGNATURE = 'xxxx';

const RETURN_ADDRESSES = ['brk', 'mmap', 'mmap2', 'mremap'];
const MAX_SHOWN_BYTES = 32;
const MAX_SHOWN_PATH_BYTES = 256;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\t': '\\t', '\r': '\\r', '"': '\\"', '\\': '\\\\' };

const hex = (value: number): string => (value === 0 ? '0' : `0x${value.toString(16)}`);

export class CallPrinter implements Tracer {
  private readonly signatures = new Map(
    Object.entries(SIGNATURES).flatMap(([kinds, names]) => names.split(/\s+/).map((name) => [name, kinds])),
  );

  constructor(private readonly print: (line: string) => void) {}

  call(process: LinuxProcess, number: number, args: CallArguments): TracedCall {
    const name = process.abi.calls[number] ?? `syscall_${number}`;
    const kinds = [...(this.signatures.get(name) ?? UNKNOWN_SIGNATURE)];
    const values = kinds.map((kind) => unlessUnmapped(() => take(args, kind)) ?? 0);
    args.rewind();
    const shown = kinds.map((kind, i) => show(process, kind, values[i], values[i + 1]));
    const prefix = prefixOf(process);
    return {
      waits: () => this.print(`${prefix}${name}(${shown.join(', ')}) waits`),
      ends: (outcome) => {
        const received = kinds.indexOf('r');
        if (received >= 0 && typeof outcome === 'number' && outcome >= 0) {
          shown[received] = show(process, 'w', values[received], outcome);
        }
        this.print(`${prefix}${name}(${shown.join(', ')}) = ${showOutcome(process, name, outcome)}`);
      },
    };
  }

  signal(process: LinuxProcess, { signal, code, address }: SignalInfo): void {
    const place = address === undefined ? '' : `, address 0x${address.toString(16)}`;
    this.print(`${prefixOf(process)}--- ${labelOf(process.abi, signal)}, code ${code}${place} ---`);
  }
}

function prefixOf({ scheduler, thread }: LinuxProcess): string {
  return scheduler.threads.length > 1 ? `[${thread.id}] ` : '';
}

function take(args: CallArguments, kind: string): number {
  if (kind === 'L') return args.int64();
  return kind === 'l' ? args.long() : 'daok'.includes(kind) ? args.int() : args.word();
}

function show(process: LinuxProcess, kind: string, value: number, next: number): string {
  const { memory, abi } = process;
  switch (kind) {
    case 'a':
      return value === AT_FDCWD ? 'AT_FDCWD' : String(value);
    case 'k':
      return value === 0 ? '0' : labelOf(abi, value);
    case 'o':
      return value === 0 ? '0' : `0${(value >>> 0).toString(8)}`;
    case 's':
      return (
        unlessUnmapped(() => quote(memory.readString(value, MAX_SHOWN_PATH_BYTES + 1), MAX_SHOWN_PATH_BYTES)) ??
        hex(value)
      );
    case 'w':
      return (
        unlessUnmapped(() => quote(memory.read(value, Math.min(next, MAX_SHOWN_BYTES + 1)), MAX_SHOWN_BYTES)) ??
        hex(value)
      );
    default:
      return kind === 'x' || kind === 'r' ? hex(value) : String(value);
  }
}

function showOutcome({ abi }: LinuxProcess, name: string, outcome: number | 'restart' | undefined): string {
  if (typeof outcome !== 'number') return outcome ? '? (to be restarted)' : '?';
  if (outcome >= 0) return RETURN_ADDRESSES.includes(name) ? hex(outcome) : String(outcome);
  const code = Object.entries(abi.errors).find(([, number]) => number === -outcome)?.[0];
  return isErrorCode(code) ? `-1 ${code} (${new SystemError(code).message})` : String(outcome);
}

/** A guest's bytes must not drive the terminal, so all but printable ASCII is escaped. */
function quote(bytes: Uint8Array, max: number): string {
  const escape = (character: string): string =>
    ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  const text = String.fromCharCode(...bytes.subarray(0, max)).replace(/[^ -~]|["\\]/g, escape);
  return `"${text}"${bytes.length > max ? '...' : ''}`;
}
