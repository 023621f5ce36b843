import { PAGE_SIZE, Rights } from '../../../machine/guest-memory.js';
import { type OpenFile, RegularFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import { type AddressSpace, LOWEST_MAPPING, pageCeil, pageFloor } from '../address-space.js';
import type { LinuxProcess } from '../process.js';
import { DeviceFile } from '../special-files.js';
import type { CallFamily } from './call.js';

const ALL_RIGHTS = Rights.Read | Rights.Write | Rights.Execute;

const MAP_SHARED = 1;
const MAP_SHARED_VALIDATE = 3;
const MAP_TYPE = 0xf;
const MAP_FIXED = 0x10;
const MAP_FIXED_NOREPLACE = 0x10_0000;

const MREMAP_MAYMOVE = 1;
const MREMAP_FIXED = 2;

const MADV_DONTNEED = 4;

/** A file is copied into its mapping in pieces of this size. */
const CHUNK_BYTES = 1 << 20;

export const MEMORY_CALLS = {
  brk: (p, a) => p.space.moveBreak(a.word()),
  mmap: (p, a) => mmap(p, a.word(), pageCeil(a.word()), a.int(), a.int(), a.int(), a.long()),
  mmap2: (p, a) => mmap(p, a.word(), pageCeil(a.word()), a.int(), a.int(), a.int(), a.word() * PAGE_SIZE),
  munmap: (p, a) => munmap(p.space, aligned(a.word()), pageCeil(a.word())),
  mprotect: (p, a) => mprotect(p.space, aligned(a.word()), pageCeil(a.word()), a.int()),
  madvise: (p, a) => madvise(p.space, aligned(a.word()), pageCeil(a.word()), a.int()),
  mremap(p, a) {
    const [address, oldLength, newLength, flags] = [aligned(a.word()), pageCeil(a.word()), pageCeil(a.word()), a.int()];
    return mremap(p.space, address, oldLength, newLength, flags, flags & MREMAP_FIXED ? aligned(a.word()) : undefined);
  },
} satisfies CallFamily;

function aligned(address: number): number {
  if (address % PAGE_SIZE !== 0) throw new SystemError('EINVAL');
  return address;
}

function mmap(
  { space, descriptors, abi }: LinuxProcess,
  hint: number,
  length: number,
  rights: number,
  flags: number,
  fd: number,
  offset: number,
): number {
  const source = flags & abi.mmap.MAP_ANONYMOUS ? undefined : mappable(descriptors.get(fd), rights, flags);
  const type = flags & MAP_TYPE;
  if (length === 0 || type === 0 || type > MAP_SHARED_VALIDATE || aligned(offset) < 0) throw new SystemError('EINVAL');

  const address = place(space, hint, length, flags);
  const available = source ? Math.min(length, source.stat().size - offset) : 0;
  space.map(address, length, rights & ALL_RIGHTS);
  for (let done = 0; source && done < available; done += CHUNK_BYTES) {
    space.fill(address + done, source.handle.read(offset + done, Math.min(CHUNK_BYTES, available - done)));
  }
  return address;
}

/** The file to copy from; undefined for /dev/zero. */
function mappable(file: OpenFile, rights: number, flags: number): RegularFile | undefined {
  if (!file.canRead) throw new SystemError('EACCES');
  if (file instanceof DeviceFile && file.kind === 'zero') return undefined;
  if (!(file instanceof RegularFile)) throw new SystemError('ENODEV');
  // A mapping is a copy. Refusing is better than losing what the program believes it wrote.
  if (flags & MAP_SHARED && rights & Rights.Write) throw new SystemError(file.canWrite ? 'ENODEV' : 'EACCES');
  return file;
}

function place(space: AddressSpace, hint: number, length: number, flags: number): number {
  if (!(flags & (MAP_FIXED | MAP_FIXED_NOREPLACE))) return space.findFree(length, pageFloor(hint));
  if (aligned(hint) < LOWEST_MAPPING) throw new SystemError('EPERM');
  if (flags & MAP_FIXED_NOREPLACE && !space.isFree(hint, length)) throw new SystemError('EEXIST');
  return hint;
}

function munmap(space: AddressSpace, address: number, length: number): number {
  if (length === 0 || address + length > space.stack.end) throw new SystemError('EINVAL');
  space.unmap(address, length);
  return 0;
}

function mprotect(space: AddressSpace, address: number, length: number, rights: number): number {
  if (length > 0) space.protect(address, length, rights & ALL_RIGHTS);
  return 0;
}

/** All other advice is only advice. */
function madvise(space: AddressSpace, address: number, length: number, advice: number): number {
  if (length > 0 && !space.isMapped(address, length)) throw new SystemError('ENOMEM');
  if (advice === MADV_DONTNEED) space.discard(address, length);
  return 0;
}

function mremap(
  space: AddressSpace,
  address: number,
  oldLength: number,
  newLength: number,
  flags: number,
  target: number | undefined,
): number {
  const mayMove = (flags & MREMAP_MAYMOVE) !== 0;
  if (flags & ~(MREMAP_MAYMOVE | MREMAP_FIXED) || oldLength === 0 || newLength === 0) throw new SystemError('EINVAL');
  if (!space.isMapped(address, oldLength)) throw new SystemError('EFAULT');

  if (target !== undefined) {
    if (!mayMove || (target < address + oldLength && address < target + newLength)) throw new SystemError('EINVAL');
    space.move(address, oldLength, place(space, target, newLength, MAP_FIXED), newLength);
    return target;
  }
  if (newLength > oldLength) return space.grow(address, oldLength, newLength, mayMove);
  if (newLength < oldLength) space.unmap(address + newLength, oldLength - newLength);
  return address;
}
