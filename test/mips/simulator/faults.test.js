import { describe, expect, it } from 'vitest';
import { EXIT, MARS, call, simulate } from './support.js';

const SAVE = 'addiu $sp, $sp, -4; sw $ra, ($sp)';
const RETURN = 'lw $ra, ($sp); addiu $sp, $sp, 4; jr $ra';

const lines = (...parts) => parts.join('\n');
const fault = async (source, options = MARS, rest = {}) => (await simulate(source, options, rest)).error;
const trace = ({ details }) => details.filter((line) => /^(in (?!macro)|called|and)/.test(line));

describe('a fault', () => {
  it('gives the source line, the cause, the registers and the calls', async () => {
    const source = lines(
      'main: jal outer',
      EXIT,
      `outer: ${SAVE}`,
      'jal inner',
      RETURN,
      'inner: li $t1, 2',
      'lw $t0, 4($t1)',
    );
    expect(await fault(source)).toMatchObject({
      kind: 'unaligned-access',
      message: 'unaligned lw: the address 0x00000006 is not a multiple of 4',
      line: 7,
      details: [
        '7 | lw $t0, 4($t1)',
        'with $t1 = 0x00000002 (2)',
        'in inner',
        'called from outer (program:4)',
        'called from main (program:1)',
      ],
    });
  });

  it('in a pseudo-instruction shows its operands, but none that the expansion has spoilt', async () => {
    expect(await fault('li $t0, 7\ndiv $t2, $t0, $t1')).toMatchObject({
      message: 'division by zero',
      details: ['2 | div $t2, $t0, $t1', 'with $t1 = 0x00000000 (0), $t0 = 0x00000007 (7)'],
    });
    expect((await fault('lui $t0, 1; lui $t1, 1\nmulo $t0, $t0, $t1', MARS)).details[1]).toMatch(/\$t1 = 0x00010000/);
    expect((await simulate('lui $t0, 1; lui $t1, 1\nmulo $t0, $t0, $t1')).warnings[0]).not.toMatch('$t0 =');
  });

  it('in a macro of an included file names each call', async () => {
    const files = {
      'm.inc': lines('.macro get(%p)', 'lw $t0, (%p)', '.end_macro', '.macro first', 'get($s0)', '.end_macro'),
    };
    expect(await fault('.include "m.inc"\nfirst', MARS, { files })).toMatchObject({
      message: 'load from 0x00000000, a null pointer',
      file: 'm.inc',
      details: [
        '2 | lw $t0, (%p)',
        "in macro 'get', called from m.inc:5",
        "in macro 'first', called from program:2",
        'with $s0 = 0x00000000 (0)',
      ],
    });
  });

  it.each([{}, MARS])('of the stack says so with %j', async (options) => {
    const error = await fault(lines('main: jal even', `even: ${SAVE}`, 'jal odd', `odd: ${SAVE}`, 'jal even'), options);
    expect(error.kind).toBe('stack-overflow');
    expect(trace(error)[1]).toMatch(/^called from \w+ \(program:\d\), from \w+ \(program:\d\), \d{6,} times$/);
    expect(trace(error).at(-1)).toBe('called from main (program:1)');
  });

  it.each([
    ['through a register', 'la $t0, there\njalr $t0\nnop'],
    ['to a label in the data', 'nop\njal there\nnop'],
  ])('of a wild jump %s blames the jump', async (_, code) => {
    expect(await fault(`.data; there: .word 0; .text; ${code}`, {})).toMatchObject({ kind: 'bad-jump', line: 2 });
  });

  it('of an undefined label comes only if SPIM reaches it', async () => {
    const source = lines('bnez $0, skip', 'la $a0, mesage', `skip: ${EXIT}`, '.data; message:');
    expect(await fault(source, {})).toMatchObject({ kind: 'undefined-label', line: 2 });
    expect((await simulate(source.replace('bnez', 'beqz'))).warnings).toEqual([
      expect.stringMatching("mean 'message'"),
    ]);
  });
});

describe('a call trace', () => {
  const descend = (before, bottom, after) =>
    lines(
      'main: li $a0, 3; jal down',
      EXIT,
      `down: ${before}`,
      `${SAVE}; beqz $a0, bottom; addiu $a0, $a0, -1`,
      'jal down',
      `${after}; ${RETURN}`,
      `bottom: ${bottom}; ${RETURN}`,
    );

  it.each([
    ['before $ra is saved', descend('teqi $a0, 0', 'nop', 'nop'), 3],
    ['after it is saved', descend('nop', 'break', 'nop'), 3],
    ['after a call has returned', descend('nop', 'nop', 'break'), 2],
  ])('counts recursive calls %s', async (_, source, times) => {
    expect(trace(await fault(source))).toEqual([
      'in down',
      `called from down (program:5), ${times} times`,
      'called from main (program:1)',
    ]);
  });

  it('follows a call through a pointer', async () => {
    const source = lines('main: jal other; la $t0, callback', 'jalr $t0', EXIT, 'other: jr $ra', 'callback: break');
    expect(trace(await fault(source))).toEqual(['in callback', 'called from main (program:2)']);
  });

  it('gives main its code that lies after another function', async () => {
    expect(trace(await fault(lines('main: jal other', 'j rest', 'other: jr $ra', 'rest: break')))).toEqual(['in main']);
  });
});

describe('a missing exit', () => {
  it.each([{}, MARS])('at the end of the text is a warning with %j', async (options) => {
    const result = await simulate('nop\nli $t0, 1', options);
    expect(result).toMatchObject({
      exitCode: 0,
      warnings: [expect.stringMatching(/^program:2: warning: missing exit/)],
    });
  });

  it('before a function is told before the endless loop begins', async () => {
    const { warnings } = await simulate(
      lines('main: jal twice', call(1), 'twice: jr $ra'),
      {},
      { limits: { instructions: 0 } },
    );
    expect(warnings).toEqual([expect.stringMatching(/^program:2: warning: missing exit: .* the function 'twice'/)]);
  });

  it("is named for MARS's jr $ra, but not for a lost $ra in a function", async () => {
    expect(await fault('main: nop\njr $ra')).toMatchObject({ kind: 'missing-exit', line: 2 });
    expect(await fault(`main: jal f; ${EXIT}\nf: li $ra, 0; jr $ra`)).toMatchObject({ kind: 'bad-jump', line: 2 });
    expect((await fault(`f: jr $ra\nmain: jal f; ${EXIT}`)).message).toMatch('MARS starts at the first instruction');
  });

  it.each([
    ['an exit', `main: jal f; ${EXIT}; f: jr $ra`],
    ['a call of an exit routine', `main: jal f; jal quit; f: jr $ra; quit: ${EXIT}`],
    ['jal used as a jump', `main: jal next; next: ${EXIT}`],
    ['$ra kept in a register', 'main: move $s7, $ra; jal f; move $ra, $s7; jr $ra; f: jr $ra'],
  ])('is not suspected after %s', async (_, source) => {
    expect(await simulate(source)).toMatchObject({ status: 'exited', warnings: [] });
  });
});

describe('a warning', () => {
  const warnings = async (source) => (await simulate(source, {}, { limits: { instructions: 1000 } })).warnings;

  it.each([
    ['div $t0, $t1', 'division by zero: HI and LO keep their old values'],
    ['mtc1 $0, $f0; div.s $f2, $f0, $f0; c.lt.s $f2, $f0', 'with $f2 = NaN, $f0 = 0.0'],
    ['sw $0, 0x10040000', 'if the program is for MARS, set the option dialect=mars'],
    ['lui $sp, 0x8000; lw $ra, ($sp)', 'was more popped from the stack than pushed?'],
  ])('explains %s', async (code, text) => {
    expect(await warnings(`${code}; ${EXIT}`)).toEqual([expect.stringContaining(text)]);
  });

  it('tells of a return address that a call has overwritten', async () => {
    expect(await warnings(lines('main: jal f', 'jr $ra', 'f: jr $ra'))).toEqual([
      expect.stringMatching(/^program:2: warning: .* the call at program:1 has overwritten \$ra/),
    ]);
  });

  it('comes for each use of a macro', async () => {
    expect(await warnings(lines('.macro stop', 'break', '.end_macro', 'stop', 'stop', EXIT))).toHaveLength(2);
  });

  it('tells of an empty program', async () => {
    expect(await warnings('# to do')).toEqual([expect.stringContaining('the program has no instructions')]);
  });
});
