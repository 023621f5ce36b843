import { SystemError, type ErrorCode } from '../../../../os/system-error.js';
import type { Call, Service } from '../bios/call.js';

export enum DosError {
  BadFunction = 1,
  FileNotFound,
  PathNotFound,
  TooManyFiles,
  AccessDenied,
  BadHandle,
  OutOfMemory = 8,
  BadBlock,
  BadAccessMode = 0x0c,
  NoMoreFiles = 0x12,
  BadSeek = 0x19,
  FileExists = 0x50,
}

const OF_SYSTEM: Partial<Record<ErrorCode, DosError>> = {
  ENOENT: DosError.FileNotFound,
  ENOTDIR: DosError.PathNotFound,
  ENAMETOOLONG: DosError.PathNotFound,
  EMFILE: DosError.TooManyFiles,
  EBADF: DosError.BadHandle,
  EEXIST: DosError.FileExists,
};

/** Makes a function that says how it went: by the carry flag, and with the cause of a failure in AX. */
export type Fallible = (serve: (call: Call) => DosError | void) => Service;

export function fallible(onError: (error: DosError) => void): Fallible {
  return (serve) => (call) => {
    let error: DosError | void;
    try {
      error = serve(call);
    } catch (thrown) {
      if (!(thrown instanceof SystemError)) throw thrown;
      error = OF_SYSTEM[thrown.code] ?? DosError.AccessDenied;
    }
    call.carry = Boolean(error);
    if (!error) return;
    call.ax = error;
    onError(error);
  };
}
