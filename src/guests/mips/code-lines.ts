import { printable } from '../../asm/excerpt.js';
import type { LabelAt } from '../../asm/listing.js';
import { hex32 } from '../../machine/errors.js';
import { WORD } from './cpu.js';
import { disassembleMips } from './disassembler.js';

const TEXT_WIDTH = 40;

/** Source lines for machine code, each with its address and word in a comment. */
export function* disassembleRange(
  { address, bytes }: { address: number; bytes: Uint8Array },
  bigEndian: boolean,
  labelAt: LabelAt,
): Iterable<string> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  yield `        .text ${hex32(address)}`;
  for (let offset = 0; offset + WORD <= bytes.length; offset += WORD) {
    const at = address + offset;
    const word = view.getUint32(offset, !bigEndian);
    const label = labelAt(at);
    if (label !== undefined) yield printable(`${label}:`);
    yield `        ${printable(disassembleMips(word, at, labelAt)).padEnd(TEXT_WIDTH)} # ${hex32(at)}: ${hex32(word).slice(2)}`;
  }
}
