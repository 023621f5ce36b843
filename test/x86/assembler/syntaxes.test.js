import { describe, expect, it } from 'vitest';
import { flatHex, hex, lines, link, refusal } from '../encoder/assembling.js';

const inSegment = (text) => `s segment | ${text} | s ends | end`;

describe('a string that was saved in a single-byte code page', () => {
  it.each([
    ['nasm', 'db "\xb0\x82\xdb", "\xb0"+1'],
    ['gas', '.ascii "\xb0\x82\xdb" | .byte \'\xb0+1'],
    ['fasm', 'db "\xb0\x82\xdb", "\xb0"+1'],
    ['masm', inSegment('db "\xb0\x82\xdb", "\xb0"+1')],
  ])('keeps its bytes in %s', async (syntax, source) => {
    expect(await flatHex(Buffer.from(lines(source), 'latin1'), syntax)).toBe('b082dbb1');
  });
});

describe('conditional assembly', () => {
  it.each([
    ['gas', '.if 1 | .else | .else | .endif', 'main:3:1: error: .else cannot follow .else'],
    ['gas', '#define A 1 | #if A | #else | #elif A | #endif', 'main:4:1: error: #elif cannot follow #else'],
    ['masm', 'if 1 | else | else | endif', "main:3:1: error: 'else' cannot follow 'else'"],
  ])('refuses a branch after the else in %s: %s', async (syntax, source, message) => {
    expect(await refusal(flatHex(lines(source), syntax))).toBe(message);
  });

  it('only warns of one in nasm, and skips it', async () => {
    const { bytes, source } = await link(lines('%if 0 | %else | nop | %else | ret | %endif'), { format: 'bin' });

    expect([hex(bytes), ...source.warnings]).toEqual(['90', expect.stringContaining('comes after %else')]);
  });

  it("has the C preprocessor's #elifdef and #elifndef", async () => {
    const source = '#define A 1 | #if 0 | #elifndef A | ret | #elifdef A | nop | #endif';

    expect(await flatHex(lines(source), 'gas')).toBe('90');
  });
});

it.each([
  ['gas', '#define A 1 | .byte A \\', '01'],
  ['fasm', 'db 1 \\', '01'],
  ['masm', 's segment | db 1 \\', '01'],
])('assembles a last line that is continued in %s', async (syntax, source, bytes) => {
  expect(await flatHex(lines(source), syntax)).toBe(bytes);
});
