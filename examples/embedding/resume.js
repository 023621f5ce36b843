// Runs a part of a long computation each time that it is started, and keeps the rest in a file.
//   node examples/embedding/resume.js count.snapshot

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createMachine } from 'hotblock/assembly';

const [file = 'count.snapshot'] = process.argv.slice(2);
const machine = await createMachine({
  source: `
    MVQ rg0, 100000
    :loop
    ADD rg1, rg0
    DCR rg0
    JNZ :loop
    WCN rg1
    HLT`,
});

if (existsSync(file)) await machine.load(readFileSync(file));
const { status, instructions } = await machine.run({ instructions: 200_000 });
writeFileSync(file, await machine.snapshot().save());
console.log(status === 'exited' ? `the sum is ${machine.stdout}` : `saved after ${instructions} instructions`);
machine.dispose();
