// The port's numbers and layouts, and the loaded process. src/compile/targets/linux.ts takes them from the host's tables.

import { Bytes, List } from '../data';

export declare const WORD_SIZE: u32;
/** Of CallRecord, from the number FIRST_CALL. */
export declare const CALLS: List;
export declare const FIRST_CALL: u32;
export declare const PROCESS_ID: i32;

export declare const EBADF: i32;
export declare const EAGAIN: i32;
export declare const EEXIST: i32;
export declare const EFAULT: i32;
export declare const EINVAL: i32;
export declare const EIO: i32;
export declare const ENOENT: i32;
export declare const ENOMEM: i32;
export declare const ENOSYS: i32;
export declare const ENOTTY: i32;
export declare const EPERM: i32;
export declare const EPIPE: i32;
export declare const ESPIPE: i32;
export declare const ESRCH: i32;

export declare const MAP_ANONYMOUS: u32;
export declare const TCGETS: u32;
export declare const TIOCGWINSZ: u32;
export declare const TICKS_PER_SECOND: u32;

/** Of SignalRecord, from signal 1. */
export declare const SIGNALS: List;
export declare const SIGBUS: u32;
export declare const SIGFPE: u32;
export declare const SIGILL: u32;
export declare const SIGKILL: u32;
export declare const SIGPIPE: u32;
export declare const SIGSEGV: u32;
export declare const SIGSTOP: u32;
export declare const SIGTRAP: u32;
export declare const SIG_BLOCK: u32;
export declare const SIG_UNBLOCK: u32;
export declare const SIG_SETMASK: u32;
export declare const SIGNAL_SET_SIZE: u32;
export declare const SIGACTION_SIZE: u32;
export declare const HANDLER_OFFSET: u32;

export declare const HEAP_START: u32;
export declare const LOWEST_MAPPING: u32;
export declare const GUARD_START: u32;
export declare const STACK_START: u32;
export declare const STACK_END: u32;
export declare const READ_IMPLIES_EXECUTE: bool;
/** The loader's stack, from its pointer up: the program's own goes below it, with the same auxiliary vector. */
export declare const LOADED_STACK: u32;
export declare const AUXILIARY_VECTOR: Bytes;
export declare const RANDOM_BYTES_AT: u32;

// What the host's own calls wrote when the program was compiled.
export declare const UNAME: Bytes;
export declare const SYSINFO: Bytes;
export declare const AFFINITY: Bytes;
export declare const TERMIOS: Bytes;
export declare const TERMINAL_SIZE: Bytes;
/** By resource. */
export declare const LIMITS: List;
export declare const LIMITS64: List;
/** For a pipe, and for a terminal. */
export declare const STAT: List;
export declare const STAT64: List;
export declare const STATX: List;
