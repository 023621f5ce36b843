import { formatListing } from '../../../asm/listing.js';
import { hex32 } from '../../../machine/errors.js';
import { disassembleMips } from '../disassembler.js';
import type { MipsProgram } from './options.js';

/** The lines of the program's listing. */
export function listMips(program: MipsProgram): Iterable<string> {
  return formatListing(program, ({ section, address, bytes }, offset, labelAt) => {
    if (section !== 'text' && section !== 'ktext') return undefined;
    const word = new DataView(bytes.buffer, bytes.byteOffset).getUint32(offset, !program.bigEndian);
    const missing = program.undefinedLabels.get(address + offset);
    const text = missing === undefined ? disassembleMips(word, address + offset, labelAt) : `(${missing} is undefined)`;
    return { length: 4, code: hex32(word).slice(2), text };
  });
}
