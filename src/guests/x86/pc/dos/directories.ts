// DOS's functions that take a path, but open nothing.

import { encodeText } from '../../../../os/bytes.js';
import { SystemError, type FileStatus, type FileSystem } from '../../../../os/files/file-system.js';
import { baseName, decodePath } from '../../../../os/files/path.js';
import { statIfAny } from '../../../../os/files/trees.js';
import { pack, type Call, type Services } from '../bios/call.js';
import { DosError, type Fallible } from './errors.js';
import { COMMAND_TAIL, PSP_SEGMENT } from './loader.js';
import type { DosPaths } from './paths.js';

export const DRIVE_C = 2;
const ATTRIBUTE = { readOnly: 1, directory: 0x10, archive: 0x20 };
const MAX_DIRECTORY_BYTES = 63;
/** Where the part of a search's result that is not DOS's own begins. */
const RESULT_OFFSET = 0x15;
const FIRST_YEAR = 1980;

export function pathAt(call: Call, segment = call.ds, offset = call.dx): string {
  const bytes = call.readUntil(segment, offset, 0);
  if (!bytes) throw new SystemError('ENAMETOOLONG');
  return decodePath(bytes);
}

export function packedTime({ modifiedMs }: FileStatus): [time: number, date: number] {
  const at = new Date(Math.max(modifiedMs, Date.UTC(FIRST_YEAR)));
  return [
    (at.getUTCHours() << 11) | (at.getUTCMinutes() << 5) | (at.getUTCSeconds() >> 1),
    ((at.getUTCFullYear() - FIRST_YEAR) << 9) | ((at.getUTCMonth() + 1) << 5) | at.getUTCDate(),
  ];
}

function attributesOf({ kind, permissions, isReadOnly }: FileStatus): number {
  if (kind === 'directory') return ATTRIBUTE.directory;
  return ATTRIBUTE.archive | (isReadOnly || !(permissions & 0o200) ? ATTRIBUTE.readOnly : 0);
}

export class DosDirectories {
  /** The disk transfer area, and the paths that the last search has not yet given. */
  state = { area: { segment: PSP_SEGMENT, offset: COMMAND_TAIL }, found: [] as string[] };

  constructor(
    private readonly files: FileSystem,
    private readonly paths: DosPaths,
  ) {}

  services(fallible: Fallible): Services {
    const { files, paths } = this;
    const named = (call: Call): string => paths.resolve(pathAt(call));
    return {
      0x0e: (call) => (call.al = DRIVE_C + 1),
      0x19: (call) => (call.al = DRIVE_C),
      0x1a: (call) => (this.state.area = { segment: call.ds, offset: call.dx }),
      0x2f: (call) => ({ segment: call.es, offset: call.bx } = this.state.area),
      0x39: fallible((call) =>
        statIfAny(files, named(call)) ? DosError.AccessDenied : files.makeDirectory(named(call)),
      ),
      0x3a: fallible((call) => files.removeDirectory(named(call))),
      0x3b: fallible((call) => {
        if (statIfAny(files, named(call))?.kind !== 'directory') return DosError.PathNotFound;
        paths.state.directory = paths.namesOf(pathAt(call));
      }),
      0x41: fallible((call) => files.unlink(named(call))),
      0x43: fallible((call) => {
        const path = named(call);
        const status = files.stat(path);
        const { permissions } = status;
        if (call.al === 0) call.cx = attributesOf(status);
        else files.setPermissions(path, call.cx & ATTRIBUTE.readOnly ? permissions & ~0o222 : permissions | 0o200);
      }),
      0x47: fallible((call) => {
        const path = encodeText(paths.state.directory.join('\\').toUpperCase());
        call.write(call.ds, call.si, [...path.subarray(0, MAX_DIRECTORY_BYTES), 0]);
      }),
      0x4e: fallible((call) => {
        const kinds = call.cx & ATTRIBUTE.directory ? ['file', 'directory'] : ['file'];
        const isWanted = (path: string): boolean => kinds.includes(statIfAny(files, path)?.kind ?? '');
        this.state.found = paths.matching(pathAt(call)).filter(isWanted);
        return this.giveNext(call);
      }),
      0x4f: fallible((call) => this.giveNext(call)),
      0x56: fallible((call) => {
        const target = paths.resolve(pathAt(call, call.es, call.di));
        return statIfAny(files, target) ? DosError.AccessDenied : files.rename(named(call), target);
      }),
    };
  }

  private giveNext(call: Call): DosError | void {
    const { found, area } = this.state;
    for (let path = found.shift(); path !== undefined; path = found.shift()) {
      const status = statIfAny(this.files, path);
      if (!status) continue;
      const [time, date] = packedTime(status);
      const fields = pack(
        [attributesOf(status), 1],
        [time, 2],
        [date, 2],
        [status.kind === 'file' ? status.size : 0, 4],
      );
      const name = encodeText(baseName(path).toUpperCase());
      return call.write(area.segment, area.offset + RESULT_OFFSET, [...fields, ...name, 0]);
    }
    return DosError.NoMoreFiles;
  }
}
