import { beforeEach, describe, expect, it } from 'vitest';
import { MAX_THREADS, TURN } from '../../src/os/linux/threads/scheduler.js';
import { ENGINES, registersOf, run, start } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';
import { BUFFER, Guest } from './support/guest.js';
import { thrownBy } from './support/helpers.js';

const THREAD = 0x50f00;
const [CLONE_PARENT_SETTID, CLONE_CHILD_CLEARTID] = [0x100000, 0x200000];
const [FUTEX_WAIT, FUTEX_WAKE, FUTEX_CMP_REQUEUE, FUTEX_WAKE_OP] = [0, 1, 4, 5];

describe('threads', () => {
  let guest;
  beforeEach(() => {
    guest = new Guest();
  });
  const clone = (flags = 0) => guest.call('clone', THREAD | flags, 0, BUFFER, 0, BUFFER);
  const running = () => guest.process.thread.id;

  it('take turns in order, each for a fixed count of instructions', () => {
    expect([clone(), clone()]).toEqual([101, 102]);
    const order = [TURN - 1, TURN, 2 * TURN - 1, 2 * TURN, 3 * TURN].map((count) => {
      guest.instructions = count;
      guest.resume();
      return running();
    });

    expect(order).toEqual([100, 101, 101, 102, 100]);
  });

  it('clear their id and wake whoever waits for it when they exit', () => {
    const id = clone(CLONE_PARENT_SETTID | CLONE_CHILD_CLEARTID);
    expect([guest.call('futex', BUFFER, FUTEX_WAIT, id, 0), running()]).toEqual([0, id]);
    guest.call('exit', 5);

    expect([running(), guest.words(BUFFER, 1), guest.process.exitCode]).toEqual([100, [0], undefined]);
  });

  it('are woken and moved in the order in which they came', () => {
    for (let i = 0; i < 3; i++) clone();
    for (let i = 0; i < 3; i++) guest.call('futex', BUFFER, FUTEX_WAIT, 0, 0);
    expect([running(), guest.call('futex', BUFFER, FUTEX_CMP_REQUEUE, 0, 2, BUFFER + 4, 0)]).toEqual([103, 2]);
    // Adds 7 to the second word, and wakes one there if it was 0.
    expect(guest.call('futex', BUFFER + 8, FUTEX_WAKE_OP, 1, 1, BUFFER + 4, 0x10007000)).toBe(1);
    guest.call('sched_yield');

    expect([running(), guest.words(BUFFER + 4, 1)]).toEqual([100, [7]]);
    expect([BUFFER, BUFFER + 4].map((address) => guest.call('futex', address, FUTEX_WAKE, 9))).toEqual([1, 1]);
  });

  it('sleep side by side, and the shortest sleep ends first', () => {
    clone();
    guest.call('nanosleep', [5, 0], 0);
    guest.call('nanosleep', [2, 0], 0);
    guest.call('clock_gettime', 1, BUFFER);

    expect([running(), guest.words(BUFFER, 2)]).toEqual([101, [2, 0]]);
  });

  it('end the run with what each waits for, once none can go on', () => {
    clone();
    guest.call('futex', BUFFER, FUTEX_WAIT, 0, 0);

    expect(thrownBy(() => guest.call('pause'))).toMatchObject({
      kind: 'deadlock',
      message: 'deadlock: all 2 threads would wait for ever: 100 for the futex at 0x00420000, 101 for a signal',
    });
  });

  it('have a limit, and cannot be processes', () => {
    for (let count = 1; count < MAX_THREADS; count++) clone();

    expect([clone(), guest.call('clone', 18, 0, 0, 0, 0)]).toEqual(['EAGAIN', 'ENOSYS']);
  });
});

/** Two threads add to one word without a lock, and to another with `ll` and `sc`, while a timer interrupts them. */
const RACE = linuxExecutable(`
        .data
racy:   .word 0
atomic: .word 0
ticks:  .word 0
child:  .word 1
action: .word 0x10000000, tick, 0, 0, 0, 0
timer:  .word 0, 700, 0, 700
        .space 4096
stack:  .word 0
        .text
        li $a0, 14
        la $a1, action
        li $a3, 16
        li $v0, 4194        # rt_sigaction
        syscall
        li $a0, 0
        la $a1, timer
        li $v0, 4104        # setitimer
        syscall
        la $s0, racy
        addiu $t0, $s0, 12
        addiu $sp, $sp, -24
        sw $t0, 16($sp)
        li $a0, ${THREAD | CLONE_CHILD_CLEARTID}
        la $a1, stack
        li $v0, 4120        # clone
        syscall
        move $s1, $v0
        li $s2, 150000
loop:   lw $t0, 0($s0)
        addiu $t0, $t0, 1
        sw $t0, 0($s0)
retry:  ll $t1, 4($s0)
        addiu $t1, $t1, 1
        nop
        nop
        sc $t1, 4($s0)
        beqz $t1, retry
        nop
        addiu $s2, $s2, -1
        bnez $s2, loop
        nop
        beqz $s1, leave
        addiu $a0, $s0, 12
        li $a1, 0
        li $a2, 1
        li $a3, 0
        li $v0, 4238        # futex
        syscall
        lw $s3, 0($s0)
        lw $s4, 4($s0)
        lw $s5, 8($s0)
leave:  li $a0, 0
        li $v0, 4001        # exit
        syscall
tick:   lw $t0, 8($s0)
        addiu $t0, $t0, 1
        jr $ra
        sw $t0, 8($s0)`);

describe('a program with a race and a timer', () => {
  const outcome = async (engine) => {
    const { status, instructions, registers } = await run({ image: RACE, engine, seed: 1 });
    return { status, instructions, registers };
  };

  it('loses the same updates on every engine, and none of the atomic ones', async () => {
    const [expected, ...others] = [await outcome(ENGINES[0]), await outcome(ENGINES[1]), await outcome(ENGINES[2])];

    expect(expected).toMatchObject({ status: 'exited', registers: { s4: 300_000 } });
    expect(expected.registers.s3).toBeLessThan(300_000);
    expect(expected.registers.s5).toBeGreaterThan(3);
    expect(others).toEqual([expected, expected]);
  });

  it('runs the same when it is stopped and resumed', async () => {
    const machine = await start({ image: RACE, engine: 'auto', seed: 1 });
    let result;
    do result = await machine.run({ instructions: 99_991 });
    while (result.status === 'limit');
    const registers = registersOf(machine);
    machine.dispose();

    expect({ status: result.status, instructions: result.instructions, registers }).toEqual(
      await outcome('interpreter'),
    );
  });
});
