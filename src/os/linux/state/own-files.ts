// What a process can have open beyond the files of its file system: devices, folders, pipes, and files in memory.

import { ByteQueue } from '../../byte-queue.js';
import { FIRST_OWN_INODE, type SpecialFiles } from '../../files/descriptor-table.js';
import type { DirectoryEntry, FileTimes, OpenFlags } from '../../files/file-system.js';
import { MemoryFile } from '../../files/memory-file.js';
import { RegularFile, type OpenFile } from '../../files/open-file.js';
import { EventCounter, PipeEnd, SocketEnd, type Pipe } from '../channels.js';
import type { LinuxProcess } from '../process.js';
import { DeviceFile, OpenDirectory, type DeviceKind } from '../special-files.js';

/** Numbers are places in the lists of OwnFilesState. */
type SavedSpecial =
  | { kind: 'device'; name: DeviceKind }
  | { kind: 'directory'; path: string; position: number; listing?: DirectoryEntry[] }
  | { kind: 'pipe'; pipe: number }
  | { kind: 'socket'; reader: number; writer: number; isSending: boolean }
  | { kind: 'counter'; count: bigint; isSemaphore: boolean; changes: number }
  | { kind: 'memory'; file: number; path?: string };

export interface OwnFilesState {
  pipes: { bytes: Uint8Array; openEnds: number; changes: number }[];
  /** Only a temporary file that still has its name has a path. */
  files: { inode: number; permissions: number; times: FileTimes; bytes: Uint8Array; path?: string }[];
}

function placeIn<Item>(list: Item[], item: Item): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1;
}

/** Good for one save, or one restore. */
export class OwnFiles implements SpecialFiles {
  private pipes: Pipe[] = [];
  private files: MemoryFile[] = [];

  constructor(private readonly process: LinuxProcess) {}

  save(file: OpenFile): SavedSpecial | undefined {
    const { pipes, files } = this;
    if (file instanceof DeviceFile) return { kind: 'device', name: file.kind };
    if (file instanceof OpenDirectory)
      return { kind: 'directory', path: file.path, position: file.position, listing: file.listing };
    if (file instanceof PipeEnd) return { kind: 'pipe', pipe: placeIn(pipes, file.pipe) };
    if (file instanceof EventCounter)
      return { kind: 'counter', count: file.count, isSemaphore: file.isSemaphore, changes: file.changes };
    if (file instanceof SocketEnd) {
      const [reader, writer] = [file.reader, file.writer].map(({ pipe }) => placeIn(pipes, pipe));
      return { kind: 'socket', reader, writer, isSending: file.isSending };
    }
    const isOwn =
      file instanceof RegularFile && file.handle instanceof MemoryFile && file.stat().inode >= FIRST_OWN_INODE;
    return isOwn ? { kind: 'memory', file: placeIn(files, file.handle as MemoryFile), path: file.path } : undefined;
  }

  /** After the descriptors. */
  saveContents(): OwnFilesState {
    const paths = new Map([...this.process.temporaryFiles].map(([path, file]) => [file, path]));
    return {
      pipes: this.pipes.map(({ queue, openEnds, changes }) => ({ bytes: queue.peek(), openEnds, changes })),
      files: [...new Set([...this.files, ...paths.keys()])].map((file) => {
        const { inode, permissions } = file.stat();
        return { inode, permissions, times: file.times, bytes: file.share(), path: paths.get(file) };
      }),
    };
  }

  restoreContents(state: OwnFilesState = { pipes: [], files: [] }, restoreDescriptors: () => void): void {
    const { temporaryFiles, unnamedFileSpace } = this.process;
    for (const file of temporaryFiles.values()) file.close();
    temporaryFiles.clear();
    this.pipes = state.pipes.map(({ bytes, openEnds, changes }) => {
      const queue = new ByteQueue();
      queue.replace(bytes);
      return { queue, openEnds, changes };
    });
    const unnamed: MemoryFile[] = [];
    try {
      this.files = state.files.map(({ inode, permissions, times, bytes, path }) => {
        const file = new MemoryFile(inode, permissions, unnamedFileSpace);
        file.adopt(bytes);
        file.setTimes(times);
        if (path?.startsWith('/tmp/')) temporaryFiles.set(path, file);
        else unnamed.push(file);
        return file;
      });
      restoreDescriptors();
    } finally {
      // Their descriptors keep them now.
      for (const file of unnamed) file.close();
    }
  }

  restore(special: object, flags: OpenFlags): OpenFile {
    const { environment, abi } = this.process;
    const saved = special as SavedSpecial;
    switch (saved.kind) {
      case 'device':
        return new DeviceFile(saved.name, flags, environment.random);
      case 'directory':
        return Object.assign(new OpenDirectory(environment.files, saved.path), {
          position: saved.position,
          listing: saved.listing,
        });
      case 'pipe':
        return this.endOf(saved.pipe, !!flags.read);
      case 'socket':
        return Object.assign(new SocketEnd(this.endOf(saved.reader, true), this.endOf(saved.writer, false)), {
          isSending: saved.isSending,
        });
      case 'counter':
        return Object.assign(new EventCounter(BigInt(saved.count), saved.isSemaphore, !abi.bigEndian), {
          changes: saved.changes,
        });
      case 'memory':
        return new RegularFile(this.files[saved.file].open(), flags, saved.path);
    }
  }

  private endOf(pipe: number, reads: boolean): PipeEnd {
    if (!this.pipes[pipe]) throw new RangeError('no such pipe');
    return new PipeEnd(this.pipes[pipe], reads);
  }
}
