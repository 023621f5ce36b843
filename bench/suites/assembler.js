import { createMachine } from '../../dist/lib/index.js';

const SIZES = [10_000, 100_000, 1_000_000];

/** Ten lines of the kind that courses write, with labels both behind and ahead. */
const paragraph = (n) => `step${n}:\t# paragraph ${n}
\tlw $t0, table+${4 * (n % 16)}
\taddi $t1, $t0, ${n % 1000}
\tli $t2, ${n + 1}
\tblt $t1, $zero, step${n}
\tmul $t3, $t1, 3
\tsw $t3, 4($sp)
\tbeqz $t2, step${n + 1}
\tsll $t4, $t3, 2\t# times four
\taddiu $s0, $s0, 1
`;

function workload(lines) {
  const count = lines / 10;
  const body = Array.from({ length: count }, (_, n) => paragraph(n)).join('');
  const source = `.data\ntable: .word 1:16\n.text\nmain:\n${body}step${count}: move $a0, $s0\nli $v0, 1\nsyscall\njr $ra\n`;
  const load = () => createMachine({ guest: 'mips', source, engine: 'interpreter' });
  const assemble = async () => (await load()).dispose();
  const check = async () => {
    const machine = await load();
    await machine.run();
    if (machine.stdout !== String(count)) throw new Error(`the program of ${lines} lines printed ${machine.stdout}`);
    machine.dispose();
  };
  return {
    name: `${lines} lines`,
    contenders: { hotblock: Object.assign(assemble, { prepare: check, timeMs: 1000 }) },
    notes: ({ hotblock }) => ({ 'lines a second': (1000 * lines) / hotblock.medianMs }),
  };
}

export function* tables() {
  yield {
    title: 'Assembling and loading MIPS source, in a warm process',
    baseline: 'hotblock',
    workloads: SIZES.map(workload),
  };
}
