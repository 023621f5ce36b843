import { Opcode, Reg, codeOf, decode, lengthOf, rightOf } from '../../../assembly/guests/fcsc/instruction-set.js';
import { printable, shorten } from '../../asm/excerpt.js';
import type { LabelAt } from '../../asm/listing.js';
import type { AssembledProgram } from '../../asm/program.js';
import { formatWord, wordAt } from './bytecode.js';
import { ENCODINGS, OFFSET_FORM, REGISTER_NAMES, SECOND_WORD_FORM } from './encodings.js';

const MNEMONIC_WIDTH = 6;
const TEXT_WIDTH = 24;
const MAX_SOURCE_LENGTH_SHOWN = 120;

export interface Disassembled {
  words: number[];
  /** Undefined if the words are no instruction. */
  text?: string;
  /** Whether the text assembles to these very words. The machine also runs forms that the assembler never writes. */
  isCanonical: boolean;
  /** Of a branch that names it. */
  target?: number;
}

export function disassembleAt(code: Uint8Array, address: number, labelAt?: LabelAt): Disassembled {
  const word = wordAt(code, address);
  const instruction = decode(word);
  const encoding = ENCODINGS.get(Opcode[codeOf(instruction)]);
  if (!encoding || 2 * (address + lengthOf(word)) > code.length) return { words: [word], isCanonical: false };

  const words = lengthOf(word) === 2 ? [word, wordAt(code, address + 1)] : [word];
  let canonical = encoding.bits;
  let target: number | undefined;
  const operands = encoding.fields.map(({ shift, registers, constant }) => {
    if (shift === 0 || rightOf(instruction) !== Reg.Immediate) {
      const register = (word >> shift) & (registers - 1);
      canonical |= register << shift;
      return REGISTER_NAMES[register];
    }
    if (words.length === 1) {
      canonical |= OFFSET_FORM | (word & 0xff);
      const offset = (word << 24) >> 24;
      target = address + 1 + offset;
      return labelAt?.(target) ?? (offset < 0 ? String(offset) : `+${offset}`);
    }
    if (constant === 'value' || constant === 'address') canonical |= SECOND_WORD_FORM;
    if (constant === 'address') target = words[1];
    return (target !== undefined && labelAt?.(target)) || `#${words[1] < 10 ? words[1] : `0x${words[1].toString(16)}`}`;
  });
  const text = `${encoding.mnemonic.padEnd(MNEMONIC_WIDTH)}${operands.join(', ')}`.trimEnd();
  return { words, text, isCanonical: canonical === word, target };
}

function* sweep(code: Uint8Array, labelAt?: LabelAt): Iterable<[number, Disassembled]> {
  for (let address = 0; 2 * address + 1 < code.length;) {
    const found = disassembleAt(code, address, labelAt);
    yield [address, found];
    address += found.words.length;
  }
}

function asData(words: number[]): string {
  return `.word ${words.map((word) => `0x${formatWord(word)}`).join(', ')}`;
}

/** Source that assembles to the same words in both readings, with a label wherever a branch leads. */
export function* disassemble(code: Uint8Array): Iterable<string> {
  const starts = new Set<number>();
  const targets = new Set<number | undefined>();
  for (const [address, { target, isCanonical }] of sweep(code)) {
    starts.add(address);
    if (isCanonical) targets.add(target);
  }
  const labelAt: LabelAt = (address) =>
    starts.has(address) && targets.has(address) ? `L${formatWord(address)}` : undefined;
  for (const [address, { words, text, isCanonical }] of sweep(code, labelAt)) {
    if (labelAt(address)) yield `${labelAt(address)}:`;
    // The reference assembler takes no comment on a line of data.
    if (text !== undefined && !isCanonical) yield `    ; runs as ${text}`;
    yield `    ${isCanonical ? text : asData(words)}`;
  }
  if (code.length % 2 !== 0) yield '    ; the last word is incomplete';
}

/** Addresses, words and instructions, beside the source if there is one. */
export function* formatListing(code: Uint8Array, assembled?: AssembledProgram): Iterable<string> {
  const labels = (assembled?.symbols ?? []).toSorted((a, b) => b.address - a.address);
  let shownLine = '';
  for (let address = 0; ;) {
    while (labels.at(-1)?.address === address) yield `${formatWord(address)}  ${labels.pop()!.name}:`;
    if (2 * address + 1 >= code.length) return;
    const line = assembled?.lineAt(address);
    const isData = /^[^;]*\.word/i.test(line?.text.slice(0, MAX_SOURCE_LENGTH_SHOWN) ?? '');
    const { words, text = asData(words) } = isData ? { words: [wordAt(code, address)] } : disassembleAt(code, address);
    const source = line
      ? `; ${line.file}:${line.line}: ${shorten(line.text.slice(0, 2 * MAX_SOURCE_LENGTH_SHOWN).trim(), MAX_SOURCE_LENGTH_SHOWN)}`
      : '';
    const columns = `${formatWord(address)}    ${words.map(formatWord).join(' ').padEnd(9)}  ${text.padEnd(TEXT_WIDTH)}`;
    yield printable(`${columns} ${source === shownLine ? '' : source}`).trimEnd();
    shownLine = source;
    address += words.length;
  }
}
