// What hooks, counts and snapshots cost, beside Unicorn. It needs a C compiler and Debian's libunicorn-dev.

import { spawn, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { createMachine } from '../../dist/lib/index.js';
import { pathOf } from '../contenders.js';

const PAGE = 4096;
const DATA = 0x10010000;
const DATA_PAGES = 16;
const TURN_INSTRUCTIONS = 12;

/** $a0 turns of a generator, which adds its numbers into a table. The result is in $v0. */
const SOURCE = `
            .globl __start
  __start:  lui   $t0, ${DATA >>> 16}
            li    $v0, 1
  loop:     sll   $t1, $v0, 13
            xor   $v0, $v0, $t1
            srl   $t1, $v0, 17
            xor   $v0, $v0, $t1
            andi  $t2, $v0, 0x7ffc
            addu  $t2, $t2, $t0
            lw    $t3, ($t2)
            addu  $v0, $v0, $t3
            sw    $v0, ($t2)
            addiu $a0, $a0, -1
            bnez  $a0, loop
            addu  $v0, $v0, $a0
  cold:     nop
  end:      nop`;

const open = () =>
  createMachine({
    guest: 'mips',
    source: SOURCE,
    options: { trapHandler: false, delayedBranches: true },
    cache: false,
  });

/** A whole run, from making the machine on. Each gives $v0, and how often its hook was called. */
function hotblock({ hook, range, turns, count }) {
  return async () => {
    const machine = await open();
    let calls = 0;
    machine.setRegister('a0', turns);
    if (hook === 'instruction') machine.onInstruction(() => calls++, range);
    if (hook === 'write') machine.onWrite(() => calls++, range);
    await machine.run(count ? { instructions: count } : { until: 'end' });
    const result = machine.getRegister('v0');
    machine.dispose();
    return `${result} ${calls}`;
  };
}

/** Undefined if the host does not compile. */
function startUnicorn(folder, machine) {
  const [program, code] = [join(folder, 'unicorn-host'), join(folder, 'code.bin')];
  const source = pathOf('workloads/embedding/unicorn-host.c');
  if (spawnSync('cc', ['-O2', source, '-o', program, '-lunicorn']).status !== 0) return undefined;
  const [start, end] = [machine.addressOf('__start'), machine.addressOf('end')];
  writeFileSync(code, machine.readMemory(start, PAGE));
  const host = spawn(program, [code, String(start), String(DATA)], { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: host.stdout })[Symbol.asyncIterator]();
  const contender =
    ({ hook = 'none', range = { from: 0, to: 1 }, turns, count = 0 }) =>
    async () => {
      host.stdin.write(`${hook} ${range.from} ${range.to - 1} ${turns} ${end} ${count}\n`);
      return (await lines.next()).value;
    };
  return { contender, stop: () => host.stdin.end() };
}

/** Each call does it many times, so that the milliseconds of the table are microseconds for one. */
async function snapshotWorkload() {
  const TIMES = 1000;
  const machine = await open();
  const snapshot = machine.snapshot();
  const addresses = Array.from({ length: DATA_PAGES }, (_, page) => DATA + page * PAGE);
  const write = (byte) => addresses.forEach((address) => machine.writeMemory(address, byte));
  const [one, two] = [Uint8Array.of(1), Uint8Array.of(2)];
  write(one);
  const written = machine.snapshot();
  const contender = (action, base, left) => {
    const run = () => {
      machine.restore(base);
      for (let time = 0; time < TIMES; time++) {
        write(two);
        action();
      }
      return String(addresses.every((address) => machine.readMemory(address, 1)[0] === left));
    };
    return Object.assign(run, { timeMs: 500 });
  };
  const contenders = {
    'writes alone': contender(() => {}, written, 2),
    'restore zeros': contender(() => machine.restore(snapshot), snapshot, 0),
    'restore data': contender(() => machine.restore(written), written, 1),
    take: contender(() => machine.snapshot(), written, 2),
  };
  return { name: `${TIMES} times`, expected: 'true', contenders };
}

export async function* tables({ folder }) {
  const machine = await open();
  const at = (symbol) => ({ from: machine.addressOf(symbol), to: machine.addressOf(symbol) + 1 });
  const [many, few] = [300_000_000, 2_000_000];
  const cold = { hook: 'instruction', range: at('cold'), turns: many };
  const coldWrite = { hook: 'write', range: { from: DATA + 15 * PAGE, to: DATA + 16 * PAGE }, turns: many / 10 };
  const runs = {
    'to an address': { turns: many / 10 },
    counted: { turns: many, count: 2 + (many / 10) * TURN_INSTRUCTIONS },
    'a hook on a cold address': { ...cold, turns: many / 10 },
    'a hook on writes to a cold page': coldWrite,
    'a hook on one instruction of the loop': { hook: 'instruction', range: at('loop'), turns: few },
    'a hook on every instruction': { hook: 'instruction', range: { from: 0, to: 2 ** 31 }, turns: few },
    'a hook on every write': { hook: 'write', range: { from: 0, to: 2 ** 31 }, turns: few },
  };

  const unicorn = startUnicorn(folder, machine);
  machine.dispose();
  if (!unicorn) console.log('Leaving out Unicorn: it needs cc and libunicorn-dev.\n');
  try {
    const workloads = Object.entries(runs).map(([name, run]) => ({
      name,
      contenders: { ...(unicorn && { unicorn: unicorn.contender(run) }), hotblock: hotblock(run) },
    }));
    yield { title: 'A MIPS loop, with no translation cache', baseline: unicorn ? 'unicorn' : 'hotblock', workloads };
  } finally {
    unicorn?.stop();
  }

  const result = (run) => async () => (await hotblock(run)()).split(' ')[0];
  const contenders = {
    'no hook': result({ turns: many }),
    'cold address': result(cold),
    'cold page': result({ ...coldWrite, turns: many }),
  };
  yield { title: 'Hooks outside a hot loop', baseline: 'no hook', workloads: [{ name: 'the same loop', contenders }] };
  const title = `Snapshots after ${DATA_PAGES} written pages`;
  yield { title, baseline: 'writes alone', workloads: [await snapshotWorkload()] };
}
