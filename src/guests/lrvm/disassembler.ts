import { Opcode, WORD } from '../../../assembly/guests/lrvm/architecture.js';
import type { LabelAt } from '../../asm/listing.js';
import { hex32 } from '../../machine/errors.js';
import { toHex } from '../../machine/integer-text.js';
import { decode, type Field, type Form, type Operand } from './encodings.js';
import { REGISTER_NAMES } from './names.js';

const TEXT_WIDTH = 32;
/** Smaller literals are more often counts than addresses or masks. */
const FIRST_HEXADECIMAL = 256;

/** Source text that assembles back to the same word. */
export function disassembleLrvm(word: number, labelAt?: LabelAt): string {
  const decoded = decode(word);
  if (!decoded) return `#d32 ${hex32(word)}`;
  const { form, operands } = decoded;
  const texts = operands.map((operand, place) => formatOperand(operand, form.written[place], form, labelAt));
  return `${form.mnemonic} ${texts.join(', ')}`.trimEnd();
}

function takesAddress({ mnemonic, opcode }: Form): boolean {
  return mnemonic === 'jp' || opcode === Opcode.Call || opcode === Opcode.Lsm;
}

function formatOperand({ isRegister, value }: Operand, { names = {} }: Field, form: Form, labelAt?: LabelAt): string {
  if (isRegister) return REGISTER_NAMES[value];
  if (takesAddress(form)) return labelAt?.(value) ?? toHex(value);
  if (form.opcode === Opcode.Jpr) return String((value << 16) >> 16);
  const name = Object.keys(names).find((candidate) => names[candidate] === value);
  return name ?? (value < FIRST_HEXADECIMAL ? String(value) : toHex(value));
}

export function wordAt({ buffer, byteOffset }: Uint8Array, offset: number): number {
  return new DataView(buffer, byteOffset).getUint32(offset);
}

/** Source lines for an image, with a label wherever it jumps, and each word's address and bits in a comment. */
export function* disassembleImage(image: Uint8Array): Iterable<string> {
  const end = image.length - (image.length % WORD);
  const labels = new Map<number, string>();
  for (let address = 0; address < end; address += WORD) {
    const decoded = decode(wordAt(image, address));
    if (!decoded || !takesAddress(decoded.form)) continue;
    const [{ isRegister, value }] = decoded.operands;
    if (!isRegister && value < end && value % WORD === 0) labels.set(value, `at_${value.toString(16)}`);
  }
  for (let address = 0; address < end; address += WORD) {
    const word = wordAt(image, address);
    if (labels.has(address)) yield `${labels.get(address)}:`;
    const text = disassembleLrvm(word, (target) => labels.get(target));
    yield `    ${text.padEnd(TEXT_WIDTH)} ; ${hex32(address)}: ${hex32(word).slice(2)}`;
  }
  if (end < image.length) yield `    #d8 ${Array.from(image.subarray(end), toHex).join(', ')}`;
}
