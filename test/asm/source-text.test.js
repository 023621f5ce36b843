import { describe, expect, it } from 'vitest';
import { decodeSource } from '../../src/asm/source-text.js';

const CLEAN = '# café €5 “x”\nmain: nop\n';
const utf16le = (text) => Buffer.from(text, 'utf16le');

describe('decodeSource', () => {
  it.each([
    ['UTF-8', Buffer.from(CLEAN)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${CLEAN}`)],
    ['a string with a mark', `\ufeff${CLEAN}`],
    ['UTF-16 LE', utf16le(CLEAN)],
    ['UTF-16 LE with a mark', utf16le(`\ufeff${CLEAN}`)],
    ['UTF-16 BE', utf16le(CLEAN).swap16()],
    ['UTF-16 BE with a mark', utf16le(`\ufeff${CLEAN}`).swap16()],
    ['Windows-1252', Buffer.from('# caf\xe9 \x805 \x93x\x94\nmain: nop\n', 'latin1')],
    ['CR LF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR CR LF', CLEAN.replaceAll('\n', '\r\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['a DOS end of file', Buffer.from(`${CLEAN}\x1a\x1a\r\n`)],
  ])('reads %s as the clean file', (_, input) => {
    expect(decodeSource(input)).toBe(CLEAN);
  });

  it('reads an empty file', () => {
    expect(decodeSource(new Uint8Array(0))).toBe('');
  });

  it.each([
    ['an executable', Buffer.from('\x7fELF\x01\x01\x01'.padEnd(64, '\0'), 'latin1'), 'x.s is a binary file'],
    ['every byte value', Uint8Array.from({ length: 256 }, (_, i) => i), 'x.s is a binary file'],
    ['Rich Text', '{\\rtf1\\ansi main: nop}', 'save it as plain text'],
  ])('refuses %s with one message', (_, input, message) => {
    expect(() => decodeSource(input, 'x.s')).toThrow(message);
  });
});
