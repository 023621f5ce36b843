import { Blocked } from '../../../src/machine/errors.js';
import { BufferedInput } from '../../../src/os/console.js';
import { readWholeFile } from '../../../src/os/files/file-system.js';

export const bytesOf = (text) => new TextEncoder().encode(text);
export const textOf = (bytes) => new TextDecoder().decode(bytes);

export const CREATE = { write: true, create: true };
export const read = (files, path) => textOf(readWholeFile(files, path, 1000));

/** What `action` throws. */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

export const codeOf = (action) => thrownBy(action)?.code;

/** Input that has only what the test has typed so far. */
export class TypedInput extends BufferedInput {
  isTerminal = true;
  chunks = [];

  type(text) {
    this.chunks.push(bytesOf(text));
    this.wake?.();
  }

  nextChunk() {
    if (this.chunks.length === 0) throw new Blocked(new Promise((wake) => (this.wake = wake)));
    return this.chunks.shift();
  }
}
