// Puts a DOS program in memory, after its program segment prefix.

import { Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import { RejectedError } from '../../../../machine/errors.js';
import { encodeText } from '../../../../os/bytes.js';
import { baseName } from '../../../../os/files/path.js';
import { START_FLAGS } from '../bios/bios.js';
import { pack } from '../bios/call.js';
import { BASE_MEMORY_KIB } from '../bios/system.js';
import type { Board } from '../board.js';
import { PARAGRAPH, stackOf, type DosExecutable } from './executable.js';

export const PSP_SEGMENT = 0x1000;
export const PSP_BYTES = 0x100;
export const MODULE_SEGMENT = PSP_SEGMENT + PSP_BYTES / PARAGRAPH;
export const END_SEGMENT = (BASE_MEMORY_KIB * 1024) / PARAGRAPH;
export const COMMAND_TAIL = 0x80;

const ENVIRONMENT_SEGMENT = 0xf00;
const MAX_TAIL_BYTES = 126;
const MAX_NAME_BYTES = 255;
const COM_STACK = 0xfffe;

/** As an executable whose one segment is that of the prefix. The zero on its stack lets `ret` end it. */
export function executableOfCom(bytes: Uint8Array): DosExecutable {
  const most = COM_STACK - PSP_BYTES;
  if (bytes.length === 0) throw new RejectedError('empty-program', 'the program has no code');
  if (bytes.length > most)
    throw new RejectedError('too-large', `the program has ${bytes.length} bytes, and a .com file holds ${most}`);
  const segment = PSP_SEGMENT - MODULE_SEGMENT;
  const [entry, stack] = [PSP_BYTES, COM_STACK].map((offset) => ({ segment, offset }));
  return { bytes, extraBytes: 0, relocations: [], entry, stack };
}

/** `args` starts with the program's name. */
export function loadDosProgram({ cpu, processor }: Board, executable: DosExecutable, args: string[]): void {
  const { bytes, relocations, entry, dataSegment } = executable;
  const stack = stackOf(executable);
  const [needed, room] = [bytes.length + stack.extraBytes, (END_SEGMENT - MODULE_SEGMENT) * PARAGRAPH];
  if (needed > room) throw new RejectedError('too-large', `the program needs ${needed} bytes, and DOS has ${room}`);
  const { memory } = processor;
  const module = memory.claim(MODULE_SEGMENT * PARAGRAPH, bytes.length);
  module.set(bytes);
  const view = new DataView(module.buffer, module.byteOffset, module.length);
  for (const offset of relocations) view.setUint16(offset, view.getUint16(offset, true) + MODULE_SEGMENT, true);
  memory.poke(PSP_SEGMENT * PARAGRAPH, prefixFor(args.slice(1)));
  const name = encodeText(`C:\\${baseName(args[0])}`).subarray(0, MAX_NAME_BYTES);
  memory.poke(ENVIRONMENT_SEGMENT * PARAGRAPH, Uint8Array.from([...encodeText('PATH=C:\\'), 0, 0, 1, 0, ...name, 0]));

  const loaded = (segment: number): number => (MODULE_SEGMENT + segment) & 0xffff;
  cpu.loadSegment(Segment.Cs, loaded(entry.segment));
  cpu.loadSegment(Segment.Ss, loaded(stack.segment));
  cpu.loadSegment(Segment.Ds, dataSegment === undefined ? PSP_SEGMENT : loaded(dataSegment));
  cpu.loadSegment(Segment.Es, PSP_SEGMENT);
  cpu.write(Gpr.Sp, 2, stack.offset & 0xffff);
  cpu.flags = START_FLAGS;
  cpu.rip = BigInt(entry.offset);
}

function prefixFor(args: string[]): Uint8Array {
  const tail = encodeText(args.map((arg) => ` ${arg}`).join(''));
  if (tail.length > MAX_TAIL_BYTES) {
    const message = `the arguments take ${tail.length} bytes, and DOS has room for ${MAX_TAIL_BYTES}`;
    throw new RejectedError('too-many-arguments', message);
  }
  const [INT, RETF, ENVIRONMENT, DISPATCHER] = [0xcd, 0xcb, 0x2c, 0x50];
  const prefix = new Uint8Array(PSP_BYTES);
  prefix.set([INT, 0x20, ...pack([END_SEGMENT, 2])]);
  prefix.set(pack([ENVIRONMENT_SEGMENT, 2]), ENVIRONMENT);
  prefix.set([INT, 0x21, RETF], DISPATCHER);
  prefix.set([tail.length, ...tail, 0x0d], COMMAND_TAIL);
  return prefix;
}
