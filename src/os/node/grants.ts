import { type BigIntStats, lstatSync, readlinkSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { attempt } from '../../jit/node/attempt.js';
import { defaultCacheDirectory } from '../../jit/node/cache-folder.js';
import { RejectedError } from '../../machine/errors.js';
import { OutOfBounds, SystemError } from '../system-error.js';
import { onHost } from './host-errors.js';

/** As in Linux. */
const MAX_LINKS = 40;

const SEPARATORS = sep === '/' ? '/' : /[\\/]/;

/** Holds the memory of the host process, so not even a grant of `/` opens it. */
const PROCESS_FILES = '/proc';

/** Where a path leads: a host path with no link before its last name, and what is there, if anything. */
export interface HostPlace {
  path: string;
  stats?: BigIntStats;
}

/** The part of the host that a file system shows. */
export interface Confinement {
  readonly isReadOnly: boolean;
  /** Throws SystemError for a path that leads out. */
  locate(absolutePath: string, followLast: boolean): HostPlace;
  /** The guest's path for a host path that `locate` gave. */
  guestPath(hostPath: string): string;
  /** Whether removing or moving `path` would take with it a directory that must stay. */
  isAnchored(path: string): boolean;
  /** Throws SystemError if the guest may not change or make what is at a host path. */
  checkWritable(path: string): void;
}

/**
 * Decides where a guest's path leads. It follows links itself, one name at a time and afresh for every call, so
 * the host never follows one on the guest's behalf, and never looks at anything that the guest may not know of.
 */
export class Grants implements Confinement {
  readonly isReadOnly = false;
  private readonly roots: string[];
  /** The directories and links that lie on the way to a grant: a path may pass through them, but not end there. */
  private readonly approaches = new Set<string>();
  private cacheSteps?: string[];

  constructor(directories: readonly string[]) {
    this.roots = directories.map((directory) => this.approach(directory));
  }

  get hasWholeHost(): boolean {
    return this.roots.includes(sep);
  }

  /** Lets paths pass through `directory`, and returns its real path. */
  approach(directory: string): string {
    try {
      const { path, stats } = walk(resolve(directory) + sep, true, (step) => this.approaches.add(step));
      if (!stats) throw new SystemError('ENOENT');
      return path;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      throw new RejectedError('bad-directory', `cannot use the directory ${directory}: ${error.message}`);
    }
  }

  locate(absolutePath: string, followLast: boolean): HostPlace {
    const place = walk(absolutePath, followLast, (step) => {
      if (!this.approaches.has(step)) this.check(step);
    });
    this.check(place.path);
    return place;
  }

  guestPath(hostPath: string): string {
    return hostPath;
  }

  isAnchored(path: string): boolean {
    return this.roots.some((root) => isWithin(root, path)) || this.wayToCache.includes(path);
  }

  /** The translation cache holds code that the host will run. */
  checkWritable(path: string): void {
    const cache = this.wayToCache.at(-1);
    if (cache !== undefined && isWithin(path, cache)) throw new SystemError('EACCES');
  }

  /** Each directory and link that leads to the cache's folder, and last that, or the first of them that is missing. */
  private get wayToCache(): string[] {
    if (!this.cacheSteps) {
      const steps: string[] = (this.cacheSteps = []);
      attempt(() => steps.push(walk(resolve(defaultCacheDirectory()), true, (step) => steps.push(step)).path));
    }
    return this.cacheSteps;
  }

  private check(path: string): void {
    if (isWithin(path, PROCESS_FILES) || !this.roots.some((root) => isWithin(path, root))) {
      throw new OutOfBounds();
    }
  }
}

export function isWithin(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory.endsWith(sep) ? directory : directory + sep);
}

/**
 * `visit` sees each path before the host does, and may throw. Only the last name may be missing. With a `top`, that
 * directory is the root, for links and for `..` too. `enter` sees each directory that is found.
 */
export function walk(
  absolutePath: string,
  followLast: boolean,
  visit: (path: string) => void,
  top?: string,
  enter?: (path: string, stats: BigIntStats) => void,
): HostPlace {
  const pending: string[] = [];
  let path = '';
  const turnTo = (target: string): void => {
    const { root } = parse(target);
    if (isAbsolute(target)) path = top ?? root;
    pending.push(...target.slice(root.length).split(SEPARATORS).reverse());
  };

  turnTo(absolutePath);
  let links = 0;
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (name === '..' && path !== top) path = dirname(path);
    if (name === '' || name === '.' || name === '..') continue;

    const next = join(path, name);
    visit(next);
    const stats = statusOf(next);
    if (!stats) {
      if (pending.some((later) => later !== '')) throw new SystemError('ENOENT');
      return { path: next };
    }
    if (stats.isDirectory()) enter?.(next, stats);
    if (stats.isSymbolicLink() && (followLast || pending.length > 0)) {
      if (++links > MAX_LINKS) throw new SystemError('ELOOP');
      turnTo(onHost(() => readlinkSync(next)));
    } else if (pending.length === 0) {
      return { path: next, stats };
    } else if (stats.isDirectory()) {
      path = next;
    } else {
      throw new SystemError('ENOTDIR');
    }
  }
  return { path, stats: statusOf(path) };
}

function statusOf(path: string): BigIntStats | undefined {
  return onHost(() => lstatSync(path, { bigint: true, throwIfNoEntry: false }));
}
