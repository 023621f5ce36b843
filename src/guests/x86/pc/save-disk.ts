import { printable } from '../../../asm/excerpt.js';
import { HotblockError, RejectedError } from '../../../machine/errors.js';
import { SystemError, type FileSystem } from '../../../os/files/file-system.js';
import { directoryName } from '../../../os/files/path.js';
import { statIfAny } from '../../../os/files/trees.js';

function describeFailure(path: string, error: SystemError): string {
  return `cannot write the disk to ${printable(path)}: ${error.message}`;
}

/** Before the run, so that a misspelt path does not cost its work. */
export function checkDestination(files: FileSystem, path: string): void {
  try {
    if (files.stat(directoryName(path)).kind !== 'directory') throw new SystemError('ENOTDIR');
    if (statIfAny(files, path)?.kind === 'directory') throw new SystemError('EISDIR');
  } catch (error) {
    throw error instanceof SystemError ? new RejectedError('bad-option', describeFailure(path, error)) : error;
  }
}

/** Through a file beside it, since `path` may be the user's only copy of the image. */
export function replaceFile(files: FileSystem, path: string, bytes: Uint8Array): void {
  let temporary: string | undefined;
  try {
    const old = statIfAny(files, path);
    const target = old ? files.realPath(path) : path;
    let number = 0;
    while (statIfAny(files, `${target}.${number}.tmp`)) number++;
    const flags = { write: true, create: true, exclusive: true, permissions: old?.permissions };
    const handle = files.open(`${target}.${number}.tmp`, flags);
    temporary = `${target}.${number}.tmp`;
    try {
      handle.write(0, bytes);
    } finally {
      handle.close();
    }
    files.rename(temporary, target);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    if (temporary) files.unlink(temporary);
    throw new HotblockError('cannot-save-disk', describeFailure(path, error));
  }
}
