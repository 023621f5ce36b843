import { SystemError } from '../system-error.js';

export { type ErrorCode, SystemError } from '../system-error.js';

export type FileKind = 'file' | 'directory' | 'link' | 'pipe' | 'device' | 'socket';

/** In milliseconds since 1970. */
export interface FileTimes {
  createdMs: number;
  modifiedMs: number;
  accessedMs: number;
}

export const NO_TIMES: Readonly<FileTimes> = { createdMs: 0, modifiedMs: 0, accessedMs: 0 };

export interface FileStatus extends FileTimes {
  kind: FileKind;
  size: number;
  /** The nine rwx bits. */
  permissions: number;
  inode: number;
  /** What only a file of the host has. */
  host?: Readonly<Record<'dev' | 'mode' | 'nlink' | 'blocks' | `${'a' | 'm' | 'c'}timeNs`, bigint>>;
  /** Whatever the permissions say. */
  isReadOnly?: boolean;
}

export interface DirectoryEntry extends Pick<FileStatus, 'kind' | 'inode'> {
  name: string;
}

export interface OpenFlags {
  read?: boolean;
  write?: boolean;
  create?: boolean;
  /** With `create`: fail if the name exists. */
  exclusive?: boolean;
  truncate?: boolean;
  append?: boolean;
  /** Of a file that this call creates. */
  permissions?: number;
}

/** An open regular file. It has no position, and leaves checking the open flags to its user. */
export interface FileHandle {
  /** Fewer than `max` bytes only at the end. The result may be a view, valid until the file next changes. */
  read(position: number, max: number): Uint8Array;
  /** Returns the count, which is less than the target's length only at the end. */
  readInto(position: number, target: Uint8Array): number;
  write(position: number, bytes: Uint8Array): void;
  truncate(size: number): void;
  stat(): FileStatus;
  setTimes(times: Partial<FileTimes>): void;
  setPermissions(permissions: number): void;
  close(): void;
}

/** In a snapshot. A directory has no bytes, and comes before what it holds. */
export interface SavedFile extends FileTimes {
  path: string;
  inode: number;
  permissions: number;
  bytes?: Uint8Array;
}

/** Paths are absolute, or relative to the working directory. Every method fails with a SystemError. */
export interface FileSystem {
  readonly workingDirectory: string;
  changeDirectory(path: string): void;
  /** The absolute path of something that exists, without links, `.` or `..`. */
  realPath(path: string): string;

  /** Opens a regular file; a directory gives EISDIR. */
  open(path: string, flags: OpenFlags): FileHandle;
  stat(path: string): FileStatus;
  /** As `stat`, but describes a symbolic link itself. */
  linkStat(path: string): FileStatus;
  readLink(path: string): string;
  /** A directory's names, sorted, without `.` and `..`. */
  list(path: string): string[];
  entries(path: string): DirectoryEntry[];

  /** A time that the file system cannot change, as a host's cannot that of creation, stays as it is. */
  setTimes(path: string, times: Partial<FileTimes>): void;
  setPermissions(path: string, permissions: number): void;
  makeDirectory(path: string, permissions?: number): void;
  removeDirectory(path: string): void;
  unlink(path: string): void;
  /** Replaces a file, or an empty directory, at `to`. */
  rename(from: string, to: string): void;

  /** The files that are the guest's alone. Handles that are open at a `restore` are cut off from them. */
  save?(): SavedFile[] | undefined;
  restore?(files: readonly SavedFile[]): void;
}

export const PERMISSION_BITS = 0o777;

/** Throws SystemError, with EFBIG for a file of more than `maxBytes`. */
export function readWholeFile(files: FileSystem, path: string, maxBytes: number): Uint8Array {
  const handle = files.open(path, { read: true });
  try {
    const { size } = handle.stat();
    if (size > maxBytes) throw new SystemError('EFBIG', `larger than the limit of ${maxBytes} bytes`);
    const bytes = new Uint8Array(size);
    return bytes.subarray(0, handle.readInto(0, bytes));
  } finally {
    handle.close();
  }
}
