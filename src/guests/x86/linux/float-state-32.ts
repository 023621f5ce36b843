// i386's `struct _fpstate`: the x87 unit as `fsave` writes it, and then an `fxsave` image. The first part wins.

import { FLOAT_IMAGE_SIZE } from '../../../../assembly/guests/x86/state.js';

export const OLD_PART_SIZE = 112;
export const FLOAT_STATE_SIZE = OLD_PART_SIZE + FLOAT_IMAGE_SIZE;

const OLD = { control: 0, status: 4, tags: 8, registers: 28, statusAgain: 108 };
const IMAGE = { control: 0, status: 2, tags: 4, registers: 32 };
const REGISTER_COUNT = 8;
const REGISTER_SIZE = 10;
const REGISTER_SIZE_IN_IMAGE = 16;
const TOP_SHIFT = 11;

/** The unused half of each of the first three words. */
const FILLER = 0xffff_0000;

enum Tag {
  Valid,
  Zero,
  Special,
  Empty,
}

export function floatStateOf(image: Uint8Array): Uint8Array {
  const state = new Uint8Array(FLOAT_STATE_SIZE);
  state.set(image, OLD_PART_SIZE);
  const [old, fields] = [new DataView(state.buffer), new DataView(state.buffer, OLD_PART_SIZE)];
  const status = fields.getUint16(IMAGE.status, true);
  let tags = FILLER;
  for (let index = 0; index < REGISTER_COUNT; index++) {
    const at = IMAGE.registers + index * REGISTER_SIZE_IN_IMAGE;
    state.set(image.subarray(at, at + REGISTER_SIZE), OLD.registers + index * REGISTER_SIZE);
    // Registers are in the order of the stack, and tags in the physical one.
    const physical = (index + (status >> TOP_SHIFT)) % REGISTER_COUNT;
    tags |= (image[IMAGE.tags] & (1 << physical) ? tagOf(fields, at) : Tag.Empty) << (2 * physical);
  }
  old.setUint32(OLD.control, FILLER | fields.getUint16(IMAGE.control, true), true);
  old.setUint32(OLD.status, FILLER | status, true);
  old.setUint32(OLD.tags, tags, true);
  old.setUint16(OLD.statusAgain, status, true);
  return state;
}

export function imageOf(state: Uint8Array): Uint8Array {
  const image = state.slice(OLD_PART_SIZE);
  image.set(state.subarray(OLD.control, OLD.control + 2), IMAGE.control);
  image.set(state.subarray(OLD.status, OLD.status + 2), IMAGE.status);
  const tags = state[OLD.tags] | (state[OLD.tags + 1] << 8);
  image[IMAGE.tags] = 0;
  for (let index = 0; index < REGISTER_COUNT; index++) {
    const at = OLD.registers + index * REGISTER_SIZE;
    image.set(state.subarray(at, at + REGISTER_SIZE), IMAGE.registers + index * REGISTER_SIZE_IN_IMAGE);
    if (((tags >> (2 * index)) & 3) !== Tag.Empty) image[IMAGE.tags] |= 1 << index;
  }
  return image;
}

function tagOf(image: DataView, at: number): Tag {
  const [significand, exponent] = [image.getBigInt64(at, true), image.getUint16(at + 8, true) & 0x7fff];
  if (exponent === 0) return significand === 0n ? Tag.Zero : Tag.Special;
  return exponent < 0x7fff && significand < 0n ? Tag.Valid : Tag.Special;
}
