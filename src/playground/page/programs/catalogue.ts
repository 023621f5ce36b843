// The machines that the page offers, and their examples.

import type { Settings } from '../../protocol.js';

export interface Example {
  /** In the guest's folder of src/playground/examples. */
  name: string;
  title: string;
  settings?: Settings;
}

export interface CatalogueEntry {
  title: string;
  /** Of a new program. */
  extension: string;
  template: string;
  /** The first is what a newcomer sees. */
  examples: Example[];
}

export const CATALOGUE: Record<string, CatalogueEntry> = {
  mips: {
    title: 'MIPS',
    extension: '.s',
    template: `        .text
        .globl  main
main:
        li      $v0, 10         # exit
        syscall
`,
    examples: [
      { name: 'fibonacci.s', title: 'Fibonacci numbers' },
      { name: 'queens.s', title: 'Queens, at full speed' },
      { name: 'guess.s', title: 'A guessing game' },
      // SPIM's handler would let the program go on after its fault.
      { name: 'bug.s', title: 'Step back from a fault', settings: { options: { dialect: 'mars' } } },
    ],
  },
  x86: {
    title: 'x86',
    extension: '.asm',
    template: `        section .text
        global  _start
_start:
        mov     rax, 60         ; exit
        xor     rdi, rdi
        syscall
`,
    examples: [
      { name: 'factorials.asm', title: 'Factorials' },
      { name: 'mandelbrot.asm', title: 'Mandelbrot, at full speed' },
      { name: 'reverse.s', title: 'Reverse a line, in GNU syntax' },
      { name: 'paint.asm', title: 'Paint: a boot sector for the PC' },
    ],
  },
  assembly: {
    title: 'AssEmbly',
    extension: '.asm',
    template: `    MVQ rg0, 42
    WCN rg0
    HLT
`,
    examples: [
      { name: 'hanoi.asm', title: 'Towers of Hanoi' },
      { name: 'collatz.asm', title: 'Collatz chains, at full speed' },
      { name: 'rainbow.asm', title: 'Keys and colours' },
    ],
  },
  lrvm: {
    title: 'LRVM',
    extension: '.lasm',
    template: `main:
    cpy ssp, 0x2000         ; the top of RAM
    halt
`,
    examples: [
      { name: 'gcd.lasm', title: "Euclid's algorithm" },
      { name: 'primes.lasm', title: 'Primes, at full speed' },
      { name: 'shout.lasm', title: 'The keyboard' },
    ],
  },
  fcsc: {
    title: 'FCSC',
    extension: '.asm',
    template: `    MOV   R0, #42
    STP
`,
    examples: [
      { name: 'factorial.asm', title: 'A large factorial' },
      { name: 'collatz.asm', title: 'Collatz chains, at full speed', settings: { instructionLimit: 10_000_000_000 } },
      { name: 'rsa.asm', title: 'RSA' },
      { name: 'mersenne.asm', title: 'Mersenne primes', settings: { instructionLimit: 10_000_000 } },
    ],
  },
};
