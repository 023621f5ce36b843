import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { runCommand } from '../support/compiled.js';

const FILES = {
  'order.s': '.data\nword: .word 0x01020304\n.text\nmain: lb $a0, word\nli $v0, 17\nsyscall',
  'bad.s': '.text\nmain: addu $t0, $t1, $nowhere\nsyscall',
  'stop.asm': 'STP',
};

describe('hotblock compile', () => {
  it('writes a command, with the options that it is given', () => {
    const { folder, hotblock } = workspace(FILES);

    expect(hotblock(['compile', 'order.s', '--option', 'endian=big', '-o', 'out.wasm'])).toMatchObject({
      status: 0,
      stdout: '',
    });
    expect(runCommand(readFileSync(join(folder, 'out.wasm'))).status).toBe(1);
  });

  it.each([
    [['bad.s'], 'bad.s:2'],
    [['order.s', '--option', 'dialect=mars'], 'cannot compile a program for MARS: use hotblock run'],
    [['stop.asm', '--guest', 'fcsc'], 'cannot compile a program for this machine'],
    [['order.s', '-o', 'no/folder.wasm'], 'cannot write no/folder.wasm'],
  ])('refuses %j', (args, message) => {
    const { folder, hotblock } = workspace(FILES);

    expect(hotblock(['compile', '-o', 'out.wasm', ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
    expect(existsSync(join(folder, 'out.wasm'))).toBe(false);
  });
});
