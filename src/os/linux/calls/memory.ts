import { PAGE_SIZE, Rights } from '../../../machine/guest-memory.js';
import { pageCeil, pageFloor } from '../../alignment.js';
import { type OpenFile, RegularFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import { type AddressSpace, LOWEST_MAPPING } from '../address-space.js';
import type { LinuxProcess } from '../process.js';
import { DeviceFile } from '../special-files.js';
import type { CallFamily } from './call.js';

const ALL_RIGHTS = Rights.Read | Rights.Write | Rights.Execute;

const MAP_SHARED = 1;
const MAP_SHARED_VALIDATE = 3;
const MAP_TYPE = 0xf;
const MAP_FIXED = 0x10;
const MAP_FIXED_NOREPLACE = 0x10_0000;

/** Where the addresses of MAP_32BIT end. */
const SIGNED_WORD_END = 2 ** 31;

const MREMAP_MAYMOVE = 1;
const MREMAP_FIXED = 2;

const MADV_DONTNEED = 4;

export const MEMORY_CALLS = {
  brk: (p, a) => p.space.moveBreak(a.word(), (address, length) => p.sharedMappings.remove(address, length)),
  mmap: (p, a) => mmap(p, a.word(), a.word(), a.int(), a.int(), a.int(), a.long()),
  mmap2: (p, a) => mmap(p, a.word(), a.word(), a.int(), a.int(), a.int(), a.word() * PAGE_SIZE),
  munmap: (p, a) => munmap(p, aligned(a.word()), pageCeil(a.word())),
  mprotect: (p, a) => mprotect(p.space, aligned(a.word()), pageCeil(a.word()), a.int()),
  mremap(p, a) {
    const [address, oldLength, newLength, flags] = [aligned(a.word()), pageCeil(a.word()), pageCeil(a.word()), a.int()];
    return mremap(p, address, oldLength, newLength, flags, flags & MREMAP_FIXED ? aligned(a.word()) : undefined);
  },
  // All other advice is only advice.
  madvise(p, a) {
    const [address, length] = mappedRange(p.space, aligned(a.word()), a.word());
    if (a.int() === MADV_DONTNEED) p.space.discard(address, length);
    return 0;
  },
  msync(p, a) {
    p.sharedMappings.synchronise(...mappedRange(p.space, aligned(a.word()), a.word()));
    return 0;
  },
  // No page is ever out of memory, so all are resident and none needs a lock.
  mincore(p, a) {
    const [, length] = mappedRange(p.space, aligned(a.word()), a.word());
    p.user.write(a.word(), new Uint8Array(length / PAGE_SIZE).fill(1));
    return 0;
  },
  mlock: () => 0,
  munlock: () => 0,
  mlockall: () => 0,
  munlockall: () => 0,
} satisfies CallFamily;

function aligned(address: number): number {
  if (address % PAGE_SIZE !== 0) throw new SystemError('EINVAL');
  return address;
}

function mappedRange(space: AddressSpace, address: number, size: number): [address: number, length: number] {
  if (size > 0 && !space.isMapped(address, pageCeil(size))) throw new SystemError('ENOMEM');
  return [address, pageCeil(size)];
}

export function mmap(
  process: LinuxProcess,
  hint: number,
  size: number,
  rights: number,
  flags: number,
  fd: number,
  offset: number,
): number {
  const { space, descriptors, abi } = process;
  const length = pageCeil(size);
  const file = flags & abi.mmap.MAP_ANONYMOUS ? undefined : mappable(descriptors.get(fd), rights, flags);
  const type = flags & MAP_TYPE;
  if (length === 0 || type === 0 || type > MAP_SHARED_VALIDATE || aligned(offset) < 0) throw new SystemError('EINVAL');

  const address = place(space, hint, length, flags, flags & (abi.mmap.MAP_32BIT ?? 0) ? SIGNED_WORD_END : undefined);
  const isShared = file?.canWrite === true && (flags & MAP_SHARED) !== 0;
  if (isShared) process.sharedMappings.checkRoom(length);
  process.sharedMappings.remove(address, length);
  space.map(address, length, rights & ALL_RIGHTS);
  if (!file) return address;

  process.sharedMappings.around(file, () => space.fillFrom(address, length, file.handle, offset));
  if (isShared) process.sharedMappings.add(address, length, file, offset);
  if (rights & Rights.Execute && file.path) space.noteOrigin(address, length, file.path, offset);
  return address;
}

/** The file to copy from; undefined for /dev/zero. */
function mappable(file: OpenFile, rights: number, flags: number): RegularFile | undefined {
  if (!file.canRead) throw new SystemError('EACCES');
  if (file instanceof DeviceFile && file.kind === 'zero') return undefined;
  if (!(file instanceof RegularFile)) throw new SystemError('ENODEV');
  if (flags & MAP_SHARED && rights & Rights.Write && (!file.canWrite || file.append)) throw new SystemError('EACCES');
  return file;
}

function place(space: AddressSpace, hint: number, length: number, flags: number, end?: number): number {
  if (!(flags & (MAP_FIXED | MAP_FIXED_NOREPLACE))) return space.findFree(length, pageFloor(hint), end);
  if (aligned(hint) < LOWEST_MAPPING) throw new SystemError('EPERM');
  if (flags & MAP_FIXED_NOREPLACE && !space.isFree(hint, length)) throw new SystemError('EEXIST');
  return hint;
}

function munmap({ space, sharedMappings }: LinuxProcess, address: number, length: number): number {
  if (length === 0 || address + length > space.stack.end) throw new SystemError('EINVAL');
  sharedMappings.remove(address, length);
  space.unmap(address, length);
  return 0;
}

function mprotect(space: AddressSpace, address: number, length: number, rights: number): number {
  if (length > 0) space.protect(address, length, rights & ALL_RIGHTS);
  return 0;
}

function mremap(
  process: LinuxProcess,
  address: number,
  oldLength: number,
  newLength: number,
  flags: number,
  target: number | undefined,
): number {
  const { space, sharedMappings } = process;
  const mayMove = (flags & MREMAP_MAYMOVE) !== 0;
  if (flags & ~(MREMAP_MAYMOVE | MREMAP_FIXED) || oldLength === 0 || newLength === 0) throw new SystemError('EINVAL');
  if (!space.isMapped(address, oldLength)) throw new SystemError('EFAULT');
  if (target === undefined && newLength <= oldLength) {
    if (newLength < oldLength) munmap(process, address + newLength, oldLength - newLength);
    return address;
  }
  const relocate = (): number => {
    if (target === undefined) return space.grow(address, oldLength, newLength, mayMove);
    if (!mayMove || (target < address + oldLength && address < target + newLength)) throw new SystemError('EINVAL');
    sharedMappings.remove(place(space, target, newLength, MAP_FIXED), newLength);
    space.move(address, oldLength, target, newLength);
    return target;
  };
  return sharedMappings.relocate(address, oldLength, newLength, relocate);
}
