// AssemblyScript and TypeScript both compile this file, so it imports nothing.

/** The system calls that a compiled program serves, by Linux's names. */
// prettier-ignore
export enum Call {
  /** `hotblock run` serves it, and a compiled program does not. */
  Lacking,
  /** It always gives the same result. */
  Constant,
  read, readv, write, writev, close, lseek, _llseek, ioctl, fcntl, fstat, fstat64,
  fstatat64, statx, open, stat, stat64, lstat, lstat64, access, readlink, openat, faccessat, faccessat2, readlinkat,
  brk, mmap, mmap2, munmap, mprotect, mremap, madvise,
  rt_sigaction, rt_sigprocmask, kill, tkill, tgkill,
  clock_gettime, clock_gettime64, gettimeofday, time, times, getrusage, nanosleep, clock_nanosleep, clock_nanosleep_time64,
  exit, exit_group, futex, futex_time64, getrandom, uname, sysinfo, getrlimit, prlimit64, sched_getaffinity,
  // These are the port's to serve.
  arch_prctl, set_thread_area,
}
