// Gives x86 code a device, a system call of its own, and memory on demand.
//   node examples/embedding/host-services.js

import { createMachine } from 'hotblock/x86';

const PAGE = 4096;
const DISPLAY = 0x10000;

// prettier-ignore
const image = Uint8Array.of(
  0xb8, 0xe8, 0x03, 0x00, 0x00,             // mov eax, 1000
  0xbf, 0x15, 0x00, 0x00, 0x00,             // mov edi, 21
  0x0f, 0x05,                               // syscall
  0x89, 0x04, 0x25, 0x10, 0x00, 0x00, 0x20, // mov [0x20000010], eax
  0x89, 0x04, 0x25, 0x00, 0x00, 0x01, 0x00, // mov [DISPLAY], eax
  0xb8, 0x3c, 0x00, 0x00, 0x00,             // mov eax, 60
  0x0f, 0x05,                               // syscall: exit, with edi
);
const machine = await createMachine({ image });

machine.onSystemCall(({ number, args, answer }) => {
  if (number === 1000) answer(2n * args[0]);
});
machine.mapDevice(DISPLAY, PAGE, {
  read: () => 0n,
  write(_address, _size, value) {
    console.log(`the display shows ${value}`);
    return true;
  },
});
machine.onFault(({ kind, address, resume }) => {
  if (kind !== 'bad-address') return;
  console.log(`mapping a page for 0x${address.toString(16)}`);
  machine.map(address - (address % PAGE), PAGE, 'rw');
  resume();
});

const { status, exitCode } = await machine.run();
console.log(`${status} with ${exitCode}`);
machine.dispose();
