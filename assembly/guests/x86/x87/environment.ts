// The images of `fnstenv` and `fnsave`, in FLOAT_IMAGE. An environment is seven fields of the operand size, two or four
// bytes, in the layout of protected mode. `fnsave` follows it with the stack.

import { FLOAT_IMAGE, X87_TAGS } from '../state';
import { Extended } from './extended';
import { LAST_INSTRUCTION } from './scratch';
import { physicalRegister, st, tags } from './stack';
import { Control, control, setControl, setStatusWord, statusWord } from './status';

/** The selectors, the last opcode and the last operand's address are always zero. */
enum Field {
  Control,
  Status,
  Tags,
  Instruction,
  CodeSelector,
  Operand,
  DataSelector,
  Count,
}

enum Tag {
  Valid,
  Zero,
  Special,
  Empty,
}

/** What follows a 16-bit value in a field of 32. */
const FILLER: u32 = 0xffff_0000;
const REGISTER_BYTES: u32 = 10;

export function imageSize(fieldSize: u32, hasStack: bool): u32 {
  return Field.Count * fieldSize + (hasStack ? 8 * REGISTER_BYTES : 0);
}

export function initialize(): void {
  setControl(Control.Initial);
  setStatusWord(0);
  store<u32>(X87_TAGS, 0);
  store<u32>(LAST_INSTRUCTION, 0);
}

function tagWord(): u32 {
  let word: u32 = 0;
  for (let number: u32 = 0; number < 8; number++) {
    const value = physicalRegister(number);
    const tag = value.isNormal ? Tag.Valid : value.isZero ? Tag.Zero : Tag.Special;
    word |= ((tags() >> number) & 1 ? tag : Tag.Empty) << (2 * number);
  }
  return word;
}

function savedRegister(fieldSize: u32, index: u32): Extended {
  return Extended.at(FLOAT_IMAGE + imageSize(fieldSize, false) + REGISTER_BYTES * index);
}

export function saveEnvironment(fieldSize: u32, hasStack: bool): void {
  // In rising order, so that a narrow field overwrites what the one before had too much.
  store<u32>(FLOAT_IMAGE + Field.Control * fieldSize, FILLER | control());
  store<u32>(FLOAT_IMAGE + Field.Status * fieldSize, FILLER | statusWord());
  store<u32>(FLOAT_IMAGE + Field.Tags * fieldSize, FILLER | tagWord());
  store<u32>(FLOAT_IMAGE + Field.Instruction * fieldSize, load<u32>(LAST_INSTRUCTION));
  store<u64>(FLOAT_IMAGE + Field.CodeSelector * fieldSize, 0);
  store<u32>(FLOAT_IMAGE + Field.DataSelector * fieldSize, FILLER);
  for (let index: u32 = 0; hasStack && index < 8; index++) savedRegister(fieldSize, index).copy(st(index));
}

export function restoreEnvironment(fieldSize: u32, hasStack: bool): void {
  setControl(load<u16>(FLOAT_IMAGE + Field.Control * fieldSize));
  setStatusWord(load<u16>(FLOAT_IMAGE + Field.Status * fieldSize));
  const instruction = FLOAT_IMAGE + Field.Instruction * fieldSize;
  store<u32>(LAST_INSTRUCTION, fieldSize == 2 ? load<u16>(instruction) : load<u32>(instruction));
  const word: u32 = load<u16>(FLOAT_IMAGE + Field.Tags * fieldSize);
  let full: u32 = 0;
  for (let number: u32 = 0; number < 8; number++) full |= u32(((word >> (2 * number)) & 3) != Tag.Empty) << number;
  store<u32>(X87_TAGS, full);
  for (let index: u32 = 0; hasStack && index < 8; index++) st(index).copy(savedRegister(fieldSize, index));
}
