import { buildLrvm } from '../../src/guests/lrvm/program.js';
import { run, start } from '../support/machines.js';

export const [ZF, CF, OF, SF, EF, ZUF, ZLF] = [0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x02];

export const SMALL_BOARD = [
  { type: 'rom', size: 0x1000 },
  { type: 'ram', size: 0x1000 },
];

const LIMITS = { instructions: 5_000_000 };

export const runLasm = (source, options) => run({ guest: 'lrvm', source, limits: LIMITS, ...options });
export const startLasm = (source, options) => start({ guest: 'lrvm', source, limits: LIMITS, ...options });
export const build = (source, { files = {}, deadline } = {}) =>
  buildLrvm(
    [{ name: 'program', contents: source }],
    {},
    { readInclude: (name) => ({ name, text: files[name].toString() }), deadline },
  );
export const hexOf = (bytes) => Buffer.from(bytes).toString('hex');
export const assemble = (source, options) => hexOf(build(source, options).image());

/** Instructions that put any 32-bit value in a register. */
export const load = (register, value) =>
  `cpy ${register}, (${value})[31:16]\nshl ${register}, 16\nbor ${register}, (${value})[15:0]`;

export function wordBytes(...words) {
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeUInt32BE(word >>> 0, 4 * index));
  return bytes;
}
