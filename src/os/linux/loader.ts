import { RejectedError } from '../../machine/errors.js';
import { PAGE_SIZE, Rights } from '../../machine/guest-memory.js';
import { type ElfFile, ElfType, SegmentFlag, SegmentType } from '../elf/elf.js';
import { type AddressSpace, STACK_SIZE, pageCeil, pageFloor } from './address-space.js';

/** Where a position-independent program goes: a multiple of any alignment that linkers ask for. */
const RELOCATED_BASE = 0x40_0000;

/** Maps the program's segments, its heap and its stack. Returns what was added to the file's addresses. */
export function loadProgram(elf: ElfFile, space: AddressSpace): number {
  const bias = elf.type === ElfType.Dynamic ? RELOCATED_BASE : 0;
  let previous = { end: 0, rights: Rights.None };
  for (const { address, memorySize, flags } of elf.segments) {
    const [start, end] = [pageFloor(address + bias), pageCeil(address + bias + memorySize)];
    if (start === 0 || end > space.guard.start) throw outOfReach(address, memorySize, space);

    const rights = rightsOf(flags);
    // Neighbours that share a page each need their rights on it.
    const firstPageRights = start < previous.end ? rights | previous.rights : rights;
    space.map(start, end - start, rights);
    space.protect(start, PAGE_SIZE, firstPageRights);
    previous = { end, rights: end - start === PAGE_SIZE ? firstPageRights : rights };
  }
  for (const segment of elf.segments) space.fill(segment.address + bias, elf.bytesOf(segment));
  space.startHeap(previous.end);

  const stackFlags = elf.findHeader(SegmentType.GnuStack)?.flags ?? (elf.wordSize === 4 ? SegmentFlag.Execute : 0);
  space.map(space.stack.start, STACK_SIZE, rightsOf(stackFlags) | Rights.Write);
  return bias;
}

function rightsOf(flags: number): Rights {
  return (
    (flags & SegmentFlag.Read ? Rights.Read : 0) |
    (flags & SegmentFlag.Write ? Rights.Write : 0) |
    (flags & SegmentFlag.Execute ? Rights.Execute : 0)
  );
}

function outOfReach(address: number, size: number, space: AddressSpace): RejectedError {
  const segment = `the segment of ${size} bytes at 0x${address.toString(16)}`;
  const bounds = `0x${PAGE_SIZE.toString(16)} to 0x${space.guard.start.toString(16)}`;
  return new RejectedError('segment-out-of-range', `${segment} lies outside a program's addresses, ${bounds}`);
}
