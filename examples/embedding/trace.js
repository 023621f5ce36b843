// Watches a program: counts its blocks, reports each store to a variable, and stops at a label.
//   node examples/embedding/trace.js

import { createMachine } from 'hotblock/mips';

const machine = await createMachine({
  source: `
            .data
    total:  .word 0
            .text
    main:   li    $t0, 3
    loop:   lw    $t1, total
            addu  $t1, $t1, $t0
            sw    $t1, total
            addiu $t0, $t0, -1
            bnez  $t0, loop
    done:   jr    $ra`,
});

let blocks = 0;
machine.onBlock(() => blocks++, { from: 'main', to: 'done' });
machine.onWrite(({ value }) => console.log(`total = ${value}, with $t0 = ${machine.getRegister('t0')}`), 'total');

const { reason, instructions } = await machine.run({ until: 'done' });
console.log(`stopped by ${reason} after ${instructions} instructions and ${blocks} blocks`);
machine.dispose();
