import { END_OF_INPUT, peekByte, readByte, stdout } from '../console';

const REPLACEMENT_CHARACTER: u32 = 0xfffd;

/** Takes UTF-8 a byte at a time. A bad sequence gives U+FFFD, as the Encoding Standard has it. */
abstract class Decoder {
  abstract peek(): i32;
  abstract skip(): void;

  /** Gives END_OF_INPUT at the end. */
  next(): i32 {
    const lead = this.peek();
    if (lead == END_OF_INPUT) return lead;
    this.skip();
    if (lead < 0x80) return lead;
    if (lead < 0xc2 || lead > 0xf4) return REPLACEMENT_CHARACTER;
    let following = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    let code = lead & (0x3f >> following);
    // These bounds leave out long forms, surrogates, and what lies past U+10FFFF.
    let lowest = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    let highest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (; following > 0; following--, lowest = 0x80, highest = 0xbf) {
      const byte = this.peek();
      if (byte < lowest || byte > highest) return REPLACEMENT_CHARACTER;
      this.skip();
      code = (code << 6) | (byte & 0x3f);
    }
    return code;
  }
}

class InputDecoder extends Decoder {
  peek(): i32 {
    return peekByte();
  }

  skip(): void {
    readByte();
  }
}

class BufferDecoder extends Decoder {
  at: u32 = 0;
  end: u32 = 0;

  peek(): i32 {
    return this.at < this.end ? load<u8>(this.at) : END_OF_INPUT;
  }

  skip(): void {
    this.at++;
  }
}

const ofInput = new InputDecoder();
const ofBuffer = new BufferDecoder();

/** Gives 0 at the end of the input. */
export function readCharacter(): u32 {
  return max(ofInput.next(), 0);
}

export function printCharacter(code: u32): void {
  if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) code = REPLACEMENT_CHARACTER;
  let following: u32 = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  stdout.byte(following == 0 ? code : (0xff80 >> following) | (code >> (6 * following)));
  while (following-- > 0) stdout.byte(0x80 | ((code >> (6 * following)) & 0x3f));
}

/** Leaves out zeros. */
export function printText(address: u32, length: u32): void {
  ofBuffer.at = address;
  ofBuffer.end = address + length;
  for (let code = ofBuffer.next(); code != END_OF_INPUT; code = ofBuffer.next()) if (code != 0) printCharacter(code);
}
