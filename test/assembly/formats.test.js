import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FORMS, opcodeOf } from '../../assembly/guests/assembly/opcodes.js';
import { PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { randomProgram } from './random-programs.js';
import { build, hex, lines, refusalOf, run } from './support.js';

/** Prints the size of a call's frame, from the entry at 1. */
const SOURCE = lines('HLT | :ENTRY | EXTD_CSS rg0 | WCN rg0 | HLT');
const CODE = Buffer.from('00ff031306c00600', 'hex');

function aap({ version = [4, 1, 0], features = 8n, entry = 1n, body = CODE } = {}) {
  const numbers = [new Int32Array(version), new BigUint64Array([features, entry])];
  return Buffer.concat([Buffer.from('AssEmbly'), ...numbers.map(({ buffer }) => Buffer.from(buffer)), body]);
}

const written = async (path, source, options) => (await build(source, options)).outputFiles(path);

describe('writing', () => {
  it('gives an executable its version, features and entry', async () => {
    expect(hex((await written('a.aap', SOURCE))[0].contents)).toBe(hex(aap()));
  });

  it('marks each extension set, displacement and the v1 call stack', async () => {
    const source = lines('SIGN_NEG rg0 | FLPT_NEG rg0 | ASMX_CLA | HEAP_FRE rg0 | FSYS_BDL | TERM_CLS | WCN B*rg0');
    const [{ contents }] = await written('a.aap', source, { options: { v1CallStack: true } });

    expect(Buffer.from(contents).readUInt32LE(20)).toBe(0b11_1110_0111);
  });

  it('compresses with gzip', async () => {
    const [{ contents }] = await written('a.aap', SOURCE, { options: { compress: true } });

    expect(contents[20]).toBe(8 | 16);
    expect(gunzipSync(contents.subarray(36))).toEqual(CODE);
  });

  it('gives the v1 format no header, and leaves the debug file out when asked', async () => {
    const files = await written('a.aap', SOURCE, { options: { v1Format: true, debugFile: false } });

    expect(files.map(({ contents }) => hex(contents))).toEqual([hex(CODE)]);
  });

  it('lays a debug file out as the format says', async () => {
    const source = lines('%DEFINE N, 5 | %MACRO sum,rg0 | :A | :B | ADD sum, @N | %IMP "lib.asm"');
    const [, { path, contents }] = await written('a.aap', source, { files: { 'lib.asm': '\nHLT' } });
    const rule = '='.repeat(79);
    const at = (address, text) => `${address.padStart(16, '0')} @ ${text}`;

    expect(path).toBe('a.aap.adi');
    expect(contents.split('\n')).toEqual([
      ...['AssEmbly Debug Information File', 'Format Version: 1.1'],
      expect.stringMatching(/^Date: \d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/),
      ...['Command Line: hotblock asm -o a.aap', 'Total Program Size: 11 bytes', rule],
      ...['', '[1]: Assembled Instructions', rule, at('0', 'ADD rg0, @N'), at('A', 'HLT'), rule],
      ...['', '[2]: Address Labels', rule, at('0', 'A,B'), rule],
      ...['', '[3]: Resolved Imports', rule, at('A', '"lib.asm" -> "/lib.asm"'), rule],
      ...['', '[4]: File and Line Mapping', rule, at('0', '5:/program'), at('A', '2:/lib.asm'), rule],
    ]);
  });

  it('gives the source with macros, loops and variables expanded', async () => {
    const source = lines('%MACRO sum,rg0 | :A | %REPEAT 2 | ADD sum, @!CURRENT_ADDRESS | %ENDREPEAT');

    expect((await written('a.exp.asm', source))[0].contents).toBe(':A\nADD rg0, 0\nADD rg0, 10\n');
  });
});

describe('reading', () => {
  it.each([
    ['a plain executable', aap(), {}, '16'],
    ['a compressed one', aap({ features: 24n, body: gzipSync(CODE) }), {}, '16'],
    ['one for the v1 call stack', aap({ features: 9n }), {}, '24'],
    ['the v1 format', CODE.subarray(1), { v1Format: true }, '24'],
    ['an older version', aap({ version: [3, 2, 9] }), {}, '16'],
  ])('runs %s', async (_, image, options, stdout) => {
    expect(await run(undefined, { image, options })).toMatchObject({ status: 'exited', stdout, warnings: [] });
  });

  it.each([
    [[4, 2, 0], {}],
    [[5, 0, 0], { ignoreNewerVersion: true }],
  ])('warns of version %j', async (version, options) => {
    const { stdout, warnings } = await run(undefined, { image: aap({ version }), options });

    expect(stdout).toBe('16');
    expect(warnings).toEqual([expect.stringContaining('newer than 4.1.0')]);
  });

  it.each([
    ['is cut short', aap().subarray(0, 35)],
    ['the option ignoreNewerVersion', aap({ version: [5, 0, 0] })],
    ['unknown features: 0x400', aap({ features: 1025n })],
    ['damaged gzip data', aap({ features: 16n })],
    ['damaged gzip data', aap({ features: 16n, body: gzipSync(CODE).subarray(0, -9) })],
  ])('refuses an executable, saying: %s', async (cause, image) => {
    expect(await refusalOf(undefined, { image })).toMatchObject({
      kind: 'bad-executable',
      message: expect.stringContaining(cause),
    });
  });

  it('refuses a gzip bomb without unpacking it all', async () => {
    const gigabytes = Buffer.concat(Array(1000).fill(gzipSync(Buffer.alloc(8 << 20))));
    const { message } = await refusalOf(undefined, { image: aap({ features: 16n, body: gigabytes }) });

    expect(message).toContain(`more than the limit of ${80 << 20} bytes`);
  });

  it('faults at an entry outside memory', async () => {
    const { error } = await run(undefined, { image: aap({ entry: 1n << 32n }) });

    expect(error).toMatchObject({ kind: 'bad-address', pc: '0x100000000' });
  });
});

describe('the disassembler', () => {
  const textOf = async (image, options) => [...(await build(undefined, { image, options })).disassembly()].join('\n');

  it('shows labels, pointers, strings, padding, floats and negative numbers', async () => {
    const source = `:ENTRY | MVQ rg0, -2.5 | ADD rg1, -3 | OFL :L_30 | WCN W*rg1[-rg2 * 4 - 1] | RET rg0 | %PAD 6 | :L_30 | %DAT "a\\@b\\n\\0"`;
    const text = await textOf((await build(lines(source))).image());

    expect(text.replace(/^ +/gm, '')).toBe(lines(source).replace(':ENTRY\n', ''));
  });

  it('guesses nothing when told not to', async () => {
    const image = (await build(lines('WCN 2.5 | WCN -3 | HLT | %PAD 3 | %DAT "text"'))).image();
    const options = { guessStrings: false, guessPads: false, guessFloats: false, guessNegatives: false };

    expect(await textOf(image, options)).not.toMatch(/["\-.]|%PAD/);
  });

  it('keeps a needless prefix, unless told to drop it', async () => {
    const image = Buffer.from('ff0001', 'hex');

    expect(await textOf(image)).toBe('    %DAT 0xff\n    %DAT 0\n    NOP');
    expect(await textOf(image, { fullBaseOpcodes: true })).toBe('    NOP');
  });

  const piece = fc.oneof(
    fc.constantFrom(...FORMS).map((form) => [0xff, opcodeOf(form) >> 8, opcodeOf(form) & 0xff]),
    fc.constantFrom(...FORMS).map((form) => [opcodeOf(form) & 0xff]),
    fc.array(fc.nat(15), { maxLength: 2 }),
    fc.nat(80).map((address) => [address, 0, 0, 0, 0, 0, 0, 0]),
    fc.double().map((value) => [...new Uint8Array(new Float64Array([value]).buffer)]),
    fc.array(fc.nat(255)),
    fc
      .oneof(fc.string({ unit: 'binary' }), fc.string(), fc.constant('#FILE_NAME'))
      .map((text) => [...Buffer.from(text)]),
  );
  const body = fc.oneof(
    { weight: 9, arbitrary: fc.array(fc.noBias(piece), { maxLength: 40, size: 'max' }).map((all) => all.flat()) },
    randomProgram,
  );
  const guesses = fc.record(
    Object.fromEntries(['Strings', 'Pads', 'Floats', 'Negatives'].map((what) => [`guess${what}`, fc.boolean()])),
  );

  it(
    'turns any executable into source that gives the same bytes and entry',
    async () => {
      const roundTrip = async (given, entry, options) => {
        const bytes = Buffer.from(typeof given === 'string' ? (await build(given)).image() : given);
        const again = await build(await textOf(aap({ entry, body: bytes }), options));

        expect(hex(again.image())).toBe(hex(bytes));
        expect(again.assembled.executable.entry).toBe(entry);
      };
      await fc.assert(fc.asyncProperty(body, fc.bigInt(0n, 60n), guesses, roundTrip), propertySettings(100));
    },
    PROPERTY_TIMEOUT,
  );
});
