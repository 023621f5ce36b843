import { describe, expect, it } from 'vitest';
import { formatExecutable } from '../../../src/guests/x86/pc/dos/executable.js';
import { runJob } from '../../../src/batch/run-job.js';
import { dosSource, lines, runPc } from './support.js';

const dos = (code, { data, ...settings } = {}) => runPc(dosSource(code, data), settings);

/** Calls a function, and shows the carry and AX. */
const TRY = `%macro try 1-3 0, 0
  mov ax, %1 | mov cx, %3 | mov dx, %2 | int 0x21 | show_flag c | show ax
%endmacro
`;

describe('a .com program', () => {
  it('prints, and exits with its code', async () => {
    const code = "mov ah, 9 | mov dx, text | int 0x21 | mov ah, 2 | mov dl, '$' | int 0x21 | mov ax, 0x4c07 | int 0x21";

    expect(await dos(code, { data: 'text: db "Hi", 9, 13, 10, "$"' })).toMatchObject({
      exitCode: 7,
      stdout: 'Hi\t\r\n$',
    });
  });

  it('finds its arguments, and ends by returning', async () => {
    const code = 'mov ah, 0x40 | mov bx, 1 | movzx cx, byte [0x80] | mov dx, 0x81 | int 0x21 | ret';

    expect(await dos(code, { args: ['a', 'bc'] })).toMatchObject({ status: 'exited', exitCode: 0, stdout: ' a bc' });
  });

  it('reads characters with and without an echo, and an arrow as two', async () => {
    const code =
      'mov ah, 0x0b | int 0x21 | show ax | mov ah, 1 | int 0x21 | mov cx, 9\n.next: mov ah, 8 | int 0x21 | show ax | loop .next';

    expect(await dos(code, { stdin: 'x\n\x1b[A' })).toMatchObject({ exitCode: 0, stdout: '0bff x080d 0800 0848' });
  });

  it('reads a line with corrections, up to the size of its buffer, and one that has no newline', async () => {
    const code = '%rep 2\nmov ah, 0x0a | mov dx, line | int 0x21 | show [line], [line + 2], [line + 4]\n%endrep';
    const { stdout } = await dos(code, { data: 'line: db 4, 0, 0, 0, 0, 0', stdin: 'ax\bbcd\r\ne' });

    expect(stdout).toBe('ax\b \bbc\x07\r0304 6261 0d63 e\r0104 0d65 0d63');
  });

  it('reads lines from handle 0 until the end, and writes to handle 2', async () => {
    const code = `.next: mov ah, 0x3f | xor bx, bx | mov cx, 3 | mov dx, 0x1000 | int 0x21 | show ax
      mov cx, ax | mov ah, 0x40 | mov bx, 2 | int 0x21 | inc cx | loop .next`;

    expect(await dos(code, { stdin: 'abc\nd' })).toMatchObject({
      stdout: '0003 0002 0003 0000',
      stderr: 'abc\r\nd\r\n',
    });
  });

  it('takes over a vector, and tells the time', async () => {
    const code = `mov ax, 0x251c | mov dx, tick | int 0x21 | mov ax, 0x351c | int 0x21 | sub bx, tick | show bx, es
      .wait: hlt | cmp byte [ticks], 91 | jb .wait
      mov ah, 0x2c | int 0x21 | show cx, dx | mov ah, 0x2a | int 0x21 | show cx, dx, ax
      mov ah, 0x2b | mov dx, 0x021e | int 0x21 | show ax`;
    const { stdout } = await dos(code, { data: 'tick: inc byte [cs:ticks] | iret\nticks: db 0', seed: 0 });

    expect(stdout).toBe('0000 1000 0000 0463 07d0 0101 2a06 2bff');
  });

  it('must give up memory before it gets any', async () => {
    const code = `${TRY} mov bx, 1 | try 0x4800 | mov bx, 0x1000 | try 0x4a00 | mov bx, 16 | try 0x4800
      mov bx, 0xffff | try 0x4800 | show bx | push 0x2001 | pop es | try 0x4900 | try 0x4900`;

    expect((await dos(code)).stdout).toBe('0001 0008 0000 4a00 0000 2001 0001 0008 7fae 0000 4900 0001 0009');
  });

  it.each([
    ['xor cx, cx\ndiv cx', 'division-by-zero'],
    ['nop\nud2', 'illegal-instruction'],
    ['push 0x5000\npop ds\nmov ah, 9\nint 0x21', 'unended-string'],
  ])('faults at the line of %j', async (code, kind) => {
    const line = 1 + code.split('\n').length;

    expect(await runPc(`org 0x100\n${code}`)).toMatchObject({ status: 'fault', error: { kind, line } });
  });

  it('is told of a function that is not modelled', async () => {
    const warnings = [expect.stringContaining('int 21h with AH = 4Bh is not modelled')];

    expect(await dos(`${TRY} try 0x4b00`)).toMatchObject({ stdout: '0001 0001', warnings });
  });
});

describe('a MASM program', () => {
  it('starts at its end label, with DS at its data', async () => {
    const source = `.model small | .stack 80h | .data | word1 db 'DOS$' | .code
      unused: int 20h | first: mov dx, offset word1 | mov ah, 9 | int 21h | mov ax, 4C03h | int 21h | end first`;

    expect(await runPc(lines(source))).toMatchObject({ exitCode: 3, stdout: 'DOS' });
  });
});

describe('files', () => {
  const job = (code, data, files) =>
    runJob(
      { id: 'dos', guest: 'x86', source: dosSource(TRY + code, data), files, report: ['files'] },
      { cache: false },
    );

  it('are read, sought in, written and cut, whatever the case of their names', async () => {
    const code = `try 0x3d02, name | mov bx, ax | try 0x4202, -3, -1 | try 0x3f00, 0x1000, 9 | try 0x4200, 1 | try 0x4000
      try 0x3e00 | try 0x3e00 | try 0x3c00, made | mov bx, ax | try 0x4000, 0x1000, 3 | try 0x3d00, 0x2000 | try 0x5b00, made`;
    const result = await job(code, 'name: db "C:\\DATA\\IN.TXT", 0\nmade: db "..\\out", 0', { 'data/in.txt': 'abcde' });

    expect(result.stdout).toBe(
      '0000 0005 0000 0002 0000 0003 0000 0001 0000 0000 0000 3e00 0001 0006 0000 0005 0000 0003 0001 0002 0001 0050 ',
    );
    expect(result.files).toEqual({ 'data/in.txt': 'a', out: 'cde' });
  });

  it('are found by a pattern, renamed and deleted, in a current directory', async () => {
    const code = `try 0x3b00, folder | mov ax, 0x4e00 | xor cx, cx | mov dx, pattern
      .next: int 0x21 | jc .end | show [0x80 + 0x1a], [0x80 + 0x1e] | mov ah, 0x4f | jmp .next
      .end: show ax | try 0x4100, 0x80 + 0x1e | mov di, folder | try 0x5600, other
      mov si, 0x1000 | mov ah, 0x47 | int 0x21 | show [si]`;
    const data = 'folder: db "d", 0\npattern: db "*.t?t", 0\nother: db "C.ASM", 0';
    const result = await job(code, data, { 'd/a.txt': '1', 'd/b.tst': '22', 'd/c.asm': '', 'e.txt': '' });

    expect(result.stdout).toBe('0000 3b00 0001 2e41 0002 2e42 0012 0000 4100 0000 5600 0044 ');
    expect(result.files).toEqual({ 'd/a.txt': '1', 'd/d': '', 'e.txt': '' });
  });
});

describe('an .exe file', () => {
  // mov ax, SEG text; mov ds, ax; xor dx, dx; mov ah, 9; int 21h; mov ax, sp; mov ah, 4Ch; int 21h
  const code = Buffer.from('b800008ed831d2b409cd2189e0b44ccd21', 'hex');
  const bytes = Uint8Array.from([...Buffer.from('Hello$'.padEnd(16)), ...code]);
  const executable = { bytes, extraBytes: 256, relocations: [17], entry: { segment: 1, offset: 0 } };
  const image = formatExecutable({ ...executable, stack: { segment: 3, offset: 0x42 } });

  it('is relocated, and gets its entry and its stack', async () => {
    expect(await runPc(undefined, { image })).toMatchObject({ exitCode: 0x42, stdout: 'Hello' });
  });

  it.each([
    ['cut short', image.subarray(0, 20), 'ends within its header'],
    ['with a stray relocation', image.with(29, 0x40), 'a relocation lies outside'],
    ['too large', image.with(11, 0xff), 'and DOS has'],
  ])('is refused if %s', async (_, image, message) => {
    await expect(runPc(undefined, { image })).rejects.toThrow(message);
  });
});
