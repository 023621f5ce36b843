import { SourceError } from '../../../../asm/diagnostics.js';
import { relativeField } from '../core/fixups.js';
import { writeInteger } from '../core/index.js';
import { useOf } from '../core/instructions.js';
import type { Reader } from '../core/word-reader.js';
import { FASM_STYLE, encode, type Encoding, type Fixup, type Instruction } from '../encoder/index.js';
import { FieldValue, readOperand, type OperandMaker } from './operands.js';
import type { Action, Pass } from './pass.js';
import type { Symbols } from './symbols.js';
import { anchorIn, numberIn, plus } from './values.js';
import { ALIASES } from './words.js';

const NO_FIXUPS: readonly Fixup[] = [];

export function readInstruction(word: string, reader: Reader, symbols: Symbols): Action {
  const [mnemonic, size] = ALIASES.get(word) ?? [word, undefined];
  const operands: OperandMaker[] = [];
  const takesSeveral = mnemonic === 'push' || mnemonic === 'pop';
  if (!reader.atEnd) {
    do operands.push(readOperand(reader, symbols, mnemonic, operands[0], size));
    while (takesSeveral ? !reader.atEnd : reader.take(','));
  }
  if (!takesSeveral || operands.length < 2) return assembling(mnemonic, operands, size);
  const actions = operands.map((operand) => assembling(mnemonic, [operand], size));
  return (pass) => actions.forEach((action) => action(pass));
}

/** To FASM a prefix is an instruction of its own. */
export function prefix(word: string): Action {
  return (pass) =>
    emit(pass, encode({ mnemonic: '', operands: [], prefixes: [word] }, pass.bits, FASM_STYLE).bytes, NO_FIXUPS);
}

function assembling(mnemonic: string, makers: OperandMaker[], size: number | undefined): Action {
  let length = 0;
  // The bytes of an instruction that reads no symbol, and the mode that they are for.
  let fixed: readonly number[] | undefined;
  let fixedBits = 0;
  return (pass) => {
    if (fixedBits === pass.bits) return emit(pass, fixed!, NO_FIXUPS);
    const { readings, bits, space } = pass;
    const start = space.area.length;
    try {
      const operands = makers.map((maker) => (typeof maker === 'function' ? maker(pass) : maker));
      const instruction: Instruction = { mnemonic, operands, size, short: true };
      let encoding = encode(instruction, bits, FASM_STYLE);
      if (encoding.relaxable && !reachesShort(pass, encoding))
        encoding = encode({ ...instruction, short: false }, bits, FASM_STYLE);
      const { bytes, fixups } = encoding;
      length = bytes.length;
      if (pass.readings === readings && fixups.length === 0) [fixed, fixedBits] = [bytes.slice(), bits];
      emit(pass, bytes, fixups);
    } catch (error) {
      // A wrong guess must not move the labels that follow, or the next guesses would be wrong too.
      if (space.area.length === start && error instanceof SourceError) space.area.reserve(length);
      throw error;
    }
  };
}

function reachesShort(pass: Pass, { bytes, fixups }: Encoding): boolean {
  const { quantity, state } = fixups[0].value as FieldValue;
  if (state === 'unknown') return true;
  const distance = plus(quantity, pass.space.here, -1n);
  if (typeof distance !== 'bigint') return false;
  const wrapped = Number(BigInt.asIntN(pass.bits, distance - BigInt(bytes.length)));
  return wrapped >= -128 && wrapped < 128;
}

function emit(pass: Pass, bytes: readonly number[], fixups: readonly Fixup[]): void {
  const { area } = pass.space;
  area.mark(pass.origin, pass.bits);
  area.append(bytes);
  for (const fixup of fixups) fill(pass, fixup, bytes.length);
}

function fill(pass: Pass, fixup: Fixup, length: number): void {
  const { quantity, state } = fixup.value as FieldValue;
  if (state === 'unknown') return;
  const { area, here } = pass.space;
  const { size, relative } = fixup;
  const offset = area.length - length + fixup.offset;
  const use = useOf(fixup, length, pass.bits);
  const distance = relative ? plus(quantity, here, -1n) : undefined;
  if (typeof distance === 'bigint') {
    const wrapped = BigInt.asIntN(Math.max(pass.bits, 8 * size), distance);
    writeInteger(area.bytes, offset, size, relativeField(wrapped, 0, { size, use }));
  } else {
    area.relocations.push({
      offset,
      size,
      anchor: anchorIn(quantity),
      addend: numberIn(quantity),
      use,
      origin: pass.origin,
    });
  }
}
