// The state of both floating-point units, as `fxsave` lays it out.

import { FLOAT_IMAGE, X87_TAGS, XMM } from '../state';
import { readMxcsr, writeMxcsr } from '../vector/mxcsr';
import { Extended } from './extended';
import { LAST_INSTRUCTION } from './scratch';
import { st, tags } from './stack';
import { control, setControl, setStatusWord, statusWord } from './status';

/** Offsets. The last opcode, the last operand's address and both selectors are always zero. */
export enum Image {
  Control = 0,
  Status = 2,
  Tags = 4,
  Instruction = 8,
  Operand = 16,
  Mxcsr = 24,
  MxcsrMask = 28,
  Stack = 32,
  Xmm = 160,
}

export const MXCSR_MASK: u32 = 0xffff;
const XMM_BYTES: u32 = 256;

export function saveFloatImage(): void {
  saveAllButXmm();
  memory.copy(FLOAT_IMAGE + Image.Xmm, XMM, XMM_BYTES);
}

export function restoreFloatImage(): void {
  restoreAllButXmm();
  memory.copy(XMM, FLOAT_IMAGE + Image.Xmm, XMM_BYTES);
}

export function saveAllButXmm(): void {
  store<u16>(FLOAT_IMAGE + Image.Control, control());
  store<u16>(FLOAT_IMAGE + Image.Status, statusWord());
  store<u32>(FLOAT_IMAGE + Image.Tags, tags());
  store<u64>(FLOAT_IMAGE + Image.Instruction, load<u32>(LAST_INSTRUCTION));
  store<u64>(FLOAT_IMAGE + Image.Operand, 0);
  store<u32>(FLOAT_IMAGE + Image.Mxcsr, readMxcsr());
  store<u32>(FLOAT_IMAGE + Image.MxcsrMask, MXCSR_MASK);
  for (let index: u32 = 0; index < 8; index++) {
    const slot = FLOAT_IMAGE + Image.Stack + 16 * index;
    store<u64>(slot, st(index).significand);
    store<u64>(slot + 8, st(index).head);
  }
}

export function restoreAllButXmm(): void {
  setControl(load<u16>(FLOAT_IMAGE + Image.Control));
  setStatusWord(load<u16>(FLOAT_IMAGE + Image.Status));
  store<u32>(X87_TAGS, load<u8>(FLOAT_IMAGE + Image.Tags));
  store<u32>(LAST_INSTRUCTION, load<u32>(FLOAT_IMAGE + Image.Instruction));
  writeMxcsr(load<u32>(FLOAT_IMAGE + Image.Mxcsr) & MXCSR_MASK);
  for (let index: u32 = 0; index < 8; index++) st(index).copy(Extended.at(FLOAT_IMAGE + Image.Stack + 16 * index));
}
