import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOTBLOCK, isInstalled, processContender, runProcess } from '../contenders.js';

/** Ten lines of the kind that people write, with labels behind and ahead. */
const plain = (n, ahead = 1) => `step${n}:\t; paragraph ${n}
\tmov eax, [table+${4 * (n % 16)}]
\tadd eax, ${n % 1000}
\tmov ecx, ${n + 1}
.again:\tlea rdx, [rax+rcx*4+8]
\timul rsi, rdx, 3
\tmov [rsp+16], rsi\t; a local variable
\tjz step${n + ahead}
\tdec ecx
\tjnz .again
`;

/** Forward jumps that cannot be short cost nasm many passes. */
const withFarJumps = (n) => plain(n, n % 5 === 0 ? 8 : 1);

const MACROS = `%define slot(n) [rsp+8*n]
%macro sum 2-*
%rep %0-1
add %1, %2
%rotate 1
%endrep
%endmacro
%macro clamp 2
cmp %1, %2
jbe %%within
mov %1, %2
%%within:
%endmacro
`;

const withMacros = (n) => `step${n}:
%assign limit ${n % 500}
\tmov rax, slot(${n % 8})
\tclamp rax, limit
\tsum rax, rbx, rcx
%if limit > 250
\tcall step${n + 1}
%else
\tmov slot(2), rax
%endif
`;

/** Each jump is pushed out of its short range by the next, so an assembler that sweeps needs a pass for each. */
const chained = (n) => `step${n}:\n\tjmp step${n + 2}\n${'\tdq 0\n'.repeat(7)}\ttimes 6 nop\n`;

function sourceOf(paragraph, lines) {
  const count = lines / 10;
  const body = Array.from({ length: count }, (_, n) => paragraph(n)).join('');
  const ends = Array.from({ length: 8 }, (_, n) => `times 9 nop\nstep${count + n}:\n`).join('');
  return `bits 64\n${MACROS}${body}${ends}section .data\ntable: times 16 dd 1\n`;
}

function workload(folder, name, paragraph, lines, withPeer = isInstalled('nasm')) {
  const [source, ours, theirs] = ['source.asm', 'ours.bin', 'theirs.bin'].map((file) => join(folder, file));
  const hotblock = [HOTBLOCK, 'asm', '--option', 'format=bin', source, '-o', ours];
  const nasm = ['-f', 'bin', source, '-o', theirs];
  const prepare = () => {
    writeFileSync(source, sourceOf(paragraph, lines));
    if (!withPeer) return;
    runProcess(process.execPath, hotblock);
    runProcess('nasm', nasm);
    if (!readFileSync(ours).equals(readFileSync(theirs))) throw new Error(`${name}: the bytes differ from nasm's`);
  };
  return {
    name: `${name}, ${lines} lines`,
    contenders: {
      hotblock: Object.assign(processContender(process.execPath, hotblock), { prepare }),
      ...(withPeer && { nasm: processContender('nasm', nasm) }),
    },
    notes: ({ hotblock, nasm }) => ({
      'µs a line': (1000 * hotblock.medianMs) / lines,
      ...(nasm && { "times nasm's time": hotblock.medianMs / nasm.medianMs }),
    }),
  };
}

export function* tables({ folder }) {
  yield {
    title: 'Assembling NASM source to a flat file, start-up included',
    baseline: 'hotblock',
    workloads: [
      ...[10_000, 100_000, 1_000_000].map((lines) => workload(folder, 'plain', plain, lines)),
      workload(folder, 'far jumps', withFarJumps, 10_000),
      workload(folder, 'macros', withMacros, 100_000),
      // nasm takes quadratic time on these.
      ...[100_000, 1_000_000].map((lines) => workload(folder, 'chained jumps', chained, lines, false)),
    ],
  };
}
