import { describe, expect, it } from 'vitest';
import { build, bytesOf, hex, lines, refusalOf } from './support.js';

const quad = (value) => hex(new BigInt64Array([BigInt(value)]).buffer);
const text = (string) => hex(Buffer.from(string));

describe('operands', () => {
  it.each([
    ['1_000', 1000],
    ['0X_f_F', 255],
    ['-0b101', -5],
    ['010', 10],
    ['18446744073709551615', -1],
    ['-9223372036854775808', -(2n ** 63n)],
    ['5.', 0x4014n << 48n],
    ['-.5', 0xbfe0n << 48n],
    ["';'", 59],
    ["','", 44],
    ["'\\''", 39],
    ["'\\@'", 64],
    ["'é'", 0xa9c3],
    ["'\\U0001F600'", 0x80989ff0],
  ])('%s is a literal', async (literal, value) => {
    expect(await bytesOf(`%NUM ${literal}`)).toBe(quad(value));
  });

  it.each([
    ['*rg0', '06'],
    ['w*RG1', '27'],
    ['D*rg1[rg3]', '9709'],
    ['D*rso[ - rg8 * 0x8 ]', '91be'],
    ['B*rso[66]', `71${quad(66)}`],
    ['*rsb[-rg6 * 128 - 66]', `c2${quad(-66)}fc`],
    ['*rg0[rg1 + :&A[:&A[5]]]', `c6${quad(11)}07`],
  ])('%s is a pointer', async (pointer, bytes) => {
    expect(await bytesOf(`%PAD 3 | :A | MVQ rg0, ${pointer}`)).toBe(`0000009b06${bytes}`);
  });

  it('may be displaced addresses, of labels that come later, and may end in a comma', async () => {
    expect(await bytesOf('jmp :END[-2], | JMP :0x10[:&END] | :END')).toBe(`02${quad(16)}02${quad(34)}`);
  });
});

describe('directives', () => {
  it.each([
    ['data', '%DAT "a;\\t\\"\\u00e9" ; comment | %dat 255 | %PAD 2', `${text('a;\t"é')}ff0000`],
    ['overrides', ':A | :B | %LABEL_OVERRIDE :&C[1] | %NUM :&A | %NUM :&B | :C', quad(17) + quad(17)],
    ['nested repeats', '%REPEAT 2 | %DAT 1 | %REPEAT 3 | %DAT 2 | %ENDREPEAT | %ENDREPEAT', '0102020201020202'],
    ['loops', '%DEFINE I, 1 | %WHILE LT, @I, 9 | %DAT @I | %VAROP MUL, I, 2 | %ENDWHILE', '01020408'],
    ['a loop that never runs', '%WHILE DEF, X | %WHILE DEF, Y | @X | %ENDWHILE | %ENDWHILE | NOP', '01'],
    [
      'branches',
      '%IF EQ, 1, 2 | %IF EQ, 1, 1 | %DAT 1 | %ELSE | %DAT 2 | %ENDIF | %ELSE_IF GT, -1, 2 | %DAT 3 | %ELSE | %DAT 4 | %ENDIF',
      '03',
    ],
    ['deleted variables', '%DEFINE X, 1 | %UNDEFINE X | %IF NDEF, X | NOP | %ENDIF', '01'],
    ['variables in strings', '%DEFINE X, -1 | %DAT "\\@X=@X"', text('@X=18446744073709551615')],
    ['constants', '%PAD 2 | %DAT @!CURRENT_ADDRESS | %DAT @!ASSEMBLER_VERSION_MAJOR | %DAT @!V1_FORMAT', '0000020400'],
  ])('%s', async (_, source, bytes) => {
    expect(await bytesOf(source)).toBe(bytes);
  });

  it.each(
    Object.entries({
      ...{ ADD: 17, SUB: 7, MUL: 60, DIV: 2, REM: 2, SHL: 384, SHR: 0, AND: 1, OR: 1, XOR: 0, NOT: 0 },
      ...{ BIT_AND: 4, BIT_OR: 13, BIT_XOR: 9, BIT_NOT: -6 },
      ...{ CMP_EQ: 0, CMP_NEQ: 1, CMP_GT: 1, CMP_GTE: 1, CMP_LT: 0, CMP_LTE: 0 },
    }),
  )('the operation %s of 12 and 5 is %i', async (operation, result) => {
    expect(await bytesOf(`%DEFINE X, 12 | %VAROP ${operation}, X, 5 | %NUM @X`)).toBe(quad(result));
  });
});

describe('macros', () => {
  it.each([
    ['prefer the longest name', '%MACRO N,1 | %MACRO NN,2 | %DAT NNN', '15'],
    ['keep the blank after the comma, and expand in strings', '%MACRO a, b | %DAT "aa"', text(' b b')],
    ['find a name that an expansion completes', '%MACRO xy,7 | %MACRO z,y | %DAT xz', '07'],
    ['nest in parameters', '%MACRO two,$0$0 | %DAT "two(two(a)b)"', text('aabaab')],
    ['take escaped parameters', '%MACRO s,%DAT "$$$0$1" | s(a\\,\\(\\\\n)', text('$a,(\n')],
    [
      'pass parameters on',
      '%MACRO in | %DAT $0! | %ENDMACRO | %MACRO out | in($1) | in($0) | %ENDMACRO | out(1,2)',
      '0201',
    ],
    ['are off after ! and in a block', '%MACRO 1,2 | !%DAT 1 | %DAT 1 | !> | %DAT 1 | <! | %DAT 1', '01020102'],
    ['can be deleted', '%MACRO 1,2 | %DELMACRO 1 | %DAT 1', '01'],
    ['may end a skipped branch', '%MACRO else,%ELSE | %IF DEF, X | %DAT 1 | else | %DAT 2 | %ENDIF', '02'],
    [
      'may open a loop',
      '%MACRO thrice | %REPEAT 3 | %DAT 1 | %ENDMACRO | thrice | %DAT 2 | %ENDREPEAT',
      '010201020102',
    ],
  ])('%s', async (_, source, bytes) => {
    expect(await bytesOf(source)).toBe(bytes);
  });
});

describe('imports', () => {
  const files = {
    'lib/a.asm': lines('%DAT @!IMPORT_DEPTH | %IMP "lib/b.asm" | %DAT "#FILE_NAME"'),
    'lib/b.asm': lines('%ASM_ONCE | %IMP "lib\\\\b.asm" | %DAT "#FOLDER_PATH"'),
    'raw.bin': new Uint8Array([0xff, 0x0d, 0x00]),
    'circle.asm': lines('NOP | %IMP "circle.asm"'),
    'bad.asm': lines('NOP | FROB'),
  };

  it('are relative to the base file, and come once if they ask to', async () => {
    expect(await bytesOf('%IMP "lib/a.asm" | %IMP "lib/b.asm" | %IBF "raw.bin"', { files })).toBe(
      `01${text('/liba.asm')}ff0d00`,
    );
  });

  it('may not form a circle', async () => {
    expect(await refusalOf('%IMP "circle.asm"', { files })).toMatchObject({ kind: 'circular-import' });
  });

  it('are named in errors, with the line that imports them', async () => {
    const { place, message } = await refusalOf('NOP | NOP | %IMP "bad.asm"', { files });

    expect(place).toMatchObject({ file: 'bad.asm', line: 2 });
    expect(message).toContain('included from program:3');
  });
});

describe('options', () => {
  it.each([
    [{ defines: 'A:0x10,B' }, '%DAT @A | %DAT @B', '1000'],
    [{ defines: { A: '18446744073709551615' } }, '%NUM @A', quad(-1)],
    [{ fullBaseOpcodes: true }, 'NOP | %DAT @!FULL_BASE_OPCODES', 'ff000101'],
    [{ allowOldDirectives: true }, 'MAC six, 6 | DAT six | PAD 1', '0600'],
    [{ disableVariables: true }, '%DAT "@a"', text('@a')],
    [{ disableEscapes: true }, '%DAT "\\n\\"\\\\"', text('\\n"\\\\')],
    [{ disableFileMacros: true }, '%DAT "#FILE_NAME"', text('#FILE_NAME')],
    [{ v1Format: true }, '%DAT @!V1_FORMAT | %DAT @!V1_CALL_STACK', '0101'],
  ])('%j', async (options, source, bytes) => {
    expect(await bytesOf(source, { options })).toBe(bytes);
  });
});

it('reads source with a byte-order mark, tabs, and any line ending', async () => {
  expect(hex((await build('\ufeffICR\trg0\r\nNOP\rHLT')).image())).toBe('14060100');
});

describe('a mistake is named, with its line and column:', () => {
  it.each([
    ['NOP |   MVX rg0, 1', 2, 3, "unknown instruction or macro 'MVX'"],
    ['MOV rg0, 1', 1, 1, 'MVQ moves 64 bits'],
    ['loop:', 1, 1, 'a label has its colon first'],
    ['DAT 5', 1, 1, 'allowOldDirectives'],
    ['ADD rg0', 1, 1, 'ADD takes 2 operands, but has 1'],
    ['ADD 1, rg0', 1, 5, 'must be a register, not a literal'],
    ['ADD rg0, rg1 rg2', 1, 10, 'is a comma missing?'],
    ['JMP LOOP', 1, 5, 'a label needs : before it'],
    [':LOOP | JMP :LOPP', 2, 5, "did you mean 'LOOP'?"],
    [':A | :A', 2, 1, 'already defined, at program:1'],
    [':A | %LABEL_OVERRIDE :&A', 2, 17, 'overridden with itself'],
    ['WCN 18446744073709551616', 1, 5, 'does not fit 64 bits'],
    ['WCN 1e5', 1, 5, 'has an exponent'],
    ["WCC 'ab'", 1, 5, 'holds one character'],
    ['WCN *rg0[rg1 * 3]', 1, 5, 'multiplier is one of'],
    ['WCN *rg0[1 + rg1]', 1, 5, 'comes before the constant'],
    ['%DAT -1', 1, 6, '0 to 255'],
    ['%DAT "a\\qb"', 1, 8, 'not an escape sequence'],
    ['%DAT "a', 1, 6, 'no closing quote'],
    ['%DAT "a@b"', 1, 8, 'write \\@ for an at sign'],
    ['%DEFINE X, 1 | %VAROP DIV, X, 0', 2, 1, 'division by zero'],
    ['NOP | %IF DEF, X | NOP', 2, 1, 'has no %ENDIF'],
    ['%ENDWHILE', 1, 1, 'has no %WHILE'],
    ['%REPEAT 0 | %ENDREPEAT', 1, 9, 'at least 1'],
    ['%MACRO m | NOP', 1, 1, 'has no %ENDMACRO'],
    ['%MACRO m | m | %ENDMACRO | m', 2, 1, 'uses itself'],
    ['%MACRO m,$1! | m(1)', 2, 1, 'needs the parameter $1'],
    ['%ASM_ONCE', 1, 1, 'not for the base file'],
    ['%IMP "none.asm"', 1, 6, 'cannot read "none.asm"'],
    ['%STOP "at @!CURRENT_ADDRESS"', 1, 1, 'stopped by %STOP: at 0'],
  ])('%s', async (source, line, column, cause) => {
    const { place, message } = await refusalOf(source);

    expect(place).toMatchObject({ line, column });
    expect(message).toContain(cause);
  });
});
