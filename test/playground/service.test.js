// The worker's side of the playground, which needs no browser.

import { readFileSync, readdirSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { CATALOGUE } from '../../src/playground/page/programs/catalogue.js';
import { Service } from '../../src/playground/worker/service.js';

vi.mock('../../src/playground/worker/load-iced.js', () => ({ prepareIced() {} }));

const FOLDER = new URL('../../src/playground/examples/', import.meta.url);
const CONTINUE = { forward: 'continue' };

const programOf = (guest, name, text, settings = {}, others = {}) => ({
  guest,
  name,
  files: { [name]: text, ...others },
  settings,
});
const mips = (text, ...rest) => programOf('mips', 'a.s', text, ...rest);

function exampleOf(path, more) {
  const [guest, name] = path.split('/');
  const { settings } = CATALOGUE[guest].examples.find((example) => example.name === name);
  return programOf(guest, name, readFileSync(new URL(path, FOLDER), 'utf8'), { ...settings, ...more });
}

async function start(program, breakpoints = []) {
  const service = new Service();
  expect(await service.load(program)).toEqual([]);
  service.setBreakpoints(breakpoints);
  await service.move({ to: 'main' });
  let shown = '';
  const console = () => {
    const { isFresh, bytes } = service.output();
    return (shown = (isFresh ? '' : shown) + new TextDecoder().decode(bytes));
  };
  const register = (name) => service.registers().find((each) => each.name === name).value;
  return { service, console, register };
}

describe('the examples', () => {
  it.each(Object.keys(CATALOGUE))('of %s are all listed, and assemble without a warning', async (guest) => {
    const { examples, extension, template } = CATALOGUE[guest];

    expect(examples.map(({ name }) => name).sort()).toEqual(readdirSync(new URL(guest, FOLDER)).sort());
    for (const { name } of examples) expect(await new Service().check(exampleOf(`${guest}/${name}`)), name).toEqual([]);
    const { service } = await start(programOf(guest, `program${extension}`, template));
    expect(await service.move(CONTINUE)).toMatchObject({ reason: 'exited', exitCode: 0 });
  });

  it.each([
    ['mips/guess.s', Array.from({ length: 100 }, (_, index) => `${index + 1}\n`).join(''), /That is it!\n$/],
    ['x86/reverse.s', 'drawer\n', /^Type a line: drawer\nreward\n$/],
    // eslint-disable-next-line no-control-regex
    ['assembly/rainbow.asm', 'ab\n', /^Type something: \x1b\[34ma\x1b\[32mb/],
    ['lrvm/shout.lasm', 'a-z\n', /^>A-Z\n$/],
  ])('%s answers its input', async (path, input, output) => {
    const { service, console } = await start(exampleOf(path, { input }));

    expect(await service.move(CONTINUE)).toMatchObject({ reason: 'exited' });
    expect(console()).toMatch(output);
  });

  it.each([
    ['mips/queens.s', /^4 queens: 2\n5 queens: 10\n6 queens: 4\n7 queens: 40\n8 queens: 92\n/],
    ['x86/mandelbrot.asm', /^ +\.+:.*\n/],
    ['assembly/collatz.asm', /\n27: 111\n/],
  ])('%s starts as it should', async (path, output) => {
    const { service, console } = await start(exampleOf(path, { instructionLimit: 1e6 }));

    expect(await service.move(CONTINUE)).toMatchObject({ reason: 'limit' });
    expect(console()).toMatch(output);
  });

  it('fcsc/rsa.asm gets its message back', async () => {
    const { service, register } = await start(exampleOf('fcsc/rsa.asm'));
    await service.move(CONTINUE);

    expect(register('R0')).toBe(0xcafen);
    expect(register('R6')).toBeGreaterThan(2n ** 256n);
  });

  it('mips/bug.s faults on its null pointer', async () => {
    const { service } = await start(exampleOf('mips/bug.s'));

    expect(await service.move(CONTINUE)).toMatchObject({ reason: 'fault', place: { source: { line: 13 } } });
  });
});

describe('a run', () => {
  const DOUBLER = `main: li $v0, 5
                         syscall
                         add $a0, $v0, $v0
                         li $v0, 1
                         syscall
                         jr $ra`;

  it('takes back output and echoed input when it goes back, and asks again after an edit', async () => {
    const { service, console } = await start(mips(DOUBLER, { input: '21\n' }));
    await service.move(CONTINUE);
    expect(console()).toBe('21\n42');

    expect(await service.move({ backward: 'continue' })).toMatchObject({ reason: 'start', place: { symbol: 'main' } });
    expect(console()).toBe('');
    await service.move(CONTINUE);
    expect(console()).toBe('21\n42');

    await service.move({ backward: 'continue' });
    await service.setRegister('t0', '1');
    const ending = service.move(CONTINUE);
    await expect.poll(() => service.pulse().wantsInput).toBe(true);
    service.type('4\n');
    await ending;
    expect(console()).toBe('4\n8');
  });

  it('stops for a breakpoint on the very first line, if its condition holds', async () => {
    const reasonWith = async (condition) => {
      const { service } = await start(mips('main: jr $ra'), [{ key: 1, where: { line: 1 }, condition }]);
      return (await service.move(CONTINUE)).reason;
    };

    expect([await reasonWith(undefined), await reasonWith('t0 == 0'), await reasonWith('t0 == 1')]).toEqual([
      'breakpoint',
      'breakpoint',
      'exited',
    ]);
  });

  it('counts that stop as one hit, and goes on from it', async () => {
    const first = { key: 1, where: { line: 1 } };
    const { service } = await start(mips('main: jr $ra'), [first]);
    await service.move(CONTINUE);

    expect(service.setBreakpoints([first])).toMatchObject([{ breakpoint: { hits: 1 } }]);
    expect(await service.move(CONTINUE)).toMatchObject({ reason: 'exited' });
  });

  it('takes a register whose top bit is set for a high address', async () => {
    const { service } = await start(mips('main: jr $ra'));
    await service.setRegister('k0', '0x90000000');

    expect(service.evaluateAddress('$k0 + 4')).toBe(0x9000_0004);
  });

  it('says why a breakpoint cannot be set, and keeps the hits of one that stays', async () => {
    const loop = { key: 1, where: { location: 'loop' } };
    const { service } = await start(mips('main: nop\nloop: j loop'), [loop]);
    await service.move(CONTINUE);

    expect(service.setBreakpoints([loop, { key: 2, where: { location: 'lop' } }])).toMatchObject([
      { key: 1, breakpoint: { hits: 1 } },
      { key: 2, problem: expect.stringContaining("'lop'") },
    ]);
  });

  it("writes a word in the guest's byte order, and refuses what does not fit", async () => {
    const { service } = await start(mips('.data\nx: .word 0\n.text\nmain: jr $ra', { options: { endian: 'big' } }));
    const address = service.evaluateAddress('x');
    await service.writeMemory(address, 4, '-2');

    await expect(service.writeMemory(address, 1, '256')).rejects.toThrow('256 does not fit 1 byte');
    expect(service.memory(address, 4).bytes).toEqual([255, 255, 255, 254]);
  });

  it('is replaced even while it waits for input', async () => {
    const { service } = await start(mips(DOUBLER));
    const waiting = service.move(CONTINUE);

    expect(await service.load(mips('main: jr $ra'))).toEqual([]);
    expect(await waiting).toMatchObject({ reason: 'pause' });
  });

  it("includes and links the user's other programs", async () => {
    const others = { 'n.s': '.eqv N 7', 'b.s': '.globl show\nshow: li $v0, 1\nsyscall\njr $ra' };
    const { service, console } = await start(
      mips('.include "n.s"\nmain: li $a0, N\nj show', { linkWith: ['b.s'] }, others),
    );
    await service.move(CONTINUE);

    expect(console()).toBe('7');
  });

  it('lists its regions with their lines, and has their WebAssembly even once a breakpoint has dropped them', async () => {
    const source = 'main: nop\nloop: xor $t0, $t0, $t1\nj loop';
    const { service } = await start(mips(source, { engine: 'jit', instructionLimit: 1e6 }));
    await service.move(CONTINUE);
    const { key, lines } = service.regions().find((region) => region.lines.includes(2));

    expect(lines).toContain(3);
    await service.move({ backward: 'step' });
    service.setBreakpoints([{ key: 1, where: { line: 2 } }]);
    await service.move({ backward: 'continue' });
    expect(service.regions().some(({ isDropped }) => isDropped)).toBe(true);
    expect(await service.regionText(key)).toMatch(/^\(func [^]* loop [^]* i32\.xor\n/);
  });
});

describe('problems', () => {
  it('have their places', async () => {
    expect(await new Service().load(mips('main: nop\n  lwx $t0\n  j nowhere', { linkWith: [] }))).toContainEqual({
      severity: 'error',
      message: expect.stringContaining("'lwx'"),
      file: 'a.s',
      line: 2,
      column: 3,
    });
    expect(await new Service().check(programOf('fcsc', 'a.asm', 'a:\na:\nSTP'))).toMatchObject([
      { severity: 'warning', file: 'a.asm', line: 2 },
    ]);
  });

  it('name the machine that pasted source is for', async () => {
    const [first] = await new Service().load(mips(CATALOGUE.x86.template));

    expect(first.likelyGuest).toBe('x86');
  });

  it.each([
    [{ linkWith: ['constructor'] }, 'no such file among your programs'],
    [{ options: { endian: 'middle' } }, 'little or big'],
  ])('explain the settings %j', async (settings, message) => {
    expect(await new Service().load(mips('main: nop', settings))).toEqual([
      expect.objectContaining({ message: expect.stringContaining(message) }),
    ]);
  });
});

it('an opened file is decoded as its editor saved it, and its machine is recognised', () => {
  const service = new Service();
  const saved = Buffer.from('\ufeffMVQ rg0, 1 ; é\r\nHLT\r\n', 'utf16le');

  expect(service.identify('a.asm', saved)).toEqual({ guest: 'assembly', contents: 'MVQ rg0, 1 ; é\nHLT\n' });
  expect(service.identify('notes.txt', Buffer.from('hello'))).toEqual({ guest: undefined, contents: 'hello' });
  expect(service.identify('empty', new Uint8Array())).toEqual({ guest: undefined, contents: '' });
});
