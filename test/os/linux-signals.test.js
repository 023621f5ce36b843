import { beforeEach, describe, expect, it } from 'vitest';
import { run } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';
import { DATA, TEXT } from './support/build-elf.js';
import { BUFFER, Guest, UNMAPPED } from './support/guest.js';
import { thrownBy } from './support/helpers.js';

const [SIGSEGV, SIGALRM, SIGUSR1, QUEUED] = [11, 14, 16, 40];
const [SA_SIGINFO, SA_ONSTACK, SA_RESTART] = [8, 0x08000000, 0x10000000];
const [A0, A1, SP] = [4, 5, 29];
const HANDLER = TEXT + 0x200;
const PIPE = 4042;
const RT_SIGRETURN = 4193;

describe.each([false, true])('a signal handler, big-endian: %s', (bigEndian) => {
  let guest;
  beforeEach(() => {
    guest = new Guest({ bigEndian });
    guest.stack = DATA + 0x8000;
  });
  const handle = (signal, flags = 0) =>
    guest.call('rt_sigaction', signal, [flags | SA_SIGINFO, HANDLER, 0, 0, 0, 0], 0, 16);
  const leave = () => {
    guest.stack = guest.gpr[SP];
    return guest.call(RT_SIGRETURN);
  };

  it('is told of its signal, and returns to the result of the call that it followed', () => {
    handle(SIGUSR1);
    guest.pc = TEXT + 8;
    guest.call('kill', 100, SIGUSR1);
    expect([guest.pc, guest.gpr[A0], guest.words(guest.gpr[A1], 5)]).toEqual([
      HANDLER,
      SIGUSR1,
      [SIGUSR1, 0, 0, 100, 1000],
    ]);
    expect(guest.process.thread.mask).toBe(1n << 15n);

    expect([leave(), guest.pc, guest.gpr[A0], guest.process.thread.mask]).toEqual([0, TEXT + 8, 100, 0n]);
  });

  it.each([
    [0, 'EINTR', TEXT + 8],
    [SA_RESTART, 4003, 0],
  ])('interrupts a read, with flags %i', (flags, result, pc) => {
    handle(SIGALRM, flags);
    guest.call('alarm', 3);
    guest.pc = TEXT + 8;
    guest.call('read', guest.call(PIPE), BUFFER, 1);

    expect([guest.pc, leave(), guest.pc]).toEqual([HANDLER, result, pc]);
  });

  it('cuts a sleep short, which says how much was left', () => {
    handle(SIGALRM);
    guest.call('alarm', 3);
    guest.call('nanosleep', [10, 5], BUFFER);

    expect([leave(), guest.words(BUFFER, 2)]).toEqual(['EINTR', [7, 5]]);
  });

  it('ends the run if its frame has no room, unless one for SIGSEGV has a stack of its own', () => {
    handle(SIGUSR1);
    guest.stack = UNMAPPED;
    expect(thrownBy(() => guest.call('kill', 100, SIGUSR1))).toMatchObject({ kind: 'bad-signal-frame', signal: 11 });
    handle(SIGSEGV, SA_ONSTACK);
    guest.call('sigaltstack', [BUFFER, 4096, 0], 0);
    guest.call('kill', 100, SIGUSR1);

    expect([guest.gpr[A0], guest.gpr[SP] >> 12]).toEqual([SIGSEGV, BUFFER >> 12]);
  });

  it('has only so many signals queued for it', () => {
    guest.call('rt_sigprocmask', 1, [-1, -1, -1, -1], 0, 16);
    const results = Array.from({ length: 1025 }, () => guest.call('kill', 100, QUEUED));

    expect(results.slice(-2)).toEqual([0, 'EAGAIN']);
  });
});

describe('a program that waits for ever beside a timer that it ignores', () => {
  it('still meets its time limit', async () => {
    const image = linuxExecutable(`
              .data
      ignore: .word 0, 1, 0, 0, 0, 0
      timer:  .word 1, 0, 1, 0
              .text
              li $a0, ${SIGALRM}
              la $a1, ignore
              li $a3, 16
              li $v0, 4194
              syscall
              li $a0, 0
              la $a1, timer
              li $v0, 4104
              syscall
              li $v0, 4029
              syscall`);

    expect(await run({ image, seed: 1, limits: { timeMs: 50 } })).toMatchObject({ error: { kind: 'timeMs' } });
  });
});
