// A device of one's own: write a number to it, and read back the square root.
//   node examples/lrvm/custom-device.js

import { createMachine } from 'hotblock';

let root = 0n;

/** @type {import('hotblock').Device} */
const squareRoot = {
  read: () => root,
  write(_address, _size, value) {
    root = BigInt(Math.floor(Math.sqrt(Number(value))));
    return true;
  },
};

const board = [
  { type: 'rom', size: 0x1000 },
  { type: 'custom', size: 4, name: 'Square Root', device: squareRoot },
  { type: 'numberDisplay' },
];

const source = `
    cpy ac0, 0x1000
    cpy a0, 1764
    wsa ac0, a0
    lsa a0, ac0
    wsa ac0, 12, a0
    halt`;

const machine = await createMachine({ guest: 'lrvm', source, options: { board } });
await machine.run();
process.stdout.write(machine.stdout);
machine.dispose();
