import { joinPath } from '../../files/path.js';
import { SystemError } from '../../system-error.js';
import type { LinuxProcess } from '../process.js';
import type { OpenDirectory } from '../special-files.js';
import type { CallFamily } from './call.js';
import { AT_FDCWD, directoryOf, pathAt, statusIfAny } from './paths.js';
import { FILE_TYPES, inodeOf } from './status.js';

const AT_REMOVEDIR = 0x200;
const RENAME_NOREPLACE = 1;

/** `struct linux_dirent64`: the name follows these fields, and the record is padded to a multiple of 8. */
const ENTRY_FIELDS = { inode: [0, 8], next: [8, 8], length: [16, 2], type: [18, 1] } as const;
const ENTRY_NAME_OFFSET = 19;

/** One call lists no more than this. */
const MAX_LISTING_BYTES = 64 << 10;

export const DIRECTORY_CALLS = {
  getcwd: (p, a) => getcwd(p, a.word(), a.word()),
  chdir: (p, a) => changeDirectory(p, pathAt(p, AT_FDCWD, a.word())),
  fchdir: (p, a) => changeDirectory(p, directoryOf(p, a.int()).path),
  getdents64: (p, a) => readEntries(p, directoryOf(p, a.int()), a.word(), a.int() >>> 0),
  mkdir: (p, a) => makeDirectory(p, pathAt(p, AT_FDCWD, a.word()), a.int()),
  mkdirat: (p, a) => makeDirectory(p, pathAt(p, a.int(), a.word()), a.int()),
  rmdir: (p, a) => remove(p, pathAt(p, AT_FDCWD, a.word()), AT_REMOVEDIR),
  unlink: (p, a) => remove(p, pathAt(p, AT_FDCWD, a.word()), 0),
  unlinkat: (p, a) => remove(p, pathAt(p, a.int(), a.word()), a.int()),
  rename: (p, a) => rename(p, pathAt(p, AT_FDCWD, a.word()), pathAt(p, AT_FDCWD, a.word()), 0),
  renameat: (p, a) => rename(p, pathAt(p, a.int(), a.word()), pathAt(p, a.int(), a.word()), 0),
  renameat2: (p, a) => rename(p, pathAt(p, a.int(), a.word()), pathAt(p, a.int(), a.word()), a.int()),
} satisfies CallFamily;

function getcwd({ environment, user }: LinuxProcess, address: number, size: number): number {
  const path = new TextEncoder().encode(`${environment.files.workingDirectory}\0`);
  if (path.length > size) throw new SystemError('ERANGE');
  user.write(address, path);
  return path.length;
}

function changeDirectory({ environment }: LinuxProcess, path: string): number {
  environment.files.changeDirectory(path);
  return 0;
}

function makeDirectory({ environment, umask }: LinuxProcess, path: string, mode: number): number {
  environment.files.makeDirectory(path, mode & ~umask);
  return 0;
}

function remove({ environment }: LinuxProcess, path: string, flags: number): number {
  if (flags === AT_REMOVEDIR) environment.files.removeDirectory(path);
  else if (flags === 0) environment.files.unlink(path);
  else throw new SystemError('EINVAL');
  return 0;
}

function rename(process: LinuxProcess, from: string, to: string, flags: number): number {
  if (flags & ~RENAME_NOREPLACE) throw new SystemError('EINVAL');
  if (flags && statusIfAny(process, to)) throw new SystemError('EEXIST');
  process.environment.files.rename(from, to);
  return 0;
}

function readEntries(process: LinuxProcess, directory: OpenDirectory, address: number, size: number): number {
  const names = directory.names();
  const listing = new Uint8Array(Math.min(size, MAX_LISTING_BYTES));
  let [index, used] = [directory.position, 0];
  for (; index < names.length; index++) {
    const entry = encodeEntry(process, directory, names[index], index + 1);
    if (used + entry.length > listing.length) break;
    listing.set(entry, used);
    used += entry.length;
  }
  if (used === 0 && index < names.length) throw new SystemError('EINVAL');
  process.user.write(address, listing.subarray(0, used));
  directory.position = index;
  return used;
}

function encodeEntry(process: LinuxProcess, directory: OpenDirectory, name: string, next: number): Uint8Array {
  const nameBytes = new TextEncoder().encode(name);
  const length = (ENTRY_NAME_OFFSET + nameBytes.length + 1 + 7) & ~7;
  // The parent may be out of bounds, and any other entry may have gone since the listing.
  const status = name === '..' ? directory.stat() : statusIfAny(process, joinPath(directory.path, name));
  const values = { inode: status ? inodeOf(status) : 1, next, length, type: status ? FILE_TYPES[status.kind] : 0 };
  const entry = process.user.encodeStruct({ size: length, fields: ENTRY_FIELDS }, values);
  entry.set(nameBytes, ENTRY_NAME_OFFSET);
  return entry;
}
