// Reads a kernel that has a Multiboot header of either version.

import { RejectedError, hex32 } from '../../../../machine/errors.js';
import { isElf, parseElf, type ElfFile } from '../../../../os/elf/elf.js';
import { findMultibootHeader } from '../formats.js';

export interface Piece {
  address: number;
  bytes: Uint8Array;
  size: number;
}

export interface Kernel {
  version: 1 | 2;
  pieces: Piece[];
  entry: number;
  wantsVideoMode: boolean;
  elf?: ElfFile;
}

interface Header {
  /** Of the header itself, of the start and the end of what is loaded, and of the end of the zeros after it. */
  addresses?: number[];
  entry?: number;
  wantsVideoMode: boolean;
}

/** Gives the header's 32-bit words. */
type Words = (index: number) => number;

const FLAGS = { videoMode: 4, unknownAndRequired: 0xfff8, hasAddresses: 0x1_0000 };

enum Tag {
  End = 0,
  Addresses = 2,
  Entry = 3,
  FrameBuffer = 5,
}

export function badKernel(cause: string): RejectedError {
  return new RejectedError('bad-kernel', `cannot load the Multiboot kernel: ${cause}`);
}

export function parseKernel(file: Uint8Array): Kernel {
  const { offset, version } = findMultibootHeader(file)!;
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const word: Words = (index) => {
    if (offset + 4 * index + 4 > file.length) throw badKernel('it ends within its header');
    return view.getUint32(offset + 4 * index, true);
  };
  const { addresses, entry, wantsVideoMode } = version === 1 ? readFlags(word) : readTags(word);
  const elf = isElf(file) ? parseElf(file) : undefined;
  if (addresses && entry !== undefined)
    return { version, pieces: [flatPiece(file, offset, addresses)], entry, wantsVideoMode, elf };
  if (!elf) throw badKernel('it is not an ELF file, and its header gives no addresses');
  const loaded = piecesOfElf(elf, view);
  return { version, pieces: loaded.pieces, entry: entry ?? loaded.entry, wantsVideoMode, elf };
}

function readFlags(word: Words): Header {
  const flags = word(1);
  if (flags & FLAGS.unknownAndRequired) throw badKernel(`its header has unknown flags: ${hex32(flags)}`);
  const wantsVideoMode = (flags & FLAGS.videoMode) !== 0;
  if (!(flags & FLAGS.hasAddresses)) return { wantsVideoMode };
  return { addresses: [3, 4, 5, 6].map(word), entry: word(7), wantsVideoMode };
}

/** A tag is its type, its size and its fields, and starts at a multiple of 8 bytes. */
function readTags(word: Words): Header {
  const header: Header = { wantsVideoMode: false };
  for (let at = 4; 4 * at < word(2); at += 2 * Math.max(1, Math.ceil(word(at + 1) / 8))) {
    const tag: Tag = word(at) & 0xffff;
    if (tag === Tag.End) break;
    if (tag === Tag.Addresses) header.addresses = [2, 3, 4, 5].map((index) => word(at + index));
    if (tag === Tag.Entry) header.entry = word(at + 2);
    if (tag === Tag.FrameBuffer) header.wantsVideoMode = true;
  }
  return header;
}

function flatPiece(file: Uint8Array, header: number, [headerAddress, address, end, zerosEnd]: number[]): Piece {
  const offset = header - (headerAddress - address);
  const length = end === 0 ? file.length - offset : end - address;
  if (offset < 0 || offset > header || length < 0 || offset + length > file.length)
    throw badKernel('the addresses in its header do not fit the file');
  return { address, bytes: file.subarray(offset, offset + length), size: Math.max(length, zerosEnd - address) };
}

/** At their physical addresses, which for a kernel in the higher half are not the virtual ones. */
function piecesOfElf(elf: ElfFile, view: DataView): Pick<Kernel, 'pieces' | 'entry'> {
  let { entry } = elf;
  const pieces = elf.segments.map((segment) => {
    const header = elf.programHeaderOffset + elf.programHeaders.indexOf(segment) * elf.programHeaderSize;
    const address = view.getUint32(header + 3 * elf.wordSize, true);
    const offset = elf.entry - segment.address;
    if (offset >= 0 && offset < segment.memorySize) entry = address + offset;
    return { address, bytes: elf.bytesOf(segment), size: segment.memorySize };
  });
  if (pieces.length === 0) throw badKernel('it has nothing to load: link it first');
  if (entry >= 2 ** 32) throw badKernel('its entry point is beyond 4 GiB');
  return { pieces, entry };
}
