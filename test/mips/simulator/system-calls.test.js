import { describe, expect, it } from 'vitest';
import { EXIT, MARS, call, show, simulate } from './support.js';

const output = async (...args) => (await simulate(...args)).stdout;

describe('printing a number', () => {
  it.each([
    ['float', '0.1', '0.10000000', '0.1'],
    ['float', '-0.0', '-0.00000000', '-0.0'],
    ['float', '0.001953125', '0.00195312', '0.001953125'],
    ['float', '1e7', '10000000.00000000', '1.0E7'],
    ['float', '1.25e-5', '0.00001250', '1.25E-5'],
    ['double', '0.1', '0.100000000000000006', '0.1'],
    ['double', '100', '100', '100.0'],
    ['double', '1e18', '1e+18', '1.0E18'],
    ['double', '1e-5', '1.00000000000000008e-05', '1.0E-5'],
    ['double', '-1e999', '-inf', '-Infinity'],
  ])('writes the %s %s as %s for SPIM and %s for MARS', async (type, value, spim, mars) => {
    const source = `.data; x: .${type} ${value}; .text; l.${type[0] === 'f' ? 's' : 'd'} $f12, x
      ${call(type === 'float' ? 2 : 3)}; ${EXIT}`;
    expect([await output(source), await output(source, MARS)]).toEqual([spim, mars]);
  });

  it('writes an integer signed, in hexadecimal, in binary and unsigned', async () => {
    const source = `li $a0, -2; ${[1, 34, 35, 36].map(call).join('\n')}; ${EXIT}`;
    expect(await output(source)).toBe(`-20xfffffffe${'1'.repeat(31)}04294967294`);
  });
});

describe('reading', () => {
  const readInteger = `${call(5)}; ${show('$v0')}; ${EXIT}`;
  const readTwice = `.data; text: .space 8; .text
    ${`la $a0, text; li $a1, 4; ${call(8)}; ${call(4)}; li $a0, '|'; ${call(11)}\n`.repeat(2)} ${EXIT}`;

  it.each([
    ['  -12 apples\n', '-12 '],
    ['4294967297\n', '1 '],
    ['none\n', '0 '],
    ['', '0 '],
  ])('takes %j for an integer as SPIM does', async (stdin, printed) => {
    expect(await output(readInteger, {}, { stdin })).toBe(printed);
  });

  it.each([
    ['12 apples\n', /reads an integer, but the input is '12 apples'/],
    ['2147483648\n', /reads an integer/],
    ['', /past the end of its input/],
  ])('refuses %j for an integer as MARS does', async (stdin, message) => {
    expect((await simulate(readInteger, MARS, { stdin })).error.message).toMatch(message);
  });

  it('takes floats and doubles into $f0', async () => {
    const source = `${call(6)}; mov.s $f12, $f0; ${call(2)}; ${call(7)}; mov.d $f12, $f0; ${call(3)}; ${EXIT}`;
    expect(await output(source, {}, { stdin: '2.5x\n-1e3\n' })).toBe('2.50000000-1000');
    expect(await output(source, MARS, { stdin: ' 2.5\r\n-1e3\n' })).toBe('2.5-1000.0');
  });

  it('leaves the rest of a long line for SPIM, and drops it for MARS', async () => {
    expect(await output(readTwice, {}, { stdin: 'abcd\nx' })).toBe('abc|d\n|');
    expect(await output(readTwice, MARS, { stdin: 'abcd\nx' })).toBe('abc|x\n|');
  });

  it('takes a character as a byte for SPIM, and as a line for MARS', async () => {
    const source = `${call(12)}; ${show('$v0')}; ${call(12)}; ${show('$v0')}; ${EXIT}`;
    expect(await output(source, {}, { stdin: 'AB\nC\n' })).toBe('65 66 ');
    expect(await output(source, MARS, { stdin: 'AB\nC\n' })).toBe('65 67 ');
  });
});

describe('sbrk', () => {
  it.each([
    [{}, 0x10020000],
    [MARS, 0x10040000],
  ])('hands out whole words with %j', async (options, first) => {
    const source = `li $a0, 5; ${call(9)}; move $s0, $v0; ${call(9)}; move $s1, $v0; sw $s1, 4($s1); ${EXIT}`;
    expect(await simulate(source, options)).toMatchObject({ warnings: [], registers: { s0: first, s1: first + 8 } });
  });

  it.each([-4, 0x7fffffff])('refuses %i bytes', async (bytes) => {
    expect((await simulate(`li $a0, ${bytes}; ${call(9)}`)).error.message).toMatch(`sbrk of ${bytes} bytes`);
  });
});

describe('files', () => {
  const open = (flags) => `la $a0, name; li $a1, ${flags}; ${call(13)}; move $a0, $v0`;
  const writeAndRead = (flags) => `.data; name: .asciiz "log"; text: .asciiz "new"; buffer: .space 16; .text
    ${open(flags)}; la $a1, text; li $a2, 3; ${call(15)}; ${call(16)}
    ${open(0)}; la $a1, buffer; li $a2, 15; ${call(14)}; la $a0, buffer; ${call(4)}; ${EXIT}`;

  it.each([
    [{}, 1, 'newer'],
    [{}, 0x241, 'new'],
    [{}, 0x401, 'oldernew'],
    [{}, 9, 'oldernew'],
    [MARS, 1, 'new'],
    [MARS, 9, 'oldernew'],
    [MARS, 2, 'older'],
  ])('are written with %j and the flags %i', async (options, flags, contents) => {
    expect(await output(writeAndRead(flags), options, { files: { log: 'older' } })).toBe(contents);
  });

  it('give -1 for a missing file and a closed descriptor', async () => {
    const source = `.data; name: .asciiz "none"; .text; ${open(0)}; ${show('$v0')}
      li $a0, 7; la $a1, name; li $a2, 1; ${call(14)}; ${show('$v0')}; ${EXIT}`;
    expect(await output(source)).toBe('-1 -1 ');
  });
});

describe("MARS's additions", () => {
  it("draw Java's numbers from a seed, for each generator apart", async () => {
    const source = `li $a1, 42; li $a0, 1; ${call(40)}; li $a0, 2; ${call(40)}
      li $a0, 1; ${call(41)}; ${show('$a0')}; li $a0, 2; ${call(44)}; mov.d $f12, $f0; ${call(3)}; ${EXIT}`;
    expect(await output(source, MARS)).toBe('-1170105035 0.7275636800328681');
  });

  it('move the clock on by a sleep that nobody waits for', async () => {
    const source = `${call(30)}; move $s0, $a0; li $a0, 3600000; ${call(32)}; ${call(30)}; subu $s0, $a0, $s0; ${EXIT}`;
    expect(Math.round((await simulate(source, {}, { seed: 1 })).registers.s0 / 1000)).toBe(3600);
  });
});

describe('a call', () => {
  it('17 exits with the low byte of $a0', async () => {
    expect(await simulate(`li $a0, 0x103; ${call(17)}`)).toMatchObject({ status: 'exited', exitCode: 3 });
  });

  it.each([
    [99, 'unknown system call 99 in $v0'],
    [55, 'system call 55 opens a dialog box, and there is no screen for it'],
    [4, 'system call 4 reads 0x00000000, a null pointer'],
  ])('%i that cannot be served is a fault', async (number, message) => {
    expect((await simulate(`li $a0, 0; ${call(number)}`)).error).toMatchObject({ message, line: 1 });
  });

  it('that fails in MARS goes to a handler as exception 8', async () => {
    const { registers } = await simulate(`${call(99)}; .ktext 0x80000180; ${EXIT}`, MARS);
    expect(registers).toMatchObject({ cause: 8 << 2, epc: 0x400004 });
  });
});
