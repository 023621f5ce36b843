// The images of `fnstenv` and `fnsave`, in FLOAT_IMAGE. An environment is seven fields of the operand size, two or four
// bytes. `fnsave` follows it with the stack.

import { isPc } from '../builder';
import { currentMode } from '../pc/modes';
import { Feature } from '../pc/state';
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
const UPPER_ADDRESS_SHIFT: u32 = 12;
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

/** Then the instruction's field has 16 bits of its address, and that of the selector has the rest, above the opcode. */
function hasRealLayout(): bool {
  return isPc() && (currentMode.features & Feature.Protected) == 0;
}

export function saveEnvironment(fieldSize: u32, hasStack: bool): void {
  // In rising order, so that a narrow field overwrites what the one before had too much.
  store<u32>(FLOAT_IMAGE + Field.Control * fieldSize, FILLER | control());
  store<u32>(FLOAT_IMAGE + Field.Status * fieldSize, FILLER | statusWord());
  store<u32>(FLOAT_IMAGE + Field.Tags * fieldSize, FILLER | tagWord());
  const last = load<u32>(LAST_INSTRUCTION);
  const isReal = hasRealLayout();
  store<u32>(FLOAT_IMAGE + Field.Instruction * fieldSize, isReal ? FILLER | last : last);
  store<u32>(FLOAT_IMAGE + Field.CodeSelector * fieldSize, isReal ? (last >> 16) << UPPER_ADDRESS_SHIFT : 0);
  store<u32>(FLOAT_IMAGE + Field.Operand * fieldSize, isReal ? FILLER : 0);
  store<u32>(FLOAT_IMAGE + Field.DataSelector * fieldSize, isReal ? 0 : FILLER);
  for (let index: u32 = 0; hasStack && index < 8; index++) savedRegister(fieldSize, index).copy(st(index));
}

function savedField(field: Field, fieldSize: u32): u32 {
  return fieldSize == 2 ? load<u16>(FLOAT_IMAGE + 2 * field) : load<u32>(FLOAT_IMAGE + 4 * field);
}

export function restoreEnvironment(fieldSize: u32, hasStack: bool): void {
  setControl(load<u16>(FLOAT_IMAGE + Field.Control * fieldSize));
  setStatusWord(load<u16>(FLOAT_IMAGE + Field.Status * fieldSize));
  const last = savedField(Field.Instruction, fieldSize);
  const upper = savedField(Field.CodeSelector, fieldSize) >> UPPER_ADDRESS_SHIFT;
  store<u32>(LAST_INSTRUCTION, hasRealLayout() ? (upper << 16) | (last & 0xffff) : last);
  const word: u32 = load<u16>(FLOAT_IMAGE + Field.Tags * fieldSize);
  let full: u32 = 0;
  for (let number: u32 = 0; number < 8; number++) full |= u32(((word >> (2 * number)) & 3) != Tag.Empty) << number;
  store<u32>(X87_TAGS, full);
  for (let index: u32 = 0; hasStack && index < 8; index++) st(index).copy(savedRegister(fieldSize, index));
}
