import { RejectedError } from '../../machine/errors.js';

export function openSysroot(): never {
  throw new RejectedError('bad-option', 'a browser has no folder to use as a sysroot: give the libraries as files');
}
