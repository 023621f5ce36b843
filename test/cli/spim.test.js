import { describe, expect, it } from 'vitest';
import { EXIT, call, folderWith, hotblock } from '../mips/simulator/support.js';

const HELLO = `.data; text: .asciiz "hello"; .text; main: la $a0, text; ${call(4)}; jr $ra`;

function spim(source, args, { files, input, env = { HOTBLOCK_SPIM_BANNER: 'none' } } = {}) {
  return hotblock(folderWith({ 'a.s': source, ...files }), ['spim', ...args.split(' ')], { input, env });
}

describe('hotblock spim', () => {
  it('prints five lines before the output, which scripts drop by their number or their first words', () => {
    const lines = spim(HELLO, '-file a.s', { env: {} }).stdout.split('\n');
    const starts = [/^SPIM Version/, /^Copyright/, /^All Rights/, /^See the file README/, /^Loaded:/, /^hello$/];
    expect(lines).toEqual(starts.map((start) => expect.stringMatching(start)));
  });

  it('prints one line for scripts that expect SPIM 9', () => {
    expect(spim(HELLO, 'a.s', { env: { HOTBLOCK_SPIM_BANNER: '9' } }).stdout).toMatch(/^Loaded: .*\nhello$/);
  });

  it('passes on input, arguments that look like flags, and the exit code', () => {
    const source = `main: lw $a0, 4($a1); ${call(4)}; ${call(5)}; move $a0, $v0; ${call(17)}`;
    expect(spim(source, '-f a.s -bare', { input: '7\n' })).toEqual({ status: 7, stdout: '-bare', stderr: '' });
  });

  it.each([
    ['a syntax error', 'main: frob', /a.s:1:7: error: unknown instruction/],
    ['a fault', 'main: jr $0', /a.s:1: fault: jump to 0x00000000/],
    ['a main among the data', '.data; main: nop', /main is not in the text segment/],
  ])('exits with 0 after %s, as SPIM does', (_, source, message) => {
    expect(spim(source, '-file a.s')).toEqual({ status: 0, stdout: '', stderr: expect.stringMatching(message) });
  });

  it.each([
    ['-file none.s', /cannot read none.s/],
    ['-ef', /-ef needs a value/],
  ])('exits with 2 for %s', (args, message) => {
    expect(spim(HELLO, args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });

  it("hides its warnings for -quiet, but not the handler's text", () => {
    expect(spim('main: break; jr $ra', '-file a.s').stderr).toMatch('a.s:1: warning: break');
    expect(spim('main: break; jr $ra', '-q -file a.s')).toMatchObject({
      stdout: expect.stringMatching('Exception 9'),
      stderr: '',
    });
  });

  it.each([
    ['-stext 1000000 -ldata 5', 1],
    ['-delayed_branches', 3],
    ['-dl', 4],
    ['-bare', 6],
    ['-bare -asm', 1],
  ])('sets the machine up for %s', (flags, status) => {
    const source = `main: ori $t0, $0, 4; lw $t0, 0($sp); addu $a0, $t0, $0
      j out; addiu $a0, $a0, 2; out: ori $v0, $0, 17; syscall`;
    expect(spim(source, `${flags} -file a.s`).status).toBe(status);
  });

  it('refuses pseudo-instructions for -nopseudo', () => {
    expect(spim(HELLO, '-nopseudo -file a.s').stderr).toMatch('la is a pseudo-instruction');
  });

  it('has neither start-up code nor a handler for -noexception', () => {
    expect(spim(HELLO, '-noexception -file a.s').stderr).toMatch('needs a label __start');
    expect(spim('__start: break', '-notrap -file a.s').stderr).toMatch('fault: break');
  });

  it('takes both from -exception_file or SPIM_EXCEPTION_HANDLER', () => {
    const files = { 'k.s': `.globl __start; __start: jal main; ${EXIT}; .ktext 0x80000180; li $a0, 9; ${call(17)}` };
    expect(spim('main: break', '-exception_file k.s -file a.s', { files })).toMatchObject({ status: 9, stderr: '' });
    const { status, stdout } = spim('main: break', '-file a.s', { files, env: { SPIM_EXCEPTION_HANDLER: 'k.s' } });
    expect([status, stdout.split('\n')[4]]).toEqual([9, 'Loaded: k.s']);
  });

  it('delivers interrupts for -mapped_io', () => {
    const source = `main: li $t0, 2; sw $t0, 0xffff0000; li $t0, 0x801; mtc0 $t0, $12; l: b l
      .ktext 0x80000180; lw $a0, 0xffff0004; ${call(17)}`;
    expect(spim(source, '-mapped_io -file a.s', { input: 'A' }).status).toBe(65);
  });
});
