import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compile, runCommand, runCompiled } from '../support/compiled.js';
import { PROPERTY_TIMEOUT, propertySettings, run } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';
import { DATA, randomProgram } from '../support/mips-programs.js';

/** What `hotblock run` would print, and its exit code. */
async function runInHost(options) {
  const chunks = [];
  const { exitCode, error } = await run({ ...options, engine: 'interpreter', stdout: (bytes) => chunks.push(bytes) });
  const status = error ? (error.signal ? 128 + error.signal : 125) : exitCode & 255;
  return { status, stdout: Buffer.concat(chunks).toString('latin1') };
}

async function expectAgreement(options) {
  const expected = await runInHost(options);
  const compiled = await runCompiled(options);
  expect(compiled).toMatchObject(expected);
  return compiled;
}

const spim = (source, rest) => ({ guest: 'mips', source, ...rest });
const linux = (source, rest) => ({ guest: 'mips', image: linuxExecutable(source), ...rest });
const assembly = (source, rest) => ({ guest: 'assembly', source, ...rest });
const lrvm = (source, rest) => ({ guest: 'lrvm', source, ...rest });

const doubles = fc.oneof(
  fc.double(),
  fc.integer({ min: -1074, max: 1023 }).map((power) => 2 ** power),
  fc.tuple(fc.integer(), fc.integer({ min: -25, max: 25 })).map(([digits, power]) => Number(`${digits}e${power}`)),
);

describe('a compiled program does what hotblock run does', () => {
  it.each([
    ['mips', 'mips/factorial.s', '6\n'],
    ['mips', 'mips/handler.s'],
    ['assembly', 'assembly/primes.asm'],
    ['assembly', 'assembly/paint.asm', 'ddsq'],
    ['lrvm', 'lrvm/hello.lasm'],
    ['lrvm', 'lrvm/kernel.lasm'],
  ])('for %s, examples/%s', (guest, file, stdin) => expectAgreement({ guest, file: `examples/${file}`, stdin }));

  it(
    'on random programs, with jump tables, exceptions, and stores over their own code',
    () => {
      // They end after enough blocks for several slices, and show their registers and their data.
      const registers = Array.from({ length: 24 }, (_, index) => `sw $${index + 2}, ${4 * index}($s1)`);
      const finish = [
        ...['finish:', ...registers, 'li $a0, 1', `li $a1, ${DATA.address}`, `li $a2, ${DATA.length}`],
        ...['li $v0, 15', 'syscall', 'li $v0, 10', 'syscall'],
      ];
      const ending = (source) =>
        [source.replaceAll('addiu $s3, $s3, 1', '$&\nsrl $t8, $s3, 16\nbnez $t8, finish\nnop'), ...finish].join('\n');
      const property = fc.asyncProperty(
        randomProgram({ linux: false }),
        fc.boolean(),
        async (source, delayedBranches) => {
          await expectAgreement(spim(ending(source), { options: { delayedBranches } }));
        },
      );
      return fc.assert(property, propertySettings(2));
    },
    PROPERTY_TIMEOUT,
  );

  it('when a hot loop is overwritten', async () => {
    const source = `
      main:  li $s0, 2
      again: li $t0, 1000000
      loop:  addiu $a0, $a0, 1
             addiu $t0, $t0, -1
             bnez $t0, loop
             lw $t1, other
             sw $t1, loop
             addiu $s0, $s0, -1
             bnez $s0, again
             li $v0, 1
             syscall
             jr $ra
      other: addiu $a0, $a0, 7`;

    expect((await expectAgreement(spim(source))).stdout).toBe('8000001');
  });

  it("with SPIM's reading and printing of numbers", async () => {
    const read = (call, print, move) =>
      `li $v0, ${call}\nsyscall\n${move}\nli $v0, ${print}\nsyscall\nli $a0, 32\nli $v0, 11\nsyscall`;
    const texts = [
      ...fc.sample(doubles, propertySettings(300)),
      'inf',
      '-nan',
      '0x1.8p3',
      ' +.5e',
      'x',
      '9'.repeat(30),
      '2.5e-324',
    ];
    const source = `main: li $s0, ${texts.length}
      next: ${read(7, 3, 'mov.d $f12, $f0')}\n${read(6, 2, 'mov.s $f12, $f0')}\n${read(5, 1, 'move $a0, $v0')}
      addiu $s0, $s0, -1\nbnez $s0, next\njr $ra`;

    await expectAgreement(spim(source, { stdin: texts.map((text) => `${text}\n`.repeat(3)).join('') }));
  });

  it("with SPIM's arguments, heap and exit code", async () => {
    const source = `main: lw $a0, 8($a1)\nli $v0, 4\nsyscall\nli $a0, 100000\nli $v0, 9\nsyscall
      sw $v0, 99996($v0)\nlw $a0, 99996($v0)\nli $v0, 34\nsyscall\nli $a0, 7\nli $v0, 17\nsyscall`;

    expect(await expectAgreement(spim(source, { args: ['a', 'second'] }))).toMatchObject({
      status: 7,
      stdout: 'second0x10020000',
    });
  });

  it("with AssEmbly's floats", async () => {
    const bits = new BigUint64Array(
      new Float64Array([...fc.sample(doubles, propertySettings(400)), -0, NaN, -Infinity]).buffer,
    );

    await expectAgreement(assembly([...Array.from(bits, (value) => `FLPT_WCN ${value}\nWCC 32`), 'HLT'].join('\n')));
  });

  it("with AssEmbly's heap", async () => {
    const steps = fc.sample(fc.tuple(fc.nat(7), fc.nat(2), fc.nat(400)), propertySettings(150));
    const lines = steps.map(([register, kind, size], index) =>
      kind === 0
        ? `SIGN_JLT :S${index}\nCMP rg${register}, 1\nSIGN_JLT :S${index}\nHEAP_FRE rg${register}\nMVQ rg${register}, 0\n:S${index}`
        : `${kind === 1 ? 'HEAP_TRY' : 'HEAP_TRE'} rg${register}, ${size}\nSIGN_WCN rg${register}\nWCC 32`,
    );
    const { stdout } = await expectAgreement(assembly(`${lines.join('\n')}\nHLT`, { options: { memorySize: 16384 } }));

    expect(new Set(stdout.split(' ')).size).toBeGreaterThan(20);
  });

  it("with LRVM's keyboards and displays", async () => {
    const source = `cpy ac0, 0x2100\nwsa ac0, 0xFC, 0xAA\nlsa a0, ac0, 0\ncpy ac0, 0x2200
      next: wsa ac0, 4, 1\nlsa a1, ac0, 0\nwsa ac0, 8, a1\ncmp a1, 0\nifnq\njp next
      cpy a2, 12\nshow: wsa ac0, a2, a0\nadd a2, 4\ncmp a2, 108\nifls\njp show\nhalt`;
    const stdin = Buffer.concat([Buffer.from('éé line\na€😀'), Buffer.of(0xe2, 0x82, 0x41, 0xff)]);

    expect((await expectAgreement(lrvm(source, { stdin }))).stdout).toContain('[debug:basic] -0x57');
  });
});

describe('a compiled program that cannot go on says why', () => {
  const call = (number) => `.text\nmain: li $v0, ${number}\nsyscall`;

  it.each([
    [linux('.text\nmain: sw $zero, 0($zero)'), 139, 'store to 0x00000000, a null pointer (SIGSEGV)\n    at 0x00400'],
    [linux('.text\nmain: lw $t0, 1($sp)'), 135, 'unaligned access'],
    [linux('.text\nmain: break 7'), 136, 'division by zero (SIGFPE)'],
    [spim('main: addiu $sp, $sp, -4\nsw $ra, 0($sp)\njal main'), 125, 'stack overflow'],
    [spim('main: li $a0, 0\nli $v0, 4\nsyscall'), 125, 'system call 4 reads 0x00000000, a null pointer'],
    [spim('main: jal nowhere'), 125, "the label 'nowhere' is not defined"],
    [assembly('WCN 5\nDIV rg0, rg1'), 125, 'division by zero'],
    [lrvm('cpy ac0, 0\nwsa ac0, 0, 1'), 125, 'device error (exception 0xA0 with data 0x3100'],
  ])('for fault %#', async (options, status, message) => {
    expect(await expectAgreement(options)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  });

  it.each([
    [linux(call(4042)), 'the system call pipe is not available'],
    [linux(call(4120)), 'the system call clone is not available'],
    [spim(call(13)), 'system call 13, which opens a file, is not available'],
    [assembly('OFL :NAME\n:NAME\n%DAT "f\\0"'), 'the instruction OFL is not available'],
  ])('for missing service %#', async (options, message) => {
    expect(await runCompiled(options)).toMatchObject({ status: 125, stderr: expect.stringContaining(message) });
  });
});

describe('the module', () => {
  it('imports only WASI, exports only what a command must, and is the same each time', async () => {
    const options = spim(readFileSync('examples/mips/hello.s', 'utf8'));
    const [{ bytes }, again] = [await compile(options), await compile(options)];
    const module = new WebAssembly.Module(bytes);

    expect(new Set(WebAssembly.Module.imports(module).map((item) => item.module))).toEqual(
      new Set(['wasi_snapshot_preview1']),
    );
    expect(
      WebAssembly.Module.exports(module)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['_start', 'memory']);
    expect(Buffer.compare(bytes, again.bytes)).toBe(0);
    expect(runCommand(bytes)).toEqual({ status: 0, stdout: 'Hello, world!\n', stderr: '' });
  });

  it('has the cases of a jump table inside the region of their function', async () => {
    const cases = Array.from({ length: 8 }, (_, index) => `case${index}`);
    const dispatch = (jump) => `.data\ntable: .word ${cases}\n.text
      main: andi $t0, $t1, 7\nsll $t0, $t0, 2\nlw $t0, table($t0)\n${jump}\n${cases.map((name) => `${name}: j main`).join('\n')}`;
    const [table, unseen] = await Promise.all(
      ['jr $t0', 'nor $t0, $t0, $0\njr $t0'].map((jump) => compile(spim(dispatch(jump)))),
    );

    expect(unseen.regions - table.regions).toBe(cases.length);
  });
});
