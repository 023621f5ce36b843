// Finds a password a character at a time: each guess calls the guest's check, counts its instructions, and is undone.
//   node examples/embedding/search.js

import { createMachine } from 'hotblock/mips';

const machine = await createMachine({
  source: `
            .data
    secret: .asciiz "wasm"
    guess:  .space 8
    tries:  .word 0
            .text
    main:   jr    $ra
    check:  lw    $t0, tries          # Only the first try counts.
            li    $v0, 0
            bnez  $t0, return
            sw    $ra, tries
            la    $t0, secret
    next:   lb    $t1, ($t0)
            lb    $t2, ($a0)
            bne   $t1, $t2, return
            addiu $t0, $t0, 1
            addiu $a0, $a0, 1
            bnez  $t1, next
            li    $v0, 1
    return: jr    $ra`,
});
const fresh = machine.snapshot();

async function attempt(text) {
  machine.restore(fresh);
  machine.writeMemory('guess', new TextEncoder().encode(text));
  const result = await machine.call('check', [machine.addressOf('guess')]);
  return { text, isRight: result === 1n, cost: machine.statistics.instructions };
}

let best = await attempt('');
while (!best.isRight) {
  const known = best.text;
  for (const letter of 'abcdefghijklmnopqrstuvwxyz') {
    const tried = await attempt(known + letter);
    if (tried.cost > best.cost) best = tried;
  }
}
console.log(`the password is ${best.text}`);
machine.dispose();
