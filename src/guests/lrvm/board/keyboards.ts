import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import type { Input } from '../../../os/console.js';
import { encodeText } from '../unicode.js';
import { notReadable, notWritable, unknownCommand, type Component } from './component.js';

enum LineCommand {
  Read = 0xaa,
  Clear = 0xff,
}

enum CharCommand {
  Read = 1,
  Clear = 2,
}

/** The input that all of a board's keyboards consume. A read that throws Blocked loses nothing. */
export class Keys {
  private decoder?: InstanceType<typeof TextDecoder>;
  /** A character that had to be read to see that the sequence before it was bad. */
  private waiting = '';

  constructor(private readonly input: Input) {}

  /** A code point, or 0 at the end of the input. */
  character(): number {
    this.decoder ??= new TextDecoder('utf-8', { ignoreBOM: true });
    for (let more = true; more && this.waiting === '';) {
      const byte = this.input.read(1);
      more = byte.length > 0;
      this.waiting = this.decoder.decode(byte, { stream: more });
    }
    const [first = '\0', ...rest] = this.waiting;
    this.waiting = rest.join('');
    return first.codePointAt(0)!;
  }

  /** With its newline; empty at the end of the input. */
  line(): Uint8Array {
    const rest = this.waiting === '\n' ? new Uint8Array(0) : this.input.readLine(Infinity);
    const start = encodeText(this.waiting);
    this.waiting = '';
    const line = new Uint8Array(start.length + rest.length);
    line.set(start);
    line.set(rest, start.length);
    return line;
  }
}

/** The last word takes commands, and the others hold the line. */
export function lineKeyboard(keys: Keys, size: number): Component {
  const buffer = new Uint8Array(size - WORD);
  const words = new DataView(buffer.buffer);
  const readLine = (): void => {
    const line = keys.line().subarray(0, buffer.length);
    buffer.set(line);
    buffer.fill(0, line.length, Math.ceil(line.length / WORD) * WORD);
  };
  return {
    read: (offset) => (offset < buffer.length ? words.getUint32(offset) : 0),
    write(offset, word) {
      if (offset < buffer.length) notWritable();
      else if (word === LineCommand.Read) readLine();
      else if (word === LineCommand.Clear) buffer.fill(0);
      else unknownCommand(word);
    },
    reset: () => buffer.fill(0),
  };
}

/** The first word holds the character, and the second takes commands. */
export function charKeyboard(keys: Keys): Component {
  let character = 0;
  return {
    read: (offset) => (offset === 0 ? character : notReadable()),
    write(offset, word) {
      if (offset === 0) notWritable();
      else if (word === CharCommand.Read) character = keys.character();
      else if (word === CharCommand.Clear) character = 0;
      else unknownCommand(word);
    },
    reset: () => (character = 0),
  };
}
