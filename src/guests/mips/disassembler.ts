import type { LabelAt } from '../../asm/listing.js';
import { hex32 } from '../../machine/errors.js';
import { decode } from './assembler/encodings.js';
import { GPR_NAMES } from './register-names.js';

/** The instruction as source text that assembles, at the same address, back to the same word. */
export function disassembleMips(word: number, address: number, labelAt?: LabelAt): string {
  const asData = `.word ${hex32(word)}`;
  const encoding = decode(word);
  if (encoding === undefined) return asData;
  let text = encoding.mnemonic;
  for (const [position, field] of encoding.operands.entries()) {
    const operand = field.format(word, address, labelAt);
    if (operand === undefined) return asData;
    const separator = position === 0 ? ' ' : ', ';
    text += operand.startsWith('(') ? operand : separator + operand;
  }
  return text;
}

/** The general registers that the instruction names and reads, without `$`, each once and in operand order. */
export function registersRead(word: number): string[] {
  const numbers = decode(word)?.operands.flatMap((field) => field.registerRead?.(word) ?? []);
  return [...new Set(numbers)].map((number) => GPR_NAMES[number]);
}
