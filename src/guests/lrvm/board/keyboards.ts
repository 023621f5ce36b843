import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { alignUp } from '../../../os/alignment.js';
import { keepingBuffer, notReadable, notWritable, unknownCommand, type Component } from './component.js';
import type { Keys } from './keys.js';

enum LineCommand {
  Read = 0xaa,
  Clear = 0xff,
}

enum CharCommand {
  Read = 1,
  Clear = 2,
}

/** The last word takes commands, and the others hold the line. */
export function lineKeyboard(keys: Keys, size: number): Component {
  const buffer = new Uint8Array(size - WORD);
  const words = new DataView(buffer.buffer);
  const readLine = (): void => {
    const line = keys.line().subarray(0, buffer.length);
    buffer.set(line);
    buffer.fill(0, line.length, alignUp(line.length, WORD));
  };
  return {
    read: (offset) => (offset < buffer.length ? words.getUint32(offset) : 0),
    write(offset, word) {
      if (offset < buffer.length) notWritable();
      else if (word === LineCommand.Read) readLine();
      else if (word === LineCommand.Clear) buffer.fill(0);
      else unknownCommand(word);
    },
    ...keepingBuffer(buffer),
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
    save: () => ({ character }),
    restore: (state) => (character = state.character!),
  };
}
