// The framing of GDB's remote protocol. Bytes are held as Latin-1 text.

import { hexDigits } from '../numbers.js';

export const MAX_PACKET_BYTES = 0x8000;
const INTERRUPT = '\x03';

export type Message = { kind: 'packet'; body: string } | { kind: 'interrupt' | 'damaged' | 'resend' };

function checksumOf(body: string): string {
  let sum = 0;
  for (let index = 0; index < body.length; index++) sum += body.charCodeAt(index);
  return hexDigits(sum & 0xff, 2);
}

export function frame(body: string): string {
  const escaped = body.replace(/[#$}*]/g, (character) => `}${String.fromCharCode(character.charCodeAt(0) ^ 0x20)}`);
  return `$${escaped}#${checksumOf(escaped)}`;
}

export class PacketReader {
  private pending = '';

  *read(chunk: string): Generator<Message> {
    this.pending += chunk;
    // eslint-disable-next-line no-control-regex
    for (let start; (start = this.pending.search(/[$\x03-]/)) >= 0;) {
      const text = this.pending.slice(start);
      const end = text[0] === '$' ? text.indexOf('#') + 3 : 1;
      if (text[0] === '$' && (end < 3 || end > text.length)) {
        this.pending = text.length > 2 * MAX_PACKET_BYTES ? '' : text;
        if (this.pending === '') yield { kind: 'damaged' };
        return;
      }
      this.pending = text.slice(end);
      const body = text.slice(1, end - 3);
      if (text[0] !== '$') yield { kind: text[0] === INTERRUPT ? 'interrupt' : 'resend' };
      else if (checksumOf(body) !== text.slice(end - 2, end).toLowerCase()) yield { kind: 'damaged' };
      else
        yield {
          kind: 'packet',
          body: body.replace(/}(.)/gs, (_, code: string) => String.fromCharCode(code.charCodeAt(0) ^ 0x20)),
        };
    }
    this.pending = '';
  }
}

export function latin1Of(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}
