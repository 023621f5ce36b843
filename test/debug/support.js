import { onTestFinished } from 'vitest';
import { Debugger } from '../../src/debug/debugger.js';
import { GUESTS } from '../../src/guests/index.js';

export function openDebugger(options) {
  return Debugger.open({ cache: false, eagerness: 3, ...options }, GUESTS);
}

/** A debugger that lasts as long as the test. */
export async function debug(options) {
  const session = await openDebugger(options);
  onTestFinished(() => session.dispose());
  return session;
}

/** The trimmed source line of a stop or a place. */
export const lineOf = (where) => (where.place ?? where).source?.text.replace(/\s+/g, ' ').trim();

/** Each adds 3 + 2 + 1 by recursion into `result`. Lines that the tests look for are the same in all. */
export const SUMS = {
  mips: {
    guest: 'mips',
    n: '$a0',
    result: '$v0',
    source: `
      .data
total: .word 0
      .text
main: li $a0, 3
first: jal sum
back: sw $v0, total
      li $v0, 10
      syscall
sum:  bnez $a0, deeper
base: li $v0, 0
      jr $ra
deeper: addi $sp, $sp, -8
      sw $ra, 0($sp)
      sw $a0, 4($sp)
      addi $a0, $a0, -1
again: jal sum
after: lw $a0, 4($sp)
      add $v0, $v0, $a0
      lw $ra, 0($sp)
      addi $sp, $sp, 8
      jr $ra`,
  },
  assembly: {
    guest: 'assembly',
    n: 'rfp',
    result: 'rrv',
    source: `
MVQ rfp, 3
:first
CAL :sum
:back
MVQ :total, rrv
HLT
:sum
CMP rfp, 0
JNE :deeper
:base
RET 0
:deeper
PSH rfp
DCR rfp
:again
CAL :sum
:after
POP rfp
ADD rrv, rfp
RET
:total
%NUM 0`,
  },
  ...Object.fromEntries(
    [
      ['x86 in 64 bits', 'bits 64', 'r', 'mov eax, 60\nsyscall'],
      ['x86 in 32 bits', 'bits 32', 'e', 'mov eax, 1\nint 0x80'],
      ['the x86 PC', 'bits 16\norg 0x100', '', 'int 0x20'],
    ].map(([name, head, r, exit]) => [
      name,
      {
        guest: 'x86',
        n: `${r}di`,
        result: `${r}ax`,
        source: `${head}
_start: mov ${r}di, 3
first: call sum
back: ${exit}
sum: test ${r}di, ${r}di
jnz deeper
base: mov ${r}ax, 0
ret
deeper: push ${r}di
dec ${r}di
again: call sum
after: pop ${r}di
add ${r}ax, ${r}di
ret`,
      },
    ]),
  ),
  lrvm: {
    guest: 'lrvm',
    n: 'a0',
    result: 'a1',
    source: `
cpy ssp, 0x2000
cpy a0, 3
first: call sum
back: cpy a2, a1
halt
sum: cmp a0, 0
ifnq
jp deeper
base: cpy a1, 0
ret
deeper: push a0
dec a0
again: call sum
after: pop a0
add a1, a0
ret`,
  },
};
