import { encodeText } from '../../bytes.js';
import type { DirectoryEntry } from '../../files/file-system.js';
import { SystemError } from '../../system-error.js';
import type { LinuxProcess } from '../process.js';
import type { OpenDirectory } from '../special-files.js';
import { removeTemporary } from '../special-paths.js';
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
  getdents: (p, a) => readEntries(p, directoryOf(p, a.int()), a.word(), a.int() >>> 0, encodeOldEntry),
  getdents64: (p, a) => readEntries(p, directoryOf(p, a.int()), a.word(), a.int() >>> 0, encodeEntry),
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
  const path = encodeText(`${environment.files.workingDirectory}\0`);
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

function remove(process: LinuxProcess, path: string, flags: number): number {
  const { files } = process.environment;
  if (flags === AT_REMOVEDIR) files.removeDirectory(path);
  else if (flags !== 0) throw new SystemError('EINVAL');
  else if (!removeTemporary(process, path)) files.unlink(path);
  return 0;
}

function rename(process: LinuxProcess, from: string, to: string, flags: number): number {
  if (flags & ~RENAME_NOREPLACE) throw new SystemError('EINVAL');
  if (flags && statusIfAny(process, to)) throw new SystemError('EEXIST');
  process.environment.files.rename(from, to);
  return 0;
}

function readEntries(
  process: LinuxProcess,
  directory: OpenDirectory,
  address: number,
  size: number,
  encode: typeof encodeEntry,
): number {
  const entries = directory.entries();
  const listing = new Uint8Array(Math.min(size, MAX_LISTING_BYTES));
  let [index, used] = [directory.position, 0];
  for (; index < entries.length; index++) {
    const entry = encode(process, entries[index], index + 1);
    if (used + entry.length > listing.length) break;
    listing.set(entry, used);
    used += entry.length;
  }
  if (used === 0 && index < entries.length) throw new SystemError('EINVAL');
  process.user.write(address, listing.subarray(0, used));
  directory.position = index;
  return used;
}

function encodeEntry({ user }: LinuxProcess, entry: DirectoryEntry, next: number): Uint8Array {
  const name = encodeText(entry.name);
  const length = (ENTRY_NAME_OFFSET + name.length + 1 + 7) & ~7;
  const values = { inode: inodeOf(entry), next, length, type: FILE_TYPES[entry.kind] };
  const bytes = user.encodeStruct({ size: length, fields: ENTRY_FIELDS }, values);
  bytes.set(name, ENTRY_NAME_OFFSET);
  return bytes;
}

/** `struct linux_dirent` starts with words, and has the type in its last byte. */
function encodeOldEntry({ user, abi: { wordSize } }: LinuxProcess, entry: DirectoryEntry, next: number): Uint8Array {
  const name = encodeText(entry.name);
  const nameOffset = 2 * wordSize + 2;
  const length = (nameOffset + name.length + 2 + wordSize - 1) & -wordSize;
  const fields = {
    inode: [0, wordSize],
    next: [wordSize, wordSize],
    length: [2 * wordSize, 2],
    type: [length - 1, 1],
  } as const;
  const bytes = user.encodeStruct(
    { size: length, fields },
    { inode: inodeOf(entry), next, length, type: FILE_TYPES[entry.kind] },
  );
  bytes.set(name, nameOffset);
  return bytes;
}
