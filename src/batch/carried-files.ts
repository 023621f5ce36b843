// Copies of the host's files, which travel with a job to another machine.

import { isAbsolute, join } from 'node:path';
import type { HostFiles } from '../build-program.js';
import { SystemError, type ErrorCode } from '../os/system-error.js';

/** A file's bytes in Base64, or why it could not be read. */
type Reading = string | { code: ErrorCode; message: string };

/** All that was read to build one program, by path. */
export interface CarriedFiles {
  workingDirectory: string;
  programs: [string, Reading][];
  included: [string, Reading][];
}

/** The paths of a job's `file`. */
export function pathsOf(file: string | string[], directory: string): string[] {
  return [file].flat().map((path) => (isAbsolute(path) ? path : join(directory, path)));
}

/** Reads through `host`, and notes in `carried` all that it reads. */
export function recordingHost(host: HostFiles): { host: HostFiles; carried: CarriedFiles } {
  const carried: CarriedFiles = { workingDirectory: host.workingDirectory(), programs: [], included: [] };
  const record = (readings: [string, Reading][], path: string, read: () => Uint8Array): Uint8Array => {
    const isNew = !readings.some(([known]) => known === path);
    try {
      const bytes = read();
      if (isNew) readings.push([path, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64')]);
      return bytes;
    } catch (error) {
      if (isNew && error instanceof SystemError) readings.push([path, { code: error.code, message: error.message }]);
      throw error;
    }
  };
  return {
    carried,
    host: {
      workingDirectory: () => carried.workingDirectory,
      readProgram: (path) => record(carried.programs, path, () => host.readProgram(path)),
      readIncluded: (path, folders) => record(carried.included, path, () => host.readIncluded(path, folders)),
    },
  };
}

/** A host that has these files, and never looks at a disk. */
export function carriedHost(carried: CarriedFiles = { workingDirectory: '/', programs: [], included: [] }): HostFiles {
  const reader = (readings: [string, Reading][]): ((path: string) => Uint8Array) => {
    const files = new Map<string, Reading | Uint8Array>(readings);
    return (path) => {
      let file = files.get(path) ?? { code: 'EACCES', message: 'it was not sent with the job' };
      if (typeof file === 'string') files.set(path, (file = new Uint8Array(Buffer.from(file, 'base64'))));
      if (file instanceof Uint8Array) return file;
      throw new SystemError(file.code, file.message);
    };
  };
  return {
    workingDirectory: () => carried.workingDirectory,
    readProgram: reader(carried.programs),
    readIncluded: reader(carried.included),
  };
}
