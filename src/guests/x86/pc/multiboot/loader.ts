// Starts a kernel as a Multiboot loader does.

import { Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import { hex32 } from '../../../../machine/errors.js';
import { encodeText } from '../../../../os/bytes.js';
import { MIB, type Board } from '../board.js';
import { INFORMATION, informationOfVersion1, informationOfVersion2 } from './information.js';
import { badKernel, type Kernel } from './kernel.js';

const LOADER_MAGIC = { 1: 0x2bad_b002, 2: 0x36d7_6289 };
const MAX_COMMAND_LINE_BYTES = 2047;
/** The specification promises no stack, but kernels that forget to make one get one from real loaders. */
const STACK = 0x6f00;
const GDT = 0x8f00;
const FLAT_DESCRIPTORS = [0n, 0x00cf9b000000ffffn, 0x00cf93000000ffffn];
const [CODE_SELECTOR, DATA_SELECTOR] = [0x08, 0x10];

/** `args` starts with the kernel's name, which only version 1 has on its command line. */
export function loadKernel(
  board: Board,
  { version, pieces, entry, wantsVideoMode, elf }: Kernel,
  args: string[],
): void {
  const { cpu, processor, ramBytes } = board;
  const commandLine = encodeText(args.slice(version === 1 ? 0 : 1).join(' '));
  if (commandLine.length > MAX_COMMAND_LINE_BYTES)
    throw badKernel(`its command line is longer than ${MAX_COMMAND_LINE_BYTES} bytes`);
  const information =
    version === 1 ? informationOfVersion1(ramBytes, commandLine) : informationOfVersion2(ramBytes, commandLine, elf);
  processor.memory.poke(INFORMATION, Uint8Array.from(information));
  processor.memory.poke(GDT, new Uint8Array(BigUint64Array.from(FLAT_DESCRIPTORS).buffer));

  cpu.enterProtectedMode(GDT, 8 * FLAT_DESCRIPTORS.length - 1);
  for (let segment = Segment.Es; segment <= Segment.Gs; segment++)
    cpu.loadSegment(segment, segment === Segment.Cs ? CODE_SELECTOR : DATA_SELECTOR);
  cpu.write(Gpr.Ax, 4, LOADER_MAGIC[version]);
  cpu.write(Gpr.Bx, 4, INFORMATION);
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
