// What the debugger costs a run, and how long going back takes after a billion instructions.

import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { HOTBLOCK } from '../contenders.js';

const TURNS = 125_000_000;

/** Eight instructions a turn, which write all over 1 MiB, and then a fault. */
const SOURCE = `
        .data
table:  .space 0x100000
        .text
main:   li    $s0, ${TURNS}
        la    $s1, table
        li    $s2, 0xffffc
loop:   sll   $t1, $t0, 5
        addu  $t0, $t0, $t1
        addiu $t0, $t0, 1237
        and   $t1, $t0, $s2
        addu  $t1, $t1, $s1
        sw    $t0, ($t1)
        addiu $s0, $s0, -1
        bnez  $s0, loop
last:   li    $t1, 0
        lw    $t1, ($t1)
cold:   nop`;

const FLAGS = ['--no-cache', '--option', 'dialect=mars'];

/** Each call of `ask` runs some commands, and gives the value of an expression after them. */
function startDebugger(file) {
  const child = spawn(process.execPath, [HOTBLOCK, 'debug', ...FLAGS, file], { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(commands, expression) {
      child.stdin.write([...commands, `print/d ${expression}`, ''].join('\n'));
      for (;;) {
        const { value, done } = await lines.next();
        if (done) throw new Error('the debugger has ended');
        if (value.startsWith(`${expression} = `)) return value.slice(expression.length + 3);
      }
    },
    stop: () => child.stdin.end(),
  };
}

function runPlainly(file) {
  const child = spawn(process.execPath, [HOTBLOCK, 'run', ...FLAGS, '--registers', file]);
  let report = '';
  child.stderr.on('data', (chunk) => (report += chunk));
  const result = () => String(Number(/^t0 = (\w+)/m.exec(report)[1]) | 0);
  return new Promise((resolve) => child.on('close', () => resolve(result())));
}

export async function* tables({ folder }) {
  const file = join(folder, 'fault.s');
  writeFileSync(file, SOURCE);
  const toFault = (commands) => async () => {
    const { ask, stop } = startDebugger(file);
    return ask([...commands, 'continue'], '$t0').finally(stop);
  };
  const contenders = { run: () => runPlainly(file), debug: toFault([]), 'with a breakpoint': toFault(['break cold']) };
  yield {
    title: 'A billion instructions, as a whole process',
    baseline: 'run',
    workloads: [{ name: 'to the fault', contenders }],
  };

  // A first step back leaves a snapshot for the next, so each is timed in a session that has only just faulted.
  const sessions = [];
  const runs = Number(process.argv[process.argv.indexOf('--runs') + 1]) || 3;
  const goingBack = (name, commands, expression, expected) => {
    const waiting = [];
    const prepare = async () => {
      for (let run = 0; run < runs; run++) {
        sessions.push((waiting[run] = startDebugger(file)));
        await waiting[run].ask(['continue'], '$s0');
      }
    };
    let turn = 0;
    const debug = Object.assign(() => waiting[turn++ % runs].ask(commands, expression), { prepare });
    return { name, expected, contenders: { debug } };
  };
  try {
    const workloads = [
      goingBack('one instruction', ['reverse-stepi'], '$pc - last', '0'),
      goingBack('to the last turn of the loop', ['break loop if $s0 == 1', 'reverse-continue'], '$s0', '1'),
      goingBack('to the middle of the run', [`goto ${4 * TURNS + 8}`], '$s0', String(TURNS / 2)),
    ];
    yield { title: 'Going back from a fault after a billion instructions', baseline: 'debug', workloads };
  } finally {
    for (const { stop } of sessions) stop();
  }
}
