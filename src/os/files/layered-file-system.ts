import { OutOfBounds, unlessFailing } from '../system-error.js';
import {
  type DirectoryEntry,
  type FileHandle,
  type FileStatus,
  type FileSystem,
  type FileTimes,
  type OpenFlags,
  type SavedFile,
  SystemError,
} from './file-system.js';
import { checkPath, directoryName, joinPath } from './path.js';

/** A guest's own files, with a read-only tree that shows wherever they have nothing, or are out of bounds. */
export class LayeredFileSystem implements FileSystem {
  workingDirectory: string;
  private readonly forReading: [FileSystem, FileSystem];
  private readonly forWriting: [FileSystem, FileSystem];

  /** With `baseComesFirst`, the base also hides the guest's own files from reads. */
  constructor(own: FileSystem, base: FileSystem, baseComesFirst: boolean) {
    this.workingDirectory = own.workingDirectory;
    this.forWriting = [own, base];
    this.forReading = baseComesFirst ? [base, own] : [own, base];
  }

  save(): SavedFile[] | undefined {
    return this.forWriting[0].save?.();
  }

  restore(files: readonly SavedFile[]): void {
    this.forWriting[0].restore?.(files);
  }

  changeDirectory(path: string): void {
    if (this.stat(path).kind !== 'directory') throw new SystemError('ENOTDIR');
    this.workingDirectory = this.realPath(path);
  }

  realPath(path: string): string {
    return this.inFirst(this.forReading, path, (files, at) => files.realPath(at));
  }

  open(path: string, flags: OpenFlags): FileHandle {
    const layers = flags.write || flags.create || flags.truncate ? this.forWriting : this.forReading;
    return this.inFirst(layers, path, (files, at) => files.open(at, flags));
  }

  stat(path: string): FileStatus {
    return this.inFirst(this.forReading, path, (files, at) => files.stat(at));
  }

  linkStat(path: string): FileStatus {
    return this.inFirst(this.forReading, path, (files, at) => files.linkStat(at));
  }

  readLink(path: string): string {
    return this.inFirst(this.forReading, path, (files, at) => files.readLink(at));
  }

  list(path: string): string[] {
    return this.entries(path).map(({ name }) => name);
  }

  /** Those of both layers, unless they are the same directory. */
  entries(path: string): DirectoryEntry[] {
    const [front, back] = this.forReading;
    const at = this.absolute(path);
    const [first, second] = this.forReading.map((files) => unlessFailing(() => files.stat(at)));
    const isSame = first?.inode === second?.inode && first?.host?.dev === second?.host?.dev;
    if (first?.kind !== 'directory' || second?.kind !== 'directory' || isSame) {
      return this.inFirst(this.forReading, path, (files) => files.entries(at));
    }
    const byName = new Map([...back.entries(at), ...front.entries(at)].map((entry) => [entry.name, entry]));
    return [...byName.keys()].sort().map((name) => byName.get(name)!);
  }

  setTimes(path: string, times: Partial<FileTimes>): void {
    this.inFirst(this.forWriting, path, (files, at) => files.setTimes(at, times));
  }

  setPermissions(path: string, permissions: number): void {
    this.inFirst(this.forWriting, path, (files, at) => files.setPermissions(at, permissions));
  }

  makeDirectory(path: string, permissions?: number): void {
    this.inFirst(this.forWriting, path, (files, at) => files.makeDirectory(at, permissions));
  }

  removeDirectory(path: string): void {
    this.linkStat(path);
    this.inFirst(this.forWriting, path, (files, at) => files.removeDirectory(at));
  }

  unlink(path: string): void {
    this.inFirst(this.forWriting, path, (files, at) => files.unlink(at));
  }

  rename(from: string, to: string): void {
    this.linkStat(from);
    this.stat(directoryName(to));
    try {
      this.forWriting[0].rename(this.absolute(from), this.absolute(to));
    } catch (error) {
      // Both places exist, so one of them is in the base.
      throw isMissing(error) ? new SystemError('EROFS') : error;
    }
  }

  private absolute(path: string): string {
    checkPath(path);
    return joinPath(this.workingDirectory, path);
  }

  private inFirst<Result>(
    [front, back]: [FileSystem, FileSystem],
    path: string,
    use: (files: FileSystem, absolutePath: string) => Result,
  ): Result {
    const at = this.absolute(path);
    try {
      return use(front, at);
    } catch (error) {
      if (!isMissing(error)) throw error;
      return use(back, at);
    }
  }
}

function isMissing(error: unknown): boolean {
  return error instanceof OutOfBounds || (error instanceof SystemError && error.code === 'ENOENT');
}
