import { RejectedError } from '../../machine/errors.js';
import { encodeText } from '../bytes.js';
import {
  type DirectoryEntry,
  type FileHandle,
  type FileStatus,
  type FileSystem,
  type FileTimes,
  NO_TIMES,
  type OpenFlags,
  PERMISSION_BITS,
  type SavedFile,
  SystemError,
} from './file-system.js';
import { MemoryFile, Quota } from './memory-file.js';
import { MAX_NAME_LENGTH, MAX_PATH_LENGTH, checkPath, endsInDots, joinPath, splitPath } from './path.js';

const DEFAULT_MAX_BYTES = 64 << 20;

/** Files and directories together. It also bounds the time of a listing, and of renaming a directory. */
const MAX_ENTRIES = 10_000;

const DIRECTORY_SIZE = 4096;

class Directory {
  readonly entries = new Map<string, Node>();
  times = NO_TIMES;

  constructor(
    private readonly inode: number,
    public permissions: number,
  ) {}

  stat(): FileStatus {
    return { kind: 'directory', size: DIRECTORY_SIZE, permissions: this.permissions, inode: this.inode, ...this.times };
  }
}

type Node = Directory | MemoryFile;

/** Where a path leads. The root is its own parent. */
interface Place {
  parent: Directory;
  name: string;
  realPath: string;
  node?: Node;
}

/** A private tree of files, without links. Times are 0 until they are set, and permissions are not enforced. */
export class MemoryFileSystem implements FileSystem {
  workingDirectory = '/';
  private root = new Directory(1, 0o755);
  private nextInode = 2;
  private space: Quota;
  private names = new Quota(MAX_ENTRIES, 'files and directories');

  /** `a/b` implies the directory `a`. Throws RejectedError if the files form no tree, or exceed a limit. */
  constructor(
    files: Record<string, string | Uint8Array> = {},
    private readonly maxBytes = DEFAULT_MAX_BYTES,
  ) {
    this.space = new Quota(maxBytes, 'bytes');
    for (const [path, content] of Object.entries(files)) {
      try {
        this.install(path, typeof content === 'string' ? encodeText(content) : content);
      } catch (error) {
        if (!(error instanceof SystemError)) throw error;
        throw new RejectedError('bad-files', `cannot create the file ${JSON.stringify(path)}: ${error.message}`);
      }
    }
  }

  /** A copy of every file, by its path from the root, without the leading slash. */
  contents(): Record<string, Uint8Array> {
    const files: [string, Uint8Array][] = [];
    for (const [path, node] of descendants(this.root)) {
      if (node instanceof MemoryFile) files.push([path.slice(1), node.read(0, Infinity).slice()]);
    }
    // Unlike assignment, this makes `__proto__` an ordinary key.
    return Object.fromEntries(files);
  }

  save(): SavedFile[] {
    return [['/', this.root] as const, ...descendants(this.root)].map(([path, node]) => {
      const { inode, permissions } = node.stat();
      return { path, inode, permissions, ...node.times, bytes: node instanceof MemoryFile ? node.share() : undefined };
    });
  }

  restore(files: readonly SavedFile[]): void {
    this.workingDirectory = '/';
    this.space = new Quota(this.maxBytes, 'bytes');
    this.names = new Quota(MAX_ENTRIES, 'files and directories');
    this.nextInode = 2;
    for (const { path, inode, permissions, bytes, createdMs, modifiedMs, accessedMs } of files) {
      const node = bytes ? new MemoryFile(inode, permissions, this.space) : new Directory(inode, permissions);
      node.times = { createdMs, modifiedMs, accessedMs };
      if (node instanceof MemoryFile) node.adopt(bytes!);
      if (path === '/') this.root = asDirectory(node);
      else this.attach(this.locate(path), node);
      this.nextInode = Math.max(this.nextInode, inode + 1);
    }
  }

  changeDirectory(path: string): void {
    this.directoryAt(path);
    this.workingDirectory = this.realPath(path);
  }

  realPath(path: string): string {
    return this.find(path).realPath;
  }

  open(path: string, flags: OpenFlags): FileHandle {
    const place = this.locate(path);
    if (place.node && flags.create && flags.exclusive) throw new SystemError('EEXIST');
    if (!place.node && !flags.create) throw new SystemError('ENOENT');
    if (place.node instanceof Directory || path.endsWith('/')) throw new SystemError('EISDIR');

    const permissions = (flags.permissions ?? 0o644) & PERMISSION_BITS;
    const file = place.node ?? this.attach(place, new MemoryFile(this.nextInode++, permissions, this.space));
    if (flags.truncate) file.truncate(0);
    return file.open();
  }

  stat(path: string): FileStatus {
    return this.find(path).node.stat();
  }

  linkStat(path: string): FileStatus {
    return this.stat(path);
  }

  readLink(path: string): string {
    this.find(path);
    throw new SystemError('EINVAL');
  }

  list(path: string): string[] {
    return [...this.directoryAt(path).entries.keys()].sort();
  }

  entries(path: string): DirectoryEntry[] {
    const { entries } = this.directoryAt(path);
    return [...entries.keys()].sort().map((name) => ({ name, ...entries.get(name)!.stat() }));
  }

  setPermissions(path: string, permissions: number): void {
    this.find(path).node.permissions = permissions & PERMISSION_BITS;
  }

  setTimes(path: string, times: Partial<FileTimes>): void {
    const { node } = this.find(path);
    node.times = { ...node.times, ...times };
  }

  makeDirectory(path: string, permissions = 0o755): void {
    const place = this.locate(path);
    if (place.node) throw new SystemError('EEXIST');
    this.attach(place, new Directory(this.nextInode++, permissions & PERMISSION_BITS));
  }

  removeDirectory(path: string): void {
    const directory = this.directoryAt(path);
    if (endsInDots(path)) throw new SystemError('EINVAL');
    if (directory === this.root) throw new SystemError('EBUSY');
    if (directory.entries.size > 0) throw new SystemError('ENOTEMPTY');
    this.detach(this.find(path));
  }

  unlink(path: string): void {
    const place = this.find(path);
    if (place.node instanceof Directory) throw new SystemError('EISDIR');
    this.detach(place);
  }

  rename(from: string, to: string): void {
    const source = this.find(from);
    const target = this.locate(to);
    if (endsInDots(from) || endsInDots(to) || source.node === this.root) throw new SystemError('EBUSY');
    if (source.node === target.node) return;

    if (source.node instanceof Directory) checkDirectoryMove(source.node, source.realPath, target);
    else if (target.node instanceof Directory) throw new SystemError('EISDIR');
    else if (to.endsWith('/')) throw new SystemError('ENOTDIR');

    if (target.node) this.detach(target);
    source.parent.entries.delete(source.name);
    target.parent.entries.set(target.name, source.node);
    if (`${this.workingDirectory}/`.startsWith(`${source.realPath}/`)) {
      this.workingDirectory = target.realPath + this.workingDirectory.slice(source.realPath.length);
    }
  }

  private install(path: string, bytes: Uint8Array): void {
    checkPath(path);
    for (let slash = path.indexOf('/', 1); slash >= 0; slash = path.indexOf('/', slash + 1)) {
      const directory = path.slice(0, slash);
      if (!this.locate(directory).node) this.makeDirectory(directory);
    }
    const file = this.open(path, { create: true, exclusive: true });
    file.write(0, bytes);
    file.close();
  }

  private attach<T extends Node>({ parent, name }: Place, node: T): T {
    this.names.take(1);
    parent.entries.set(name, node);
    return node;
  }

  private detach({ parent, name, node }: Place): void {
    parent.entries.delete(name);
    this.names.giveBack(1);
    if (node instanceof MemoryFile) node.close();
  }

  private directoryAt(path: string): Directory {
    return asDirectory(this.locate(path).node);
  }

  private find(path: string): Required<Place> {
    const { node, ...place } = this.locate(path);
    if (!node) throw new SystemError('ENOENT');
    return { ...place, node };
  }

  /** Only the last name of the path may be missing. */
  private locate(path: string): Place {
    checkPath(path);
    const trail: Place[] = [];
    const start: Place = { parent: this.root, name: '', realPath: '/', node: this.root };
    let place = start;
    for (const name of splitPath(joinPath(this.workingDirectory, path))) {
      const parent = asDirectory(place.node);
      if (name === '..') {
        place = trail.pop() ?? start;
      } else if (name !== '.') {
        if (name.length > MAX_NAME_LENGTH) throw new SystemError('ENAMETOOLONG');
        trail.push(place);
        const realPath = place === start ? `/${name}` : `${place.realPath}/${name}`;
        place = { parent, name, realPath, node: parent.entries.get(name) };
      }
    }
    if (place.realPath.length >= MAX_PATH_LENGTH) throw new SystemError('ENAMETOOLONG');
    if (place.node && path.endsWith('/')) asDirectory(place.node);
    return place;
  }
}

function asDirectory(node: Node | undefined): Directory {
  if (node instanceof Directory) return node;
  throw new SystemError(node ? 'ENOTDIR' : 'ENOENT');
}

function checkDirectoryMove(directory: Directory, from: string, target: Place): void {
  if (target.realPath.startsWith(`${from}/`)) throw new SystemError('EINVAL');
  if (target.node && asDirectory(target.node).entries.size > 0) throw new SystemError('ENOTEMPTY');
  // Otherwise repeated moves could build paths of any length.
  for (const [path] of descendants(directory)) {
    if (target.realPath.length + path.length >= MAX_PATH_LENGTH) throw new SystemError('ENAMETOOLONG');
  }
}

/** All that is below `top`, with paths from there that start with a slash. */
function descendants(top: Directory): [string, Node][] {
  const found: [string, Node][] = [['', top]];
  for (const [path, node] of found) {
    if (node instanceof MemoryFile) continue;
    for (const [name, child] of node.entries) found.push([`${path}/${name}`, child]);
  }
  return found.slice(1);
}
