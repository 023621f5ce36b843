import { onTestFinished } from 'vitest';
import { start } from '../support/machines.js';

/** A machine that lasts as long as the test. */
export async function open(options) {
  const machine = await start(options);
  onTestFinished(() => machine.dispose());
  return machine;
}

/** Prints 5050. */
export const SUM = `
        .data
total:  .word 0
        .text
main:   li    $t0, 100
loop:   lw    $t1, total
add:    addu  $t1, $t1, $t0
        sw    $t1, total
        addiu $t0, $t0, -1
        bnez  $t0, loop
done:   lw    $a0, total
        li    $v0, 1
        syscall
        li    $v0, 10
        syscall`;
