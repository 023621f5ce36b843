// The BIOS's code. Most of it only calls the host, with the number of its vector.

import type { GuestMemory } from '../../../../machine/guest-memory.js';
import type { Contents } from '../../../../machine/guest.js';
import { encodeText } from '../../../../os/bytes.js';
import { hostCall } from '../processor/index.js';

export const ROM_SEGMENT = 0xf000;
export const ROM = ROM_SEGMENT << 4;
export const ROM_BYTES = 0x1_0000;

export const VECTOR_COUNT = 256;
const HANDLERS = 0xe000;
const HANDLER_BYTES = 16;

/** Offsets in the ROM's segment. */
export const DISKETTE_PARAMETERS = 0xffc7;
const RESET = 0xfff0;
const DATE = 0xfff5;

const IRET = 0xcf;
const [PUSH_AX, POP_AX, MOV_AL, OUT, INT, HLT] = [0x50, 0x58, 0xb0, 0xe6, 0xcd, 0xf4];
const EOI = 0x20;
const endOfInterrupt = (...ports: number[]): number[] => [
  ...[PUSH_AX, MOV_AL, EOI],
  ...ports.flatMap((port) => [OUT, port]),
  ...[POP_AX, IRET],
];

const [TIMER, KEYBOARD, USER_TICK] = [0x08, 0x09, 0x1c];
/** The traps, Ctrl-Break, the tick and the alarm, which do nothing until a program takes them over. */
const EMPTY_VECTORS = [0x01, 0x02, 0x03, 0x04, 0x1b, USER_TICK, 0x4a];

function handlerOf(vector: number): number[] {
  if (vector === TIMER) return [...hostCall(vector), INT, USER_TICK, ...endOfInterrupt(0x20)];
  if (vector === KEYBOARD) return [...hostCall(vector), ...endOfInterrupt(0x20)];
  if (vector > KEYBOARD && vector < 0x10) return endOfInterrupt(0x20);
  if (vector >= 0x70 && vector < 0x78) return endOfInterrupt(0xa0, 0x20);
  return EMPTY_VECTORS.includes(vector) ? [IRET] : [...hostCall(vector), IRET];
}

export function handlerOffset(vector: number): number {
  return HANDLERS + HANDLER_BYTES * vector;
}

/** The vector whose handler holds a linear address. */
export function vectorAt(address: number): number | undefined {
  const vector = Math.floor((address - ROM - HANDLERS) / HANDLER_BYTES);
  return vector >= 0 && vector < VECTOR_COUNT ? vector : undefined;
}

export function isBiosVector(memory: GuestMemory, vector: number): boolean {
  const [offsetLow, offsetHigh, segmentLow, segmentHigh] = memory.peek(4 * vector, 4);
  return offsetLow + (offsetHigh << 8) + (segmentLow << 4) + (segmentHigh << 12) === ROM + handlerOffset(vector);
}

let image: Contents[] | undefined;

export function romImage(): Contents[] {
  if (image) return image;
  const handlers = new Uint8Array(VECTOR_COUNT * HANDLER_BYTES);
  for (let vector = 0; vector < VECTOR_COUNT; vector++) handlers.set(handlerOf(vector), vector * HANDLER_BYTES);
  const MODEL_AT = 0xfc;
  const pieces: [number, ArrayLike<number>][] = [
    [HANDLERS, handlers],
    [DISKETTE_PARAMETERS, [0xaf, 0x02, 0x25, 0x02, 0x12, 0x1b, 0xff, 0x6c, 0xf6, 0x0f, 0x08]],
    // It asks the 8042 to pulse the reset line.
    [RESET, [MOV_AL, 0xfe, OUT, 0x64, HLT]],
    [DATE, [...encodeText('01/01/00'), 0, MODEL_AT]],
  ];
  return (image = pieces.map(([offset, bytes]) => ({ address: ROM + offset, bytes: Uint8Array.from(bytes) })));
}
