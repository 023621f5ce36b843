// Changes to a file's permissions, owner and times, and what a guest is refused: links, nodes, extended attributes.

import { NS_PER_MS } from '../../clock.js';
import { type FileTimes, PERMISSION_BITS } from '../../files/file-system.js';
import { RegularFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import { TIME64, readTimespec, readTimeval } from '../clocks.js';
import { GROUP_ID, USER_ID } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import { OpenDirectory } from '../special-files.js';
import type { CallFamily } from './call.js';
import { keepId } from './identity.js';
import { AT_FDCWD, pathAt } from './paths.js';

const UTIME_NOW = 2n ** 30n - 1n;
const UTIME_OMIT = 2n ** 30n - 2n;

/** A later time is not a date in JavaScript. */
const MAX_TIME_MS = 8.64e15;

interface Subject {
  stat(): unknown;
  setPermissions(permissions: number): void;
  setTimes(times: Partial<FileTimes>): void;
}

export const ATTRIBUTE_CALLS = {
  chmod: (p, a) => chmod(byPath(p, AT_FDCWD, a.word()), a.int()),
  fchmod: (p, a) => chmod(byDescriptor(p, a.int()), a.int()),
  fchmodat: (p, a) => chmod(byPath(p, a.int(), a.word()), a.int()),
  chown: (p, a) => chown(byPath(p, AT_FDCWD, a.word()), a.int(), a.int()),
  lchown: (p, a) => chown(byPath(p, AT_FDCWD, a.word()), a.int(), a.int()),
  fchown: (p, a) => chown(byDescriptor(p, a.int()), a.int(), a.int()),
  fchownat: (p, a) => chown(byPath(p, a.int(), a.word()), a.int(), a.int()),
  utimensat: (p, a) => utimensat(p, a, p.abi.wordSize),
  utimensat_time64: (p, a) => utimensat(p, a, TIME64),
  utimes(p, a) {
    const [subject, address] = [byPath(p, AT_FDCWD, a.word()), a.word()];
    const timeAt = (offset: number): bigint => (address ? readTimeval(p, address + offset) : p.environment.clock.now());
    return setTimes(subject, timeAt(0), timeAt(2 * p.abi.wordSize));
  },
  ...refused('EPERM', 'link linkat symlink symlinkat mknod mknodat'),
  ...refused('EOPNOTSUPP', 'fallocate getxattr lgetxattr fgetxattr setxattr lsetxattr fsetxattr'),
  ...refused('EOPNOTSUPP', 'listxattr llistxattr flistxattr removexattr lremovexattr fremovexattr'),
} satisfies CallFamily;

/** With the error of a file system that lacks the feature, which programs know how to do without. */
function refused(code: 'EPERM' | 'EOPNOTSUPP', names: string): CallFamily {
  const refuse = (): never => {
    throw new SystemError(code);
  };
  return Object.fromEntries(names.split(' ').map((name) => [name, refuse]));
}

function byPath(process: LinuxProcess, directory: number, address: number): Subject {
  return named(process, pathAt(process, directory, address));
}

function named({ environment: { files } }: LinuxProcess, path: string): Subject {
  return {
    stat: () => files.linkStat(path),
    setPermissions: (permissions) => files.setPermissions(path, permissions),
    setTimes: (times) => files.setTimes(path, times),
  };
}

/** A stream has nothing to change. */
function byDescriptor(process: LinuxProcess, fd: number): Subject {
  const file = process.descriptors.get(fd);
  if (file instanceof RegularFile) return file.handle;
  return file instanceof OpenDirectory ? named(process, file.path) : { stat() {}, setPermissions() {}, setTimes() {} };
}

function chmod(subject: Subject, mode: number): number {
  subject.setPermissions(mode & PERMISSION_BITS);
  return 0;
}

function chown(subject: Subject, user: number, group: number): number {
  subject.stat();
  keepId(USER_ID, user);
  return keepId(GROUP_ID, group);
}

function utimensat(process: LinuxProcess, args: CallArguments, fieldSize: number): number {
  const [directory, path, address] = [args.int(), args.word(), args.word()];
  const subject = path === 0 ? byDescriptor(process, directory) : byPath(process, directory, path);
  const timeAt = (offset: number): bigint | undefined => {
    const field = address === 0 ? UTIME_NOW : process.user.readIntegers(address + offset + fieldSize, 1, fieldSize)[0];
    const nanoseconds = BigInt.asUintN(32, field);
    if (nanoseconds === UTIME_OMIT) return undefined;
    return nanoseconds === UTIME_NOW
      ? process.environment.clock.now()
      : readTimespec(process, address + offset, fieldSize);
  };
  return setTimes(subject, timeAt(0), timeAt(2 * fieldSize));
}

function setTimes(subject: Subject, accessed: bigint | undefined, modified: bigint | undefined): number {
  const inMs = (time: bigint): number => Math.min(Number(time / NS_PER_MS), MAX_TIME_MS);
  subject.setTimes({
    ...(accessed !== undefined && { accessedMs: inMs(accessed) }),
    ...(modified !== undefined && { modifiedMs: inMs(modified) }),
  });
  return 0;
}
