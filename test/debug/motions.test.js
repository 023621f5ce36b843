import { describe, expect, it } from 'vitest';
import { SUMS, debug, lineOf } from './support.js';

const symbolsOf = (places) => places.map(({ symbol }) => symbol);

describe.each(Object.entries(SUMS))('recursion on %s', (_, { n, result, ...program }) => {
  const at = async (location, condition) => {
    const session = await debug(program);
    const { id } = session.addBreakpoint(location, { condition, isTemporary: true });
    expect(await session.forward('continue')).toMatchObject({ reason: 'breakpoint', id, place: { symbol: location } });
    return session;
  };

  it('traces the calls, from every instruction', async () => {
    const session = await at('first');
    const depths = [];
    for (let calls = []; session.stop.place.symbol !== 'back'; depths.push(calls.length)) {
      const [{ text, address }] = session.disassemble({ count: 1 });
      if (/^(jal|call?) /i.test(text)) calls = [session.placeOf(address).symbol, ...calls];
      if (/^(jr|ret)/i.test(text)) calls = calls.slice(1);
      await session.forward('step-instruction');
      expect(symbolsOf(session.callTrace().filter(({ source }) => source)).slice(1)).toEqual(calls);
    }
    expect(Math.max(...depths)).toBe(4);
  });

  it('next runs through a call, but not through the returns within it', async () => {
    const session = await at('again', `${n} == 2`);

    expect(await session.forward('next')).toMatchObject({ reason: 'step', place: { symbol: 'after' } });
    expect(session.evaluate(result)).toBe(3n);
    expect(await session.backward('next')).toMatchObject({ reason: 'step', place: { symbol: 'again' } });
    expect(session.evaluate(n)).toBe(2n);
    expect(await session.forward('step')).toMatchObject({ place: { symbol: 'sum' } });
  });

  it('finish leaves one call, by its return or backwards by its call', async () => {
    const session = await at('again', `${n} == 1`);
    const { instructions } = session.stop;

    expect(await session.forward('finish')).toMatchObject({ reason: 'step', place: { symbol: 'after' } });
    expect(session.evaluate(result)).toBe(3n);
    expect(await session.forward('finish')).toMatchObject({ place: { symbol: 'back' } });
    await session.goTo(instructions);
    expect(await session.backward('finish')).toMatchObject({ reason: 'step', place: { symbol: 'again' } });
    expect(session.evaluate(n)).toBe(2n);
  });

  it('meets the same breakpoints in both directions', async () => {
    const session = await debug(program);
    session.addBreakpoint('sum');
    const stopsGoing = async (direction) => {
      const stops = [];
      while ((await session[direction]('continue')).reason === 'breakpoint') stops.push(session.evaluate(n));
      return [...stops, session.stop.reason];
    };

    expect(await stopsGoing('forward')).toEqual([3n, 2n, 1n, 0n, 'exited']);
    expect(await stopsGoing('backward')).toEqual([0n, 1n, 2n, 3n, 'start']);
  });

  it('watches a register', async () => {
    const session = await at('base');
    await session.forward('step');
    session.addWatchpoint(result, { condition: `${result} > 1` });

    const stop = await session.forward('continue');
    expect(stop).toMatchObject({ reason: 'watchpoint', before: '1', after: '3' });
    expect(lineOf(stop.by)).toMatch(/^add/i);
    expect(await session.backward('continue')).toMatchObject({ before: '1', after: '3', place: stop.by });
  });
});

describe('FCSC', () => {
  const source = `
    MOV R0, #5
first:
    CA twice
back:
    STP
twice:
    ADD R0, R0, R0
inside:
    RET`;

  it('has breakpoints by line, a call trace, finish and steps back', async () => {
    const session = await debug({ guest: 'fcsc', source });
    session.addBreakpoint(10);
    session.addBreakpoint('10');

    expect(lineOf(await session.forward('continue'))).toBe('RET');
    expect(symbolsOf(session.callTrace())).toEqual(['inside', 'first']);
    expect((await session.forward('finish')).place.symbol).toBe('back');
    await session.backward('step', 1);
    await session.backward('step', 1);
    expect(session.evaluate('r0')).toBe(5n);
  });
});

describe('lines', () => {
  const source = `.macro twice(%r)
      addu %r, %r, %r
    .end_macro
    .text
    main: li $t0, 0x12345678

      twice($t0)
      twice($t0)
      jr $ra`;

  it('a step takes all of a pseudo-instruction, in both directions', async () => {
    const session = await debug({ source });
    const { instructions } = await session.runToMain();

    expect((await session.forward('step')).instructions).toBe(instructions + 2);
    expect((await session.backward('step')).instructions).toBe(instructions);
  });

  it('a breakpoint goes to the next line with code, to a macro call, or to each expansion', async () => {
    const session = await debug({ source });
    const placesAt = (line) => symbolsOf(session.addBreakpoint({ line }).places);

    expect([6, 8, 2].map(placesAt)).toEqual([['main+8'], ['main+12'], ['main+8', 'main+12']]);
    expect(() => placesAt(10)).toThrow('program has no code at or after line 10');
  });
});

describe('watchpoints on memory', () => {
  const source = `
        .data
count:  .word 0
name:   .space 8
        .text
main:   sw $zero, count
        li $t0, -2
set:    sw $t0, count
get:    lw $t1, count
        la $a0, name
        li $a1, 8
        li $v0, 8
read:   syscall
        jr $ra`;

  it('stop after a change, but not after a store of the same value', async () => {
    const session = await debug({ source });
    session.addWatchpoint('count');

    const stop = await session.forward('continue');
    expect(stop).toMatchObject({
      before: '0',
      after: '-2 (0xfffffffe)',
      place: { symbol: 'get' },
      by: { symbol: 'set+4' },
    });
    expect((await session.forward('continue')).reason).toBe('exited');
    expect((await session.backward('continue')).place.symbol).toBe('set+4');
    expect(session.evaluate('[count]')).toBe(0n);
  });

  it('see reads, and what a system call writes', async () => {
    const session = await debug({ source, stdin: 'Ada\n' });
    session.addWatchpoint('count', { kind: 'read' });
    session.addWatchpoint('u8[name + 1]');

    expect(await session.forward('continue')).toMatchObject({ id: 1, by: { symbol: 'get+4' } });
    expect(await session.forward('continue')).toMatchObject({ id: 2, after: '100 (0x64)', by: { symbol: 'read' } });
  });
});

describe('a long run', () => {
  const source = `
main:   li $t0, 3000000
loop:   addiu $t0, $t0, -1
        bnez $t0, loop
done:   j done`;

  it('stays on translated code up to a breakpoint', async () => {
    const session = await debug({ source, engine: 'jit' });
    session.addBreakpoint('done');

    const { instructions } = await session.forward('continue');
    expect(session.machine.statistics.translatedInstructions / instructions).toBeGreaterThan(0.99);
  });

  it('can be paused, and refuses other motions meanwhile', async () => {
    const session = await debug({ source });
    const running = session.forward('continue');
    await expect(session.backward('step')).rejects.toMatchObject({ kind: 'running' });
    setTimeout(() => session.pause(), 10);

    expect((await running).reason).toBe('pause');
  });
});

describe('expressions', () => {
  const open = async () => {
    const session = await debug({ source: '.data\nv: .word -1, 0x41\n.text\nmain: jr $ra' });
    await session.setRegister('$8', -1n);
    return session;
  };

  it.each([
    ['1 + 2 * 3 << 1', 14n],
    ['$t0 == -1 && t0 == 0xffffffff && $8 < 0', 1n],
    ['$sp < 0x80000000', 1n],
    ['[v]', -1n],
    ['u32[v]', 0xffffffffn],
    ["u8[v + 4] == 'A'", 1n],
    ['*(v + 4) %8', 1n],
  ])('%s is %i', async (text, value) => expect((await open()).evaluate(text)).toBe(value));

  it.each([
    ['mian', "there is no label or register 'mian'; did you mean 'main'?"],
    ['$t10', "there is no register '$t10'; did you mean '$t0'?"],
    ['$t0 = 1', '== compares'],
    ['7fff0000', 'hexadecimal begins with 0x'],
    ['[0]', 'cannot read address 0x00000000'],
    ['1 / 0', 'divides by zero'],
    ['1 << 0x7fffffff', 'a shift must be'],
    ['('.repeat(200), 'may nest 100 deep'],
  ])('%s is refused', async (text, message) => {
    const session = await open();
    expect(() => session.evaluate(text)).toThrow(message);
  });
});
