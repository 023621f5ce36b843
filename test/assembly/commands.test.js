import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { buildProgram } from '../../src/build-program.js';
import { GUESTS } from '../../src/guests/index.js';
import { workspace } from '../support/command.js';
import { build, example, lines, run } from './support.js';

describe('source is recognised', () => {
  const guestOf = (source) =>
    buildProgram({ source: lines(source) }, GUESTS).then(
      ({ guest }) => guest.id,
      ({ kind }) => kind,
    );

  it.each([
    'HLT',
    'wcn 1',
    'POP rsb',
    '%MESSAGE warning',
    '%ANALYZER suggestion, 0005, 0',
    '%MACRO five, 5',
    '%DEFINE A, 1',
    '%MACRO both | ADD $0, $1 | SUB $0, $1 | XOR $1, $0 | %ENDMACRO | both(rg0,rg1)',
  ])('in %s', async (source) => {
    expect(await guestOf(source)).toBe('assembly');
  });

  it.each(['main: add $2, $3, $4', 'cli | hlt', '%define A 1 | %macro m 2 | mov %1, %2 | %endmacro'])(
    'but not in %s',
    async (source) => {
      const { resemblance } = (await buildProgram({ source: 'HLT' }, GUESTS)).guest;

      expect(resemblance({ name: 'a.asm', contents: lines(source) })).toBe(0);
    },
  );
});

describe('the examples', () => {
  const runExample = (name, options) => run(undefined, { file: example(name), ...options });

  it.each(['hello', 'primes', 'line-count', 'paint', 'digest'])(
    '%s.asm gives the analyzer nothing to say',
    async (name) => {
      expect((await build(undefined, { file: example(`${name}.asm`) })).assembled.messages).toEqual([]);
    },
  );

  it('greet, count primes and paint', async () => {
    const options = { defines: 'LIMIT:100000', memorySize: 200_000 };

    expect((await runExample('hello.asm')).stdout).toBe('Hello, world!\n');
    expect((await runExample('primes.asm')).stdout).toBe('669 primes below 5000\n');
    expect((await runExample('primes.asm', { options })).stdout).toBe('9592 primes below 100000\n');
    expect(await runExample('paint.asm', { stdin: 'wwwwwwdcq' })).toMatchObject({
      status: 'exited',
      registers: { rg0: 11n, rg1: 23n, rg2: 11n },
    });
  });

  it("count the lines of files in the program's own folder", () => {
    const lineCount = readFileSync(example('hello.asm'), 'utf8').split('\n').length - 1;

    expect(workspace().hotblock(['run', example('line-count.asm')]).stdout).toContain(`\n${lineCount}\thello.asm\n`);
  });

  it('call a plug-in', () => {
    expect(
      workspace().hotblock(['run', '--plugin', `digest=${example('digest.js')}`, example('digest.asm')]),
    ).toMatchObject({
      stdout: 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad\n',
      stderr: '',
    });
  });
});

describe('the command line', () => {
  it('writes an executable, whose debug file gives a fault its line and a disassembly its labels', () => {
    const { hotblock, folder } = workspace({
      'a.asm': lines('HLT | :ENTRY | WCN 7 | :AGAIN | DIV rg0, rg0 | JMP :AGAIN'),
    });
    hotblock(['asm', '--option', 'compress=true', 'a.asm', '-o', 'a.aap']);

    expect(hotblock(['run', 'a.aap'])).toMatchObject({
      status: 125,
      stdout: '7',
      stderr: expect.stringContaining('a.asm:5: fault: division by zero\n    5 | DIV rg0, rg0'),
    });
    expect(hotblock(['disasm', 'a.aap']).stdout).toContain(':AGAIN\n    DIV rg0, rg0\n    JMP :AGAIN');

    writeFileSync(join(folder, 'a.aap.adi'), 'something else');
    expect(hotblock(['run', 'a.aap']).stderr).toMatch(/ignored, as it is not an ADI file[^]*at 0xa: DIV rg0, rg0/);
  });

  it('runs a file with no header only as the v1 format, and exits with its code', () => {
    const { hotblock } = workspace({ 'old.aap': Buffer.from('ff031306ff032006', 'hex') });

    expect(hotblock(['run', 'old.aap'])).toMatchObject({ status: 2, stderr: expect.stringContaining('v1Format') });
    expect(hotblock(['run', '--option', 'v1Format=true', 'old.aap']).status).toBe(24);
  });

  it('lints, as JSON', () => {
    const { hotblock } = workspace({
      'src/a.asm': '%IMP "../lib/b.asm"',
      'lib/b.asm': 'HLT\n  NOP',
      'src/bad.asm': 'FROB',
    });
    const options = { cwd: 'src' };
    const good = hotblock(['lint', '--include-dir', '../lib', '--option', 'disabledWarnings=all', 'a.asm'], options);
    const bad = hotblock(['lint', 'bad.asm'], options);

    expect([good.status, bad.status]).toEqual([0, 2]);
    expect(JSON.parse(good.stdout)).toMatchObject({
      assembled: true,
      size: 2,
      messages: [{ severity: 'suggestion', code: '0001', file: '../lib/b.asm', line: 2, column: 3 }],
    });
    expect(JSON.parse(bad.stdout)).toMatchObject({ assembled: false, messages: [{ severity: 'fatal', line: 1 }] });
  });

  it("keeps a CommonJS plug-in's own printing in order with the program's", () => {
    const { hotblock } = workspace({
      'a.asm': lines(
        'ASMX_LDA :F | ASMX_LDF :F | WCN 1 | ASMX_CAL | TERM_AEE | RCC rg0 | ASMX_CAL | HLT | :F | %DAT "f\\0"',
      ),
      'f.cjs': "exports.f = () => require('node:fs').writeSync(1, '-');",
    });

    expect(hotblock(['run', '--plugin', 'f=f.cjs', 'a.asm'], { input: '2' }).stdout).toBe('1-2-');
  });

  it.each([
    ['a.dll', 'Hotblock has no .NET runtime'],
    ['missing.js', 'there is no such file'],
    ['empty.cjs', 'it exports no function by name'],
  ])('says why %s is no plug-in', (file, cause) => {
    const { hotblock } = workspace({ 'a.asm': 'HLT', 'a.dll': 'MZ\x90\0', 'empty.cjs': '' });

    expect(hotblock(['run', '--plugin', `a=${file}`, 'a.asm'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`cannot load the plug-in ${file}: ${cause}`),
    });
  });
});
