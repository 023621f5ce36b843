import { NO_BYTES } from '../byte-queue.js';
import type { DirectoryEntry, FileStatus, FileSystem, OpenFlags } from '../files/file-system.js';
import { OpenFile, streamStatus } from '../files/open-file.js';
import type { RandomSource } from '../random.js';
import { SystemError } from '../system-error.js';

/** By their names in /dev. */
export const DEVICE_KINDS = ['null', 'zero', 'full', 'random', 'urandom'] as const;

export type DeviceKind = (typeof DEVICE_KINDS)[number];

/** After the terminal's. Programs compare inodes to tell whether their output is thrown away. */
const FIRST_DEVICE_INODE = 2;

export function deviceStatus(kind: DeviceKind): FileStatus {
  return streamStatus('device', FIRST_DEVICE_INODE + DEVICE_KINDS.indexOf(kind));
}

export class DeviceFile extends OpenFile {
  constructor(
    readonly kind: DeviceKind,
    flags: OpenFlags,
    private readonly random: RandomSource,
  ) {
    super(flags);
  }

  stat(): FileStatus {
    return deviceStatus(this.kind);
  }

  protected override take(max: number): Uint8Array {
    if (this.kind === 'null') return NO_BYTES;
    const bytes = new Uint8Array(max);
    if (this.kind === 'random' || this.kind === 'urandom') this.random.fill(bytes);
    return bytes;
  }

  protected override put(bytes: Uint8Array): number {
    if (this.kind === 'full') throw new SystemError('ENOSPC');
    return bytes.length;
  }
}

/** Known by its path, so it does not follow the directory through a rename. */
export class OpenDirectory extends OpenFile {
  /** The index of the next entry. */
  position = 0;
  listing?: DirectoryEntry[];

  constructor(
    private readonly files: FileSystem,
    readonly path: string,
  ) {
    super({ read: true });
  }

  /** Listed anew only at the start, so that removing entries while reading them skips none. */
  entries(): readonly DirectoryEntry[] {
    if (this.position > 0 && this.listing) return this.listing;
    // The parent may be out of bounds, so it is described as this directory.
    const { kind, inode } = this.stat();
    return (this.listing = [{ name: '.', kind, inode }, { name: '..', kind, inode }, ...this.files.entries(this.path)]);
  }

  stat(): FileStatus {
    return this.files.stat(this.path);
  }

  protected override take(): Uint8Array {
    throw new SystemError('EISDIR');
  }
}
