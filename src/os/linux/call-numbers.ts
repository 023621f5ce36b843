import type { LinuxAbi } from './abi.js';

// Newer calls have the same numbers on every port, counted from its first call's.

/** From 393 on, for 32-bit ports alone: a 64-bit port had these calls already. */
export const COMMON_CALLS_OF_32_BITS = `semget semctl shmget shmctl shmat shmdt msgget msgsnd msgrcv msgctl
  clock_gettime64 clock_settime64 clock_adjtime64 clock_getres_time64 clock_nanosleep_time64 timer_gettime64
  timer_settime64 timerfd_gettime64 timerfd_settime64 utimensat_time64 pselect6_time64 ppoll_time64 -
  io_pgetevents_time64 recvmmsg_time64 mq_timedsend_time64 mq_timedreceive_time64 semtimedop_time64
  rt_sigtimedwait_time64 futex_time64 sched_rr_get_interval_time64`;

/** From 424 on. */
export const COMMON_CALLS = `pidfd_send_signal io_uring_setup io_uring_enter io_uring_register open_tree move_mount
  fsopen fsconfig fsmount fspick pidfd_open clone3 close_range openat2 pidfd_getfd faccessat2 process_madvise
  epoll_pwait2 mount_setattr quotactl_fd landlock_create_ruleset landlock_add_rule landlock_restrict_self memfd_secret
  process_mrelease futex_waitv set_mempolicy_home_node`;

/** From the number of a call, to its name and those of the calls that follow it. `-` is a number without a call. */
export function numberCalls(runs: Record<number, string>): LinuxAbi['calls'] {
  const calls: string[] = [];
  for (const [first, names] of Object.entries(runs)) {
    names.split(/\s+/).forEach((name, index) => {
      if (name !== '-') calls[Number(first) + index] = name;
    });
  }
  return calls;
}
