import { AssemblyError } from '../../../src/asm/diagnostics.js';
import { assembleMips } from '../../../src/guests/mips/assembler/index.js';
import { disassembleMips } from '../../../src/guests/mips/disassembler.js';

/** Assembles one file named main.s. `files` are what it may include. */
export function assemble(text, { files = {}, ...options } = {}) {
  const readInclude = (name) => {
    if (!(name in files)) throw new Error('no such file');
    return { name, text: files[name] };
  };
  return assembleMips([{ name: 'main.s', text }], { readInclude, ...options });
}

/** The words of the program's first segment. */
export function wordsOf({ segments: [{ bytes }], bigEndian }) {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return Array.from({ length: bytes.length / 4 }, (_, i) => view.getUint32(4 * i, !bigEndian));
}

/** What the source becomes, as instructions joined by semicolons. Targets show as distances from the first. */
export function expansion(text, options) {
  const program = assemble(text, options);
  const { address } = program.segments[0];
  return wordsOf(program)
    .map((word, i) => disassembleMips(word, address + 4 * i, (target) => `@${target - address}`))
    .join('; ');
}

/** The bytes of the data that the source defines after `.data`. */
export function dataBytes(text, options) {
  const program = assemble(`.data\n${text}`, options);
  const bytes = new Uint8Array(program.dataEnd - 0x10010000);
  for (const { section, address, bytes: part } of program.segments) {
    if (section === 'data') bytes.set(part, address - 0x10010000);
  }
  return [...bytes];
}

export function addressesOf({ symbols }) {
  return Object.fromEntries(symbols.map(({ name, address }) => [name, address]));
}

/** The error that assembly ends with. */
export function rejection(text, options) {
  try {
    assemble(text, options);
  } catch (error) {
    if (error instanceof AssemblyError) return error;
    throw error;
  }
  throw new Error('the source was accepted');
}
