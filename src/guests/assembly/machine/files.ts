// The instructions on files and directories. All go through the file system that the program was granted.

import { Operation } from '../../../../assembly/guests/assembly/opcodes.js';
import { ARGUMENT_COUNT, Flag } from '../../../../assembly/guests/assembly/state.js';
import { printable, shorten } from '../../../asm/excerpt.js';
import { GuestFault } from '../../../machine/errors.js';
import {
  SystemError,
  type FileKind,
  type FileStatus,
  type FileSystem,
  type FileTimes,
} from '../../../os/files/file-system.js';
import { MAX_PATH_LENGTH, decodePath, directoryName, joinPath } from '../../../os/files/path.js';
import { copyFile, makeDirectories, removeTree, statIfAny } from '../../../os/files/trees.js';
import { unlessFailing } from '../../../os/system-error.js';
import type { Cpu } from './cpu.js';
import { OpenFile, type OpenFileState } from './open-file.js';
import type { Service, Services } from './services.js';

/** In seconds from 1970: the years 1 to 9999, which .NET's times cover. */
const EARLIEST_TIME = -62_135_596_800n;
const LATEST_TIME = 253_402_300_799n;
/** What .NET gives for a file that does not exist: the start of 1601. */
const MISSING_TIME = -11_644_473_600;

const MAX_SHOWN_PATH = 200;

export interface FilesState {
  open?: OpenFileState;
  listed: Record<'file' | 'directory', string[]>;
}

export class Files {
  private open?: OpenFile;
  /** What is left of the listing, last first. */
  private listed: Record<'file' | 'directory', string[]> = { file: [], directory: [] };

  constructor(
    private readonly cpu: Cpu,
    private readonly files: FileSystem,
  ) {}

  services(): Services {
    const { cpu, files } = this;
    const onPath = (verb: string, index: number, action: (path: string) => void) => () => {
      const path = this.path(index);
      attempt(verb, path, () => action(path));
    };
    const exists = (kind: FileKind) => () => cpu.answer(this.kindOf(this.pathBytes(1)) === kind);
    const isDirectory = (path: string): boolean => statIfAny(files, path)?.kind === 'directory';
    const getTime = (time: keyof FileTimes): Service =>
      onPath('read the times of', 1, (path) => {
        const status = statIfAny(files, path);
        cpu.answer(status ? Math.floor(status[time] / 1000) : MISSING_TIME);
      });
    const setTime = (time: keyof FileTimes): Service =>
      onPath('set the times of', 0, (path) => files.setTimes(path, { [time]: this.timeArgument() }));

    return {
      [Operation.OFL]: onPath('open', 0, (path) => this.openFile(path)),
      [Operation.CFL]: () => this.withOpenFile('close', () => this.close()),
      [Operation.RFC]: () => this.withOpenFile('read', (file) => this.readByte(file)),
      [Operation.DFL]: onPath('delete', 0, (path) => this.deleteFile(path)),
      [Operation.FEX]: exists('file'),
      [Operation.FSZ]: onPath('measure', 1, (path) => cpu.answer(this.regularFile(path).size)),
      [Operation.FSYS_CWD]: onPath('change to', 0, (path) => files.changeDirectory(path)),
      [Operation.FSYS_GWD]: () => cpu.writeString(cpu.argument(0), files.workingDirectory),
      [Operation.FSYS_CDR]: onPath('create', 0, (path) => makeDirectories(files, path)),
      [Operation.FSYS_DDR]: onPath('delete', 0, (path) => isDirectory(path) && removeTree(files, path)),
      [Operation.FSYS_DDE]: onPath('delete', 0, (path) => isDirectory(path) && files.removeDirectory(path)),
      [Operation.FSYS_DEX]: exists('directory'),
      [Operation.FSYS_CPY]: () => this.transfer('copy', (from, to) => copyFile(files, from, to)),
      [Operation.FSYS_MOV]: () => this.transfer('move', (from, to) => files.rename(from, to)),
      [Operation.FSYS_BDL]: () => this.beginListing(cpu.word(ARGUMENT_COUNT) === 0 ? '.' : this.path(0)),
      [Operation.FSYS_GNF]: () => this.nextName('file'),
      [Operation.FSYS_GND]: () => this.nextName('directory'),
      [Operation.FSYS_GCT]: getTime('createdMs'),
      [Operation.FSYS_GMT]: getTime('modifiedMs'),
      [Operation.FSYS_GAT]: getTime('accessedMs'),
      [Operation.FSYS_SCT]: setTime('createdMs'),
      [Operation.FSYS_SMT]: setTime('modifiedMs'),
      [Operation.FSYS_SAT]: setTime('accessedMs'),
    };
  }

  write(bytes: Uint8Array): void {
    this.withOpenFile('write', (file) => file.write(bytes));
  }

  flush(): void {
    if (this.open) this.withOpenFile('write', (file) => file.flush());
  }

  save(): FilesState {
    const { file, directory } = this.listed;
    return { open: this.open?.save(this.files), listed: { file: [...file], directory: [...directory] } };
  }

  restore({ open, listed }: FilesState): void {
    this.close();
    this.listed = { file: [...listed.file], directory: [...listed.directory] };
    this.open = open && OpenFile.reopen(this.files, open);
  }

  close(): void {
    const file = this.open;
    this.open = undefined;
    file?.close();
  }

  private withOpenFile(verb: string, action: (file: OpenFile) => void): void {
    const file = this.open;
    if (!file) throw new GuestFault('no-open-file', `there is no open file to ${verb}; OFL opens one`);
    attempt(verb, file.path, () => action(file));
  }

  private pathBytes(index: number): Uint8Array {
    // Even as four bytes a character, this is too long for a path.
    return this.cpu.readString(this.cpu.argument(index)).subarray(0, 4 * MAX_PATH_LENGTH);
  }

  private path(index: number): string {
    const bytes = this.pathBytes(index);
    return attempt('use', new TextDecoder().decode(bytes), () => decodePath(bytes));
  }

  /** Undefined for what does not exist, or is out of the program's reach. */
  private kindOf(path: string | Uint8Array): FileKind | undefined {
    return unlessFailing(() => this.files.stat(typeof path === 'string' ? path : decodePath(path)).kind);
  }

  private regularFile(path: string): FileStatus {
    const status = this.files.stat(path);
    if (status.kind === 'directory') throw new SystemError('EISDIR');
    return status;
  }

  private openFile(path: string): void {
    if (this.open) throw new SystemError('EMFILE', `${showPath(this.open.path)} is still open; CFL closes it`);
    this.open = new OpenFile(this.files, path);
    this.cpu.setFlag(Flag.FileEnd, this.open.isAtEnd);
  }

  private readByte(file: OpenFile): void {
    this.cpu.answer(file.readByte());
    if (file.isAtEnd) this.cpu.setFlag(Flag.FileEnd, true);
  }

  private deleteFile(path: string): void {
    try {
      this.files.unlink(path);
    } catch (error) {
      const isMissing = error instanceof SystemError && error.code === 'ENOENT' && path !== '';
      if (!isMissing || !statIfAny(this.files, directoryName(path))) throw error;
    }
  }

  private transfer(verb: string, action: (from: string, to: string) => void): void {
    const [to, from] = [this.path(0), this.path(1)];
    attempt(verb, from, () => this.regularFile(from));
    attempt(`${verb} ${showPath(from)} to`, to, () => {
      if (statIfAny(this.files, to)) throw new SystemError('EEXIST');
      action(from, to);
    });
  }

  private beginListing(path: string): void {
    const names = attempt('list', path, () => this.files.list(path))
      .sort(byCodePoints)
      .reverse();
    this.listed = { file: [], directory: [] };
    for (const name of names)
      this.listed[this.kindOf(joinPath(path, name)) === 'directory' ? 'directory' : 'file'].push(name);
  }

  private nextName(kind: 'file' | 'directory'): void {
    this.cpu.writeString(this.cpu.argument(0), this.listed[kind].at(-1) ?? '');
    this.cpu.setFlag(Flag.Zero, this.listed[kind].pop() === undefined);
  }

  private timeArgument(): number {
    const seconds = BigInt.asIntN(64, this.cpu.argument(1));
    if (seconds >= EARLIEST_TIME && seconds <= LATEST_TIME) return Number(seconds) * 1000;
    throw new SystemError('EINVAL', `${seconds} seconds from 1970 is outside the years 1 to 9999`);
  }
}

function showPath(path: string): string {
  return `'${printable(shorten(path, MAX_SHOWN_PATH))}'`;
}

function attempt<Result>(verb: string, path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    throw new GuestFault('file-error', `cannot ${verb} ${showPath(path)}: ${error.message}`);
  }
}

/** The order of the names' UTF-8 bytes, which is not that of their UTF-16 units. */
function byCodePoints(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}
