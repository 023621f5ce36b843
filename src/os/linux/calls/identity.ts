import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import { GROUP_ID, PARENT_ID, PROCESS_ID, USER_ID } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import type { CallFamily } from './call.js';

/** `getpriority` gives 20 minus the niceness. */
const USUAL_PRIORITY = 20;

export const IDENTITY_CALLS = {
  getpid: () => PROCESS_ID,
  getpgrp: () => PROCESS_ID,
  getpgid: (p, a) => ownProcess(p, a.int()),
  getsid: (p, a) => ownProcess(p, a.int()),
  setpgid(p, a) {
    ownProcess(p, a.int());
    if (![0, PROCESS_ID].includes(a.int())) throw new SystemError('EPERM');
    return 0;
  },
  getppid: () => PARENT_ID,
  getpriority: () => USUAL_PRIORITY,
  getuid: () => USER_ID,
  geteuid: () => USER_ID,
  getgid: () => GROUP_ID,
  getegid: () => GROUP_ID,
  getgroups: () => 0,
  getresuid: (p, a) => writeThrice(p, a, USER_ID),
  getresgid: (p, a) => writeThrice(p, a, GROUP_ID),
  setuid: (_, a) => keepId(USER_ID, a.int()),
  setgid: (_, a) => keepId(GROUP_ID, a.int()),
  setreuid: (_, a) => keepId(USER_ID, a.int(), a.int()),
  setregid: (_, a) => keepId(GROUP_ID, a.int(), a.int()),
  setresuid: (_, a) => keepId(USER_ID, a.int(), a.int(), a.int()),
  setresgid: (_, a) => keepId(GROUP_ID, a.int(), a.int(), a.int()),
  wait4: noChild,
  waitid: noChild,
  waitpid: noChild,
} satisfies CallFamily;

/** For a call that names a process, by 0 or by one of its threads. */
export function ownProcess({ scheduler }: LinuxProcess, id: number): number {
  if (id !== 0 && id !== PROCESS_ID && !scheduler.find(id)) throw new SystemError('ESRCH');
  return PROCESS_ID;
}

/** An ordinary user can only ask for the id that it has. -1 asks for no change. */
export function keepId(own: number, ...wanted: number[]): number {
  if (wanted.some((id) => id !== own && id !== -1)) throw new SystemError('EPERM');
  return 0;
}

function writeThrice({ user }: LinuxProcess, args: CallArguments, id: number): number {
  for (let i = 0; i < 3; i++) user.writeInt(args.word(), id);
  return 0;
}

function noChild(): never {
  throw new SystemError('ECHILD');
}
