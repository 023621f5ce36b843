// The prompts in a real pseudo-terminal.

import { readFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { describe, expect, it, vi } from 'vitest';
import { startInTerminal } from './pseudo-terminal.js';

const FACTORIAL = readFileSync(new URL('../../examples/mips/factorial.s', import.meta.url), 'utf8');
const [CTRL_C, CTRL_D, UP] = ['\x03', '\x04', '\x1b[A'];

function inTerminal(command, files) {
  const { child, ended } = startInTerminal(command, files);
  let screen = '';
  child.stdout.on('data', (chunk) => (screen = (screen + chunk).slice(-20_000)));
  const shown = () => stripVTControlCharacters(screen).replaceAll('\r', '');
  return {
    /** Gives what has been shown since the keys, once that matches. */
    async type(keys, pattern = /\((hotblock|spim)\) $/) {
      if (keys) screen = '';
      child.stdin.write(keys);
      await vi.waitFor(() => expect(shown()).toMatch(pattern), { timeout: 20_000, interval: 5 });
      return shown();
    },
    end(keys) {
      child.stdin.write(keys);
      return ended();
    },
  };
}

describe('hotblock debug', () => {
  it('has completion, history, repetition and input for the program', async () => {
    const { type, end } = inTerminal('hotblock debug f.s', { 'f.s': FACTORIAL });
    await type('');
    await type('tbr', /tbr/);
    await type('\t', /eak /);
    await type('fac', /fac/);
    await type('\t', /torial/);
    expect(await type('\r')).toContain('Temporary breakpoint 1: 0x400060 <factorial>');
    await type('c\r', /n\? $/);
    expect(await type('9\x7f4\r')).toContain('Breakpoint 1, ');
    expect(await type('p $a0\r')).toContain('$a0 = 4');
    expect(await type('step\r')).toContain('f.s:25');
    expect(await type('\r')).toContain('f.s:26');
    expect(await type(`${UP}${UP}\r`)).toContain('$a0 = 4');
    await type(`junk${CTRL_C}`, /\^C/);
    expect(await type('rc\r', /starts here[^]*\(hotblock\) $/)).not.toContain('no command');
    expect(await type('c\r')).toMatch(/^c\n24\nThe program exited/);

    expect(await end(CTRL_D)).toEqual({ status: 0, isRestored: true });
  });

  it('pauses a flood of output, and a wait for input, at Ctrl-C', async () => {
    const source = `
      main:  li $v0, 5
             syscall
             li $a0, 'x'
      flood: li $v0, 11
             syscall
             j flood`;
    const { type, end } = inTerminal('hotblock debug a.s', { 'a.s': source });
    await type('');
    await type('c\r', /c\n/);
    expect(await type(CTRL_C)).toMatch(/Paused, .*a.s:3/);
    await type('c\r1\r', /x{5000}/);
    expect(await type(CTRL_C)).toMatch(/\nPaused, .*<flood/);
    expect(await type('back 3\r')).not.toContain('xx');

    expect(await end('quit\r')).toEqual({ status: 0, isRestored: true });
  });

  it('gives a program single keys, and Ctrl-D ends its input but not the prompt', async () => {
    const keys = inTerminal('hotblock debug a.asm', { 'a.asm': "WCC '>'\nRCC rg0\nWCN rg0\nHLT" });
    await keys.type('');
    await keys.type('c\r', />$/);
    expect(await keys.type('k')).toMatch(/^107\nThe program exited/);

    const lines = inTerminal('hotblock debug f.s', { 'f.s': FACTORIAL });
    await lines.type('');
    await lines.type('c\r', /n\? $/);
    expect(await lines.type(CTRL_D)).toContain('1\nThe program exited');
    expect(await lines.type('p 6 * 7\r')).toContain('42');
  });
});

it('hotblock spim answers as SPIM does', async () => {
  const source = `
          .data
          .globl value
  value:  .word 41, -2
          .text
          .globl main
  main:   li $t0, 41     # a comment
          .globl loop
  loop:   addi $t0, $t0, -1
          lw $t1, value
          andi $t2, $t1, 0xff00
          li.s $f2, 1.5
          mult $t0, $t1
          blt $t0, 40, end
          j loop
          .globl end
  end:    li $v0, 1
          move $a0, $t0
          syscall
          jr $ra`;
  const commands = `load "a.s"|list|breakpoint loop|br end|list|run|print $8|print $t0|step 8|print $f2|print $f3|print $lo|print $pc
    |print value|print 0x10010004|print main|print loop|print 12|delete loop|delete loop|continue|step|||load "none"`;
  const transcriptOf = async (command) => {
    const { type } = inTerminal(command, { 'a.s': source });
    await type('');
    const answers = [];
    for (const line of commands.split('|')) answers.push(await type(`${line.trim()}\r`, /\(spim\) $/));
    // SPIM encodes a branch's offset from the branch itself, and here the guest's output has a line to itself.
    return answers.map((answer) => answer.replace(/0x1[04]\w{6}( {2}b)/, '$1').replace(/\n?\(spim\) $/, ''));
  };

  expect(await transcriptOf('hotblock spim')).toEqual(await transcriptOf('spim'));
});
