import { type BigIntStats, statfsSync } from 'node:fs';
import { join, sep } from 'node:path';
import { RejectedError } from '../../machine/errors.js';
import type { FileSystem } from '../files/file-system.js';
import { LayeredFileSystem } from '../files/layered-file-system.js';
import { SystemError } from '../system-error.js';
import { type Confinement, Grants, type HostPlace, isWithin, walk } from './grants.js';
import { onHost } from './host-errors.js';
import { HostFileSystem } from './host-file-system.js';

/** Both the host's own and a sysroot's, which may be the host's mounted again. */
const HIDDEN = ['proc', 'sys', 'dev'];

/** The types of procfs and sysfs, which are hidden wherever they are mounted. */
const KERNEL_FILE_SYSTEMS = [0x9fa0, 0x6265_6572];

/** A host directory as a guest's root. It is never written, and no link or `..` leads out of it. */
class Sysroot implements Confinement {
  readonly isReadOnly = true;
  private readonly hidden: string[];
  private readonly checkedDevices = new Set<bigint>();

  constructor(readonly top: string) {
    this.hidden = HIDDEN.flatMap((name) => [join(top, name), sep + name]);
  }

  locate(absolutePath: string, followLast: boolean): HostPlace {
    const place = walk(absolutePath, followLast, this.checkPath, this.top, this.checkMount);
    this.checkPath(place.path);
    return place;
  }

  guestPath(hostPath: string): string {
    if (!isWithin(hostPath, this.top)) return hostPath;
    return `/${hostPath.slice(this.top.length).split(sep).filter(Boolean).join('/')}`;
  }

  isAnchored(): boolean {
    return false;
  }

  checkWritable(): void {
    throw new SystemError('EROFS');
  }

  private readonly checkPath = (path: string): void => {
    if (this.hidden.some((directory) => isWithin(path, directory))) throw new SystemError('ENOENT');
  };

  readonly checkMount = (path: string, { dev }: BigIntStats): void => {
    if (this.checkedDevices.has(dev)) return;
    if (KERNEL_FILE_SYSTEMS.includes(onHost(() => statfsSync(path)).type)) throw new SystemError('ENOENT');
    this.checkedDevices.add(dev);
  };
}

/** Shows `directory` at the root, behind the guest's own files. Throws RejectedError. */
export function openSysroot(
  directory: string,
  own: FileSystem,
): { files: FileSystem; guestPath(path: string): string } {
  const root = new Sysroot(new Grants([]).approach(directory));
  try {
    root.checkMount(root.top, root.locate('/', true).stats!);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    throw new RejectedError('bad-directory', `cannot use ${directory} as a sysroot: it holds the host's own state`);
  }
  // With all of the host granted, as when that is the current folder, the host's libraries would hide the sysroot's.
  const comesFirst = root.top !== sep && own instanceof HostFileSystem && own.hasWholeHost;
  const files = new LayeredFileSystem(own, new HostFileSystem(root, '/'), comesFirst);
  return { files, guestPath: (path) => root.guestPath(path) };
}
