import { describe, expect, it, vi } from 'vitest';
import { Keys } from '../../src/guests/lrvm/board/keys.js';
import { Blocked } from '../../src/machine/errors.js';
import { BufferedInput } from '../../src/os/console.js';

class Typing extends BufferedInput {
  isTerminal = true;
  chunks = [];

  nextChunk() {
    if (this.chunks.length === 0) throw new Blocked(Promise.resolve());
    return Buffer.from(this.chunks.shift());
  }
}

function atTerminal() {
  const screen = [];
  const output = { isTerminal: true, write: (bytes) => screen.push(...bytes) };
  const console = { stdin: new Typing(), stdout: output, stderr: output, terminal: { useRawKeys: vi.fn() } };
  const keys = new Keys(console);
  return {
    keys,
    useRawKeys: console.terminal.useRawKeys,
    type: (text) => console.stdin.chunks.push(text),
    line: () => Buffer.from(keys.line()).toString(),
    shown: () => Buffer.from(screen).toString(),
  };
}

describe('the keyboards, on a terminal', () => {
  it('leave a line to the terminal until a single key is wanted', () => {
    const { keys, useRawKeys, type, line, shown } = atTerminal();
    type('one\né');

    expect(line()).toBe('one\n');
    expect(useRawKeys).not.toHaveBeenCalled();
    expect(keys.character()).toBe(0xe9);
    expect(useRawKeys).toHaveBeenCalled();
    expect(shown()).toBe('');
  });

  it('then echo and edit a line themselves, across waits', () => {
    const { keys, type, line, shown } = atTerminal();
    type('y\ba€');
    keys.character();

    expect(line).toThrow(Blocked);
    type('\bb\nc\x04');
    expect([line(), line()]).toEqual(['ab\n', 'c']);
    expect(shown()).toBe('a€\b \bb\nc');
  });
});
