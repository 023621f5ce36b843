import { NO_BYTES } from '../byte-queue.js';
import type { FileStatus, FileSystem, OpenFlags } from '../files/file-system.js';
import { OpenFile, streamStatus } from '../files/open-file.js';
import type { RandomSource } from '../random.js';
import { SystemError } from '../system-error.js';

export type DeviceKind = 'null' | 'zero' | 'random';

/** These exist for every guest, whatever its file system holds. */
export const DEVICES: ReadonlyMap<string, DeviceKind> = new Map([
  ['/dev/null', 'null'],
  ['/dev/zero', 'zero'],
  ['/dev/random', 'random'],
  ['/dev/urandom', 'random'],
]);

/** Opening one of these duplicates the descriptor. */
export const STANDARD_STREAMS: readonly string[] = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

export class DeviceFile extends OpenFile {
  constructor(
    readonly kind: DeviceKind,
    flags: OpenFlags,
    private readonly random: RandomSource,
  ) {
    super(flags);
  }

  stat(): FileStatus {
    return streamStatus('device');
  }

  protected override take(max: number): Uint8Array {
    if (this.kind === 'null') return NO_BYTES;
    const bytes = new Uint8Array(max);
    if (this.kind === 'random') this.random.fill(bytes);
    return bytes;
  }

  protected override put(bytes: Uint8Array): number {
    return bytes.length;
  }
}

/** Known by its path, so it does not follow the directory through a rename. */
export class OpenDirectory extends OpenFile {
  /** The index of the next name. */
  position = 0;
  private listing?: string[];

  constructor(
    private readonly files: FileSystem,
    readonly path: string,
  ) {
    super({ read: true });
  }

  /** Listed anew only at the start, so that removing entries while reading them skips none. */
  names(): readonly string[] {
    if (this.position === 0 || !this.listing) this.listing = ['.', '..', ...this.files.list(this.path)];
    return this.listing;
  }

  stat(): FileStatus {
    return this.files.stat(this.path);
  }

  protected override take(): Uint8Array {
    throw new SystemError('EISDIR');
  }
}
