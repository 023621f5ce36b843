import { describe, expect, it } from 'vitest';
import { build, lines, refusalOf, run } from './support.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(' | ');

describe('the assembler refuses', () => {
  it.each([
    ['a huge %REPEAT', '%REPEAT 0xFFFFFFFFFFFFFFFF | %ENDREPEAT', '1048576 lines'],
    [
      'nested %REPEATs',
      '%REPEAT 1000 | %REPEAT 1000 | %REPEAT 1000 | NOP | %ENDREPEAT | %ENDREPEAT | %ENDREPEAT',
      'lines',
    ],
    ['nested empty %REPEATs', '%REPEAT 9999 | %REPEAT 9999 | %ENDREPEAT | %ENDREPEAT', '1048576 lines'],
    ['an endless %WHILE', '%WHILE NDEF, X | %ENDWHILE', '16384 passes, the option whileLimit'],
    ['a huge %PAD', '%PAD 0xFFFFFFFFFFFF', `limit of ${80 << 20}`],
    ['a macro that grows for ever', '%MACRO a,aa | a', '1024 macro expansions, the option macroLimit'],
    ['parameters that multiply', `%MACRO a,${'$0'.repeat(99)} | a(a(a(a(a(1)))))`, '67108864 characters'],
    ['parameters that nest', `%MACRO a,$0 | ${'a('.repeat(200)}${')'.repeat(200)}`, 'deeper than the limit of 100'],
    [
      'macros that double',
      `%MACRO m0 | %ENDMACRO | ${times(40, (n) => `%MACRO m${n + 1} | m${n} | m${n} | %ENDMACRO`)} | m40`,
      '1048576 lines',
    ],
    [
      'a long chain of overrides',
      `${times(2000, (n) => `:L${n} | %LABEL_OVERRIDE :&L${n + 1}`)} | :L2000`,
      'deeper than the limit of 1000',
    ],
  ])('%s', async (_, source, cause) => {
    const { message, place } = await refusalOf(source);

    expect(message).toContain(cause);
    expect(place.line).toBeGreaterThan(0);
  });

  it("what passes a job's memory limit", async () => {
    expect((await refusalOf('%PAD 5000', { limits: { memoryBytes: 4096 } })).message).toContain('limit of 4096');
  });

  it("to work past a job's time limit", async () => {
    const settings = { options: { whileLimit: 1e9 }, limits: { timeMs: 1 } };

    expect(await refusalOf('%WHILE NDEF, X | %ENDWHILE', settings)).toMatchObject({ kind: 'timeMs' });
  });
});

describe('the assembler accepts', () => {
  it('a loop of exactly whileLimit passes', async () => {
    const source = '%WHILE LT, @!CURRENT_ADDRESS, 5 | NOP | %ENDWHILE';

    expect((await build(lines(source), { options: { whileLimit: 5 } })).image()).toHaveLength(5);
    expect((await refusalOf(source, { options: { whileLimit: 4 } })).message).toContain('4 passes');
  });

  it('a %REPEAT whose first pass alone is long', async () => {
    const source =
      '%REPEAT 1000 | %IF EQ, @!CURRENT_ADDRESS, 0 | %REPEAT 9000 | NOP | %ENDREPEAT | %ENDIF | %ENDREPEAT';

    expect((await build(lines(source))).image()).toHaveLength(9000);
  });
});

describe('a run', () => {
  it('is refused if the program is larger than memory', async () => {
    await expect(run('%PAD 8193')).rejects.toThrow('raise the option memorySize');
  });

  it('may use the last byte of the largest memory, and no more', async () => {
    const source = lines('MVB :0x7FFFFFFE, 65 | WCC :0x7FFFFFFE | WCC :0x7FFFFFFF');

    expect(await run(source, { options: { memorySize: 2 ** 31 - 1 } })).toMatchObject({ status: 'fault', stdout: 'A' });
  });

  it.each([
    ['timeMs', 50, 'EXTD_SLP -1'],
    ['outputBytes', 100, ':L | WCN 1 | JMP :L'],
    ['memoryBytes', 1 << 16, ':L | PSH 1 | JMP :L'],
  ])('stops at the limit %s', async (kind, limit, source) => {
    const result = await run(lines(source), { limits: { [kind]: limit }, options: { memorySize: 1 << 20 } });

    expect(result).toMatchObject({ status: 'limit', error: { kind } });
  });

  it('cannot fill the host with a file in memory', async () => {
    const source = lines('OFL :P | :L | WFN -1 | JMP :L | :P | %DAT "a\\0"');
    const { status, error } = await run(source, { limits: { memoryBytes: 1 << 16 } });

    expect(status).toBe('fault');
    expect(error.message).toBe("cannot write 'a': over the file system's limit of 65536 bytes");
  });
});
