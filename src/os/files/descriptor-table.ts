import { printable } from '../../asm/excerpt.js';
import { cannotSnapshot } from '../../machine/errors.js';
import type { Console } from '../console.js';
import { unlessFailing } from '../system-error.js';
import { type FileSystem, type OpenFlags, SystemError } from './file-system.js';
import { InputFile, type OpenFile, OutputFile, RegularFile } from './open-file.js';
import { joinPath } from './path.js';
import { statIfAny } from './trees.js';

/** Linux's usual RLIMIT_NOFILE. */
export const MAX_DESCRIPTORS = 1024;

/** Above those of files in memory and of devices. */
export const FIRST_OWN_INODE = 2 ** 30;

interface Descriptor {
  readonly file: OpenFile;
  /** Only remembered, since no guest can start a program. */
  closeOnExec: boolean;
}

interface SavedOpenFile {
  /** Which of the standard streams it is. Any other has a path, by which it is opened again, or is `special`. */
  stream?: number;
  path?: string;
  special?: object;
  position?: number;
  inode?: number;
  read: boolean;
  write: boolean;
  append: boolean;
  nonBlocking: boolean;
  descriptors: { fd: number; closeOnExec: boolean }[];
}

/** Saves and restores what is open on neither a standard stream nor a file of the file system. */
export interface SpecialFiles {
  /** Undefined for any other. */
  save(file: OpenFile): object | undefined;
  restore(saved: object, flags: OpenFlags): OpenFile;
}

export type DescriptorState = SavedOpenFile[];

/** A guest's open files, with 0, 1 and 2 on the console at first. Every method fails with a SystemError. */
export class DescriptorTable {
  /** What 0, 1 and 2 were at first. */
  readonly standardFiles: readonly OpenFile[];
  private readonly slots: (Descriptor | undefined)[] = [];
  nextInode = FIRST_OWN_INODE;

  constructor(
    console: Console,
    private readonly files: FileSystem,
  ) {
    this.standardFiles = [new InputFile(console.stdin), new OutputFile(console.stdout), new OutputFile(console.stderr)];
    for (const file of this.standardFiles) this.add(file);
  }

  /** For something that is in no file system. */
  newInode(): number {
    return this.nextInode++;
  }

  /** Opens a regular file on the lowest free descriptor. */
  open(path: string, flags: OpenFlags): number {
    // A full table must fail before the file is created or truncated.
    const free = this.lowestFree(0);
    const absolute = joinPath(this.files.workingDirectory, path);
    return this.add(new RegularFile(this.files.open(path, flags), flags, absolute), free);
  }

  /** Gives `file` the first free descriptor from `lowest` on. */
  add(file: OpenFile, lowest = 0): number {
    const fd = this.lowestFree(lowest);
    file.inode ||= this.newInode();
    this.slots[fd] = { file, closeOnExec: false };
    return fd;
  }

  descriptor(fd: number): Descriptor {
    const slot = this.slots[fd];
    if (!slot) throw new SystemError('EBADF');
    return slot;
  }

  get(fd: number): OpenFile {
    return this.descriptor(fd).file;
  }

  has(fd: number): boolean {
    return this.slots[fd] !== undefined;
  }

  /** A descriptor that is open on the file, or -1. */
  find(file: OpenFile): number {
    return this.slots.findIndex((slot) => slot?.file === file);
  }

  holds(file: OpenFile): boolean {
    return this.find(file) >= 0;
  }

  /** Up to `max` bytes, to be used at once; none at the end. May throw Blocked. */
  read(fd: number, max: number): Uint8Array {
    return this.get(fd).read(max);
  }

  /** Returns the number of bytes written. */
  write(fd: number, bytes: Uint8Array): number {
    return this.get(fd).write(bytes);
  }

  dup(fd: number, lowest = 0): number {
    return this.add(this.get(fd), lowest);
  }

  /** Makes `target` a duplicate of `fd`, closing what it was. */
  dupTo(fd: number, target: number): void {
    const file = this.get(fd);
    if (target < 0 || target >= MAX_DESCRIPTORS) throw new SystemError('EBADF');
    if (target === fd) return;
    if (this.has(target)) this.close(target);
    this.add(file, target);
  }

  close(fd: number): void {
    const file = this.get(fd);
    this.slots[fd] = undefined;
    if (!this.holds(file)) file.close();
  }

  /** Never fails: nobody is left to tell, and the other files must still be closed. */
  closeAll(): void {
    for (let fd = 0; fd < this.slots.length; fd++) if (this.has(fd)) unlessFailing(() => this.close(fd));
  }

  save(others?: SpecialFiles): DescriptorState {
    const saved = new Map<OpenFile, SavedOpenFile>();
    this.slots.forEach((slot, fd) => {
      if (!slot) return;
      if (!saved.has(slot.file)) saved.set(slot.file, this.describe(slot.file, fd, others));
      saved.get(slot.file)!.descriptors.push({ fd, closeOnExec: slot.closeOnExec });
    });
    return [...saved.values()];
  }

  restore(state: DescriptorState, others?: SpecialFiles): void {
    this.closeAll();
    this.nextInode = FIRST_OWN_INODE + this.standardFiles.length;
    for (const { stream, path, special, position, inode, read, write, append, nonBlocking, descriptors } of state) {
      const flags = { read, write };
      const named = path ? new RegularFile(this.files.open(path, flags), flags, path) : undefined;
      const file = named ?? (special ? others!.restore(special, flags) : this.standardFiles[stream!]);
      file.inode = inode ?? file.inode;
      if (file instanceof RegularFile) file.position = position!;
      file.append = append;
      file.nonBlocking = nonBlocking;
      for (const { fd, closeOnExec } of descriptors) this.descriptor(this.add(file, fd)).closeOnExec = closeOnExec;
    }
  }

  private describe(file: OpenFile, fd: number, others?: SpecialFiles): SavedOpenFile {
    const { canRead: read, canWrite: write, append, nonBlocking, inode } = file;
    const common = { inode, read, write, append, nonBlocking, descriptors: [] };
    if (this.standardFiles.includes(file)) return { stream: this.standardFiles.indexOf(file), ...common };
    const special = others?.save(file);
    if (special) return { special, position: file instanceof RegularFile ? file.position : undefined, ...common };
    if (!(file instanceof RegularFile) || file.path === undefined) {
      throw cannotSnapshot(`descriptor ${fd} is open on something that no snapshot holds, such as an epoll set`);
    }
    if (statIfAny(this.files, file.path)?.inode !== file.stat().inode) {
      throw cannotSnapshot(`descriptor ${fd} is open on a file that is no longer at ${printable(file.path)}`);
    }
    return { path: file.path, position: file.position, ...common };
  }

  private lowestFree(lowest: number): number {
    let fd = lowest;
    while (this.has(fd)) fd++;
    if (fd >= MAX_DESCRIPTORS) throw new SystemError('EMFILE');
    return fd;
  }
}
