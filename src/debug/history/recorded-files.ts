// The host's files. A replay gets the answers that the guest first got, and changes nothing.
// Answers are found by their question and not by their turn, since a guest's buffers are written whenever it stops.

import type {
  DirectoryEntry,
  FileHandle,
  FileStatus,
  FileSystem,
  FileTimes,
  OpenFlags,
} from '../../os/files/file-system.js';
import { joinPath } from '../../os/files/path.js';
import { SystemError } from '../../os/system-error.js';
import { Tape, isAfter, momentOf, type Entry, type Head, type Mark, type Recorded } from './tape.js';

interface Answer extends Entry {
  question: string;
  value?: unknown;
  error?: SystemError;
}

/** One opening of a file, which outlasts the handles that a restore closes and opens again. */
interface Opening {
  readonly id: number;
  readonly path: string;
  readonly flags: OpenFlags;
  readonly status: FileStatus;
}

export class RecordedFiles implements FileSystem, Recorded {
  workingDirectory: string;
  private readonly tape = new Tape<Answer>();
  /** What the guest has open at present. */
  private openings = new Set<Opening>();
  /** Those of them that the restore in progress has yet to ask for. */
  private unclaimed: Opening[] = [];
  /** What it has open at the end of the history. */
  private readonly hostHandles = new Map<Opening, FileHandle>();
  private lastId = 0;

  constructor(
    private readonly files: FileSystem,
    private readonly head: Head,
  ) {
    this.workingDirectory = files.workingDirectory;
  }

  get bytes(): number {
    return this.tape.bytes;
  }

  mark(): Mark {
    const openings = [...this.openings];
    return this.tape.mark(() => {
      this.openings = new Set(openings);
      this.unclaimed = [...openings];
    });
  }

  dropFuture(): void {
    this.tape.dropFuture();
    for (const opening of this.hostHandles.keys()) if (!this.openings.has(opening)) this.release(opening);
  }

  dispose(): void {
    for (const opening of this.hostHandles.keys()) this.release(opening);
  }

  changeDirectory(path: string): void {
    const change = (): string => (this.host.changeDirectory(path), this.files.workingDirectory);
    this.workingDirectory = this.head.mode === 'snapshot' ? path : this.ask(`enter ${path}`, change);
  }

  open(path: string, flags: OpenFlags): FileHandle {
    const absolute = joinPath(this.workingDirectory, path);
    if (this.head.mode === 'snapshot') return this.handleOf(this.claim(absolute, flags));
    const opening = this.ask(`open ${path}`, (): Opening => {
      const isReplay = this.head.mode === 'replay';
      const handle = this.host.open(path, isReplay ? { read: true } : flags);
      const opened = { id: ++this.lastId, path: absolute, flags, status: handle.stat() };
      this.hostHandles.set(opened, handle);
      return opened;
    });
    this.openings.add(opening);
    return this.handleOf(opening);
  }

  stat(path: string): FileStatus {
    // A snapshot checks that an open file still has its name. Here it needs none.
    const opening = this.head.mode === 'snapshot' && [...this.openings].findLast((each) => each.path === path);
    return opening ? opening.status : this.ask(`stat ${path}`, () => this.host.stat(path));
  }

  realPath(path: string): string {
    return this.ask(`realPath ${path}`, () => this.host.realPath(path));
  }

  linkStat(path: string): FileStatus {
    return this.ask(`linkStat ${path}`, () => this.host.linkStat(path));
  }

  readLink(path: string): string {
    return this.ask(`readLink ${path}`, () => this.host.readLink(path));
  }

  list(path: string): string[] {
    return [...this.ask(`list ${path}`, () => this.host.list(path))];
  }

  entries(path: string): DirectoryEntry[] {
    return [...this.ask(`entries ${path}`, () => this.host.entries(path))];
  }

  setTimes(path: string, times: Partial<FileTimes>): void {
    this.change(`setTimes ${path}`, () => this.host.setTimes(path, times));
  }

  setPermissions(path: string, permissions: number): void {
    this.change(`setPermissions ${path}`, () => this.host.setPermissions(path, permissions));
  }

  makeDirectory(path: string, permissions?: number): void {
    this.change(`makeDirectory ${path}`, () => this.host.makeDirectory(path, permissions));
  }

  removeDirectory(path: string): void {
    this.change(`removeDirectory ${path}`, () => this.host.removeDirectory(path));
  }

  unlink(path: string): void {
    this.change(`unlink ${path}`, () => this.host.unlink(path));
  }

  rename(from: string, to: string): void {
    this.change(`rename ${from}`, () => this.host.rename(from, to));
  }

  private get host(): FileSystem {
    if (this.files.workingDirectory !== this.workingDirectory) this.files.changeDirectory(this.workingDirectory);
    return this.files;
  }

  private claim(path: string, { read = false, write = false }: OpenFlags): Opening {
    const index = this.unclaimed.findIndex(
      (each) => each.path === path && !each.flags.read === !read && !each.flags.write === !write,
    );
    if (index < 0) throw new SystemError('EACCES');
    return this.unclaimed.splice(index, 1)[0];
  }

  private handleOf(opening: Opening): FileHandle {
    const { id, path, flags, status } = opening;
    const host = (): FileHandle => {
      // It was closed in a future that has been dropped.
      if (!this.hostHandles.has(opening))
        this.hostHandles.set(opening, this.files.open(path, { read: flags.read, write: flags.write }));
      return this.hostHandles.get(opening)!;
    };
    const read = (position: number, max: number): Uint8Array =>
      this.ask(`read ${id} ${position} ${max}`, () => new Uint8Array(host().read(position, max)));
    return {
      read,
      readInto(position, target) {
        const bytes = read(position, target.length);
        target.set(bytes);
        return bytes.length;
      },
      stat: () => (this.head.mode === 'snapshot' ? status : this.ask(`fstat ${id}`, () => host().stat())),
      write: (position, bytes) => this.change(`write ${id} ${position}`, () => host().write(position, bytes)),
      truncate: (size) => this.change(`truncate ${id}`, () => host().truncate(size)),
      setTimes: (times) => this.change(`setTimes ${id}`, () => host().setTimes(times)),
      setPermissions: (bits) => this.change(`setPermissions ${id}`, () => host().setPermissions(bits)),
      close: () => {
        if (this.head.mode === 'snapshot') return;
        this.openings.delete(opening);
        this.change(`close ${id}`, () => this.release(opening));
      },
    };
  }

  private release(opening: Opening): void {
    const handle = this.hostHandles.get(opening);
    this.hostHandles.delete(opening);
    handle?.close();
  }

  /** What was never asked, the host answers as it is now. */
  private ask<Value>(question: string, answer: () => Value): Value {
    if (this.head.mode === 'live') return this.record(question, answer);
    const recorded = this.head.mode === 'replay' ? this.find(question) : undefined;
    return recorded ? (recorded.value as Value) : answer();
  }

  private change(question: string, make: () => void): void {
    const { mode } = this.head;
    if (mode === 'live') this.record(question, make);
    else if (mode === 'replay') this.find(question);
    else if (mode === 'outside') make();
  }

  private record<Value>(question: string, answer: () => Value): Value {
    const entry = { ...momentOf(this.head), question };
    try {
      const value = answer();
      // Of a change, only a failure is worth keeping.
      if (value !== undefined)
        this.tape.record({ ...entry, value, bytes: value instanceof Uint8Array ? value : undefined });
      return value;
    } catch (error) {
      if (error instanceof SystemError) this.tape.record({ ...entry, error });
      throw error;
    }
  }

  /** Among the answers of the present moment. Throws one that was an error. */
  private find(question: string): Answer | undefined {
    const { tape, head } = this;
    while (tape.peek() && isAfter(head, tape.peek()!)) tape.skip();
    for (let ahead = 0, entry; (entry = tape.peek(ahead)) && !isAfter(entry, head); ahead++) {
      if (entry.question !== question) continue;
      tape.skip(ahead + 1);
      if (entry.error) throw entry.error;
      return entry;
    }
    return undefined;
  }
}
