import { printable } from '../../asm/excerpt.js';
import { RejectedError } from '../../machine/errors.js';
import { PAGE_SIZE, Rights } from '../../machine/guest-memory.js';
import { pageCeil, pageFloor } from '../alignment.js';
import { type ElfFile, ElfType, SegmentFlag, SegmentType, parseElf } from '../elf/elf.js';
import type { Environment } from '../environment.js';
import { readWholeFile } from '../files/file-system.js';
import { SystemError } from '../system-error.js';
import type { LinuxAbi } from './abi.js';
import { type AddressSpace, STACK_SIZE } from './address-space.js';

/** Where a position-independent program goes: a multiple of any alignment that linkers ask for. */
const RELOCATED_BASE = 0x40_0000;

/** Of a dynamic loader, and of a library whose symbols are wanted. */
export const MAX_LIBRARY_BYTES = 256 << 20;

export interface LoadedElf {
  readonly elf: ElfFile;
  /** What was added to the file's addresses; 0 unless it is position-independent. */
  readonly bias: number;
  readonly entry: number;
}

/** Maps the program's segments, its heap and its stack. */
export function loadProgram(elf: ElfFile, space: AddressSpace, abi: LinuxAbi): LoadedElf {
  const stackHeader = elf.findHeader(SegmentType.GnuStack);
  space.readImpliesExecute = abi.readImpliesExecute && !stackHeader;
  const loaded = loadSegments(elf, space, elf.type === ElfType.Dynamic ? RELOCATED_BASE : 0);
  space.startHeap(extentOf(elf).end + loaded.bias);

  const stackFlags = stackHeader?.flags ?? (elf.wordSize === 4 ? SegmentFlag.Execute : 0);
  space.map(space.stack.start, STACK_SIZE, rightsOf(stackFlags) | Rights.Write);
  return loaded;
}

/** Maps the dynamic loader that the program names, if any. The loader itself sees to the libraries. */
export function loadInterpreter(
  program: ElfFile,
  space: AddressSpace,
  environment: Environment,
): LoadedElf | undefined {
  const path = program.interpreterPath();
  if (path === undefined) return undefined;
  const bytes = readInterpreter(path, environment);
  try {
    const elf = parseElf(bytes);
    elf.checkLoadable(program);
    const { start, end } = extentOf(elf);
    const bias = elf.type === ElfType.Dynamic ? space.findFree(end - start) - start : 0;
    if (!space.isFree(start + bias, end - start)) throw new SystemError('ENOMEM');
    const loaded = loadSegments(elf, space, bias);
    for (const { address, fileSize, offset } of elf.segments) space.noteOrigin(address + bias, fileSize, path, offset);
    return loaded;
  } catch (error) {
    if (!(error instanceof RejectedError || error instanceof SystemError)) throw error;
    const cause = error instanceof SystemError ? 'there is no room for it beside the program' : error.message;
    throw new RejectedError('bad-interpreter', `cannot use the program's loader ${printable(path)}: ${cause}`);
  }
}

function readInterpreter(path: string, { files, sysroot }: Environment): Uint8Array {
  try {
    return readWholeFile(files, path, MAX_LIBRARY_BYTES);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    const loader = printable(path);
    const message =
      sysroot === undefined
        ? `the program is dynamically linked: pass --sysroot with the folder that holds ${loader} and its libraries ` +
          "(/ for the host's own programs), or link it with -static"
        : `cannot read the program's loader ${loader} in the sysroot ${printable(sysroot)}: ${error.message}`;
    throw new RejectedError('dynamic-elf', message);
  }
}

/** The pages from the first segment to the last. */
function extentOf({ segments }: ElfFile): { start: number; end: number } {
  const last = segments[segments.length - 1];
  return { start: pageFloor(segments[0].address), end: pageCeil(last.address + last.memorySize) };
}

function loadSegments(elf: ElfFile, space: AddressSpace, bias: number): LoadedElf {
  let previous = { end: 0, rights: Rights.None };
  for (const { address, memorySize, flags } of elf.segments) {
    const [start, end] = [pageFloor(address + bias), pageCeil(address + bias + memorySize)];
    if (start <= 0 || end > space.guard.start || !Number.isSafeInteger(address + memorySize)) {
      throw outOfReach(address, memorySize, space);
    }

    const rights = rightsOf(flags);
    // Neighbours that share a page each need their rights on it.
    const firstPageRights = start < previous.end ? rights | previous.rights : rights;
    space.map(start, end - start, rights);
    space.protect(start, PAGE_SIZE, firstPageRights);
    previous = { end, rights: end - start === PAGE_SIZE ? firstPageRights : rights };
  }
  for (const segment of elf.segments) space.fill(segment.address + bias, elf.bytesOf(segment));
  return { elf, bias, entry: elf.entry + bias };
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
