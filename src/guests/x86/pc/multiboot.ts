// Loads a kernel as a Multiboot 1 boot loader does.

import { Gpr, Segment } from '../../../../assembly/guests/x86/state.js';
import { RejectedError, hex32 } from '../../../machine/errors.js';
import { encodeText } from '../../../os/bytes.js';
import { isElf, parseElf, type ElfFile } from '../../../os/elf/elf.js';
import { pack } from './bios/call.js';
import { BASE_MEMORY_KIB, memoryMap } from './bios/system.js';
import { MIB, type Board } from './board.js';
import { findMultibootHeader } from './formats.js';

interface Piece {
  address: number;
  bytes: Uint8Array;
  size: number;
}

export interface Kernel {
  pieces: Piece[];
  entry: number;
  wantsVideoMode: boolean;
  elf?: ElfFile;
}

const HEADER_FLAGS = { videoMode: 4, unknownAndRequired: 0xfff8, hasAddresses: 0x1_0000 };
const INFO_FLAGS = { memory: 1, bootDevice: 2, commandLine: 4, modules: 8, memoryMap: 0x40, loaderName: 0x200 };
const LOADER_MAGIC = 0x2bad_b002;

/** Where the kernel's information goes, in low memory. */
const AT = { gdt: 0x8f00, map: 0x9000, name: 0x9400, info: 0x9500, commandLine: 0x9600 };
const MAX_COMMAND_LINE_BYTES = 2048;
/** The specification promises no stack, but kernels that forget to make one get one from real loaders. */
const STACK = 0x6f00;
const FLAT_GDT = [0n, 0x00cf9b000000ffffn, 0x00cf93000000ffffn];
const [CODE_SELECTOR, DATA_SELECTOR] = [0x08, 0x10];

function badKernel(cause: string): RejectedError {
  return new RejectedError('bad-kernel', `cannot load the Multiboot kernel: ${cause}`);
}

export function parseKernel(file: Uint8Array): Kernel {
  const header = findMultibootHeader(file)!;
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const word = (index: number): number => view.getUint32(header + 4 * index, true);
  const flags = word(1);
  if (flags & HEADER_FLAGS.unknownAndRequired) throw badKernel(`its header has unknown flags: ${hex32(flags)}`);
  const wantsVideoMode = (flags & HEADER_FLAGS.videoMode) !== 0;
  const elf = isElf(file) ? parseElf(file) : undefined;
  if (!(flags & HEADER_FLAGS.hasAddresses)) {
    if (!elf) throw badKernel('it is not an ELF file, and its header gives no addresses');
    return { ...piecesOfElf(elf, view), wantsVideoMode, elf };
  }
  if (header + 32 > file.length) throw badKernel('it ends within its header');
  const [headerAddress, address, end, bssEnd, entry] = [3, 4, 5, 6, 7].map(word);
  const offset = header - (headerAddress - address);
  const length = end === 0 ? file.length - offset : end - address;
  if (offset < 0 || offset > header || length < 0 || offset + length > file.length)
    throw badKernel('the addresses in its header do not fit the file');
  const piece = { address, bytes: file.subarray(offset, offset + length), size: Math.max(length, bssEnd - address) };
  return { pieces: [piece], entry, wantsVideoMode, elf };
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

/** `args` starts with the kernel's name. */
export function loadKernel(board: Board, { pieces, entry, wantsVideoMode }: Kernel, args: string[]): void {
  const { cpu, processor, ramBytes } = board;
  const put = (address: number, bytes: ArrayLike<number>): void =>
    processor.memory.poke(address, Uint8Array.from(bytes));
  const commandLine = encodeText(args.join(' '));
  if (commandLine.length >= MAX_COMMAND_LINE_BYTES)
    throw badKernel(`its command line is longer than ${MAX_COMMAND_LINE_BYTES - 1} bytes`);
  const map = memoryMap(ramBytes).flatMap((region) => [...pack([region.length, 4]), ...region]);
  const flags = Object.values(INFO_FLAGS).reduce((all, flag) => all | flag);
  const info = new Uint32Array(17);
  info.set([flags, BASE_MEMORY_KIB, (ramBytes - MIB) / 1024, 0x8000_ffff, AT.commandLine]);
  info.set([map.length, AT.map], 11);
  info[16] = AT.name;
  put(AT.info, new Uint8Array(info.buffer));
  put(AT.map, map);
  put(AT.name, encodeText('Hotblock'));
  put(AT.commandLine, commandLine);
  put(AT.gdt, new Uint8Array(BigUint64Array.from(FLAT_GDT).buffer));

  cpu.enterProtectedMode(AT.gdt, 8 * FLAT_GDT.length - 1);
  for (let segment = Segment.Es; segment <= Segment.Gs; segment++)
    cpu.loadSegment(segment, segment === Segment.Cs ? CODE_SELECTOR : DATA_SELECTOR);
  cpu.write(Gpr.Ax, 4, LOADER_MAGIC);
  cpu.write(Gpr.Bx, 4, AT.info);
  cpu.write(Gpr.Sp, 4, STACK);
  cpu.rip = BigInt(entry);

  for (const { address, bytes, size } of pieces) {
    if (address + size > ramBytes) {
      const range = `${hex32(address)} to ${hex32(address + size - 1)}`;
      throw badKernel(`it needs ${range}, and the memory has ${ramBytes / MIB} MiB: see the option ramMiB`);
    }
    processor.memory.poke(address, bytes);
  }
  if (wantsVideoMode) board.warn('the kernel asks for a video mode, but only text is modelled');
}
