import { type OpenFile, RegularFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import type { LinuxProcess } from '../process.js';
import { DeviceFile, OpenDirectory } from '../special-files.js';
import type { CallFamily } from './call.js';
import { MAX_POSITION } from './transfer.js';

enum Whence {
  Start = 0,
  Current = 1,
  End = 2,
  Data = 3,
  Hole = 4,
}

export const SEEK_CALLS = {
  lseek: (p, a) => lseek(p, p.descriptors.get(a.int()), a.long(), a.int()),
  _llseek: (p, a) => llseek(p, p.descriptors.get(a.int()), a.int() * 2 ** 32 + a.word(), a.word(), a.int()),
} satisfies CallFamily;

function lseek({ abi }: LinuxProcess, file: OpenFile, offset: number, whence: number): number {
  const position = seek(file, offset, whence);
  if (position >= 2 ** (8 * abi.wordSize - 1)) throw new SystemError('EOVERFLOW');
  return position;
}

function llseek({ user }: LinuxProcess, file: OpenFile, offset: number, result: number, whence: number): number {
  user.writeIntegers(result, [seek(file, offset, whence)], 8);
  return 0;
}

function seek(file: OpenFile, offset: number, whence: number): number {
  if (file instanceof DeviceFile) return 0;
  if (!(file instanceof RegularFile || file instanceof OpenDirectory)) throw new SystemError('ESPIPE');
  if (!(whence in Whence)) throw new SystemError('EINVAL');

  const size = whence >= Whence.End ? file.stat().size : 0;
  // No file is said to have holes.
  if (whence >= Whence.Data && (offset < 0 || offset >= size)) throw new SystemError('ENXIO');
  const position = [offset, file.position + offset, size + offset, offset, size][whence];
  if (position < 0 || position > MAX_POSITION) throw new SystemError('EINVAL');
  return (file.position = position);
}
