// Jobs in a warm process, against the challenges' own machine, and a 2048-bit power against GMP.
//
// HOTBLOCK_FCSC_REFERENCE names a program that runs the reference. For each line of its input,
// { "source", "registers" }, it assembles and runs the program, and prints { "status", "instructions", "registers" }.

import { spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { createMachine } from '../../dist/lib/index.js';
import { pathOf, readWorkloads } from '../contenders.js';

const REPEAT_MS = 1000;
const REGISTERS = [...'0123456789ABCDEF'].map((digit) => `R${digit}`);

/** Debian's, for which python3-gmpy2 is installed. */
const PYTHON = '/usr/bin/python3';
const GMP_POWERS = `
import gmpy2, json, sys
for line in sys.stdin:
    base, exponent, modulus = (gmpy2.mpz(text) for text in json.loads(line))
    print(json.dumps(hex(gmpy2.powmod(base, exponent, modulus))), flush=True)
`;

const toHex = (value) => (value < 0n ? `-0x${(-value).toString(16)}` : `0x${value.toString(16)}`);
const repeated = (contender) => Object.assign(contender, { timeMs: REPEAT_MS });

/** A process that answers each line of JSON with another. */
function startPeer(command, args = []) {
  const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(question) {
      child.stdin.write(`${JSON.stringify(question)}\n`);
      const { value, done } = await answers.next();
      if (done) throw new Error(`${command} ended without an answer`);
      return JSON.parse(value);
    },
    close: () => child.stdin.end(),
  };
}

/** All of a job: reading the program, loading it, the run and its registers. */
async function runJob(program, inputs) {
  const machine = await createMachine({ guest: 'fcsc', ...program });
  for (const [name, value] of Object.entries(inputs)) machine.setRegister(name, BigInt(value));
  const { status, instructions } = await machine.run();
  const registers = Object.fromEntries(REGISTERS.map((name) => [name, toHex(machine.getRegister(name))]));
  machine.dispose();
  return { status, instructions, registers };
}

function summary({ status, instructions, registers }) {
  return [status, instructions, ...REGISTERS.map((name) => registers[name])].join(' ');
}

function jobTable(reference) {
  const workloads = readWorkloads('fcsc').map(({ file: name, registers, options, expect }) => {
    const file = pathOf(`workloads/fcsc/${name}`);
    const job = { source: readFileSync(file, 'utf8'), registers };
    const contenders = {
      ...(reference && { reference: async () => summary(await reference.ask(job)) }),
      hotblock: repeated(async () => summary(await runJob({ file, options }, registers))),
    };
    // The first answer would count Python's start.
    if (reference) contenders.reference.prepare = () => reference.ask({ source: 'STP', registers: {} });
    return { name, expected: summary(expect), contenders };
  });
  return { title: 'FCSC jobs in a warm process', baseline: reference ? 'reference' : 'hotblock', workloads };
}

function plainPower(base, exponent, modulus) {
  let result = 1n;
  for (const bit of exponent.toString(2)) {
    result = (result * result) % modulus;
    if (bit === '1') result = (result * base) % modulus;
  }
  return result;
}

function powerTable(gmp) {
  const odd = 3n ** 1292n;
  const workloads = Object.entries({ 'odd modulus': odd, 'even modulus': odd + 1n }).map(([name, RD]) => {
    const [R0, RC] = [5n ** 882n, 7n ** 729n * 2n + 1n];
    const contenders = {
      ...(gmp && { gmp: repeated(() => gmp.ask([R0, RC, RD].map(toHex))) }),
      hotblock: repeated(async () => (await runJob({ source: 'POW R0, R0\nSTP' }, { R0, RC, RD })).registers.R0),
      bigint: repeated(() => toHex(plainPower(R0, RC, RD))),
    };
    return { name, contenders };
  });
  return { title: 'A 2048-bit POW', baseline: gmp ? 'gmp' : 'bigint', workloads };
}

export function* tables() {
  const { HOTBLOCK_FCSC_REFERENCE: runner } = process.env;
  if (!runner) console.log('Leaving out the FCSC reference: HOTBLOCK_FCSC_REFERENCE is not set.\n');
  const hasGmp = spawnSync(PYTHON, ['-c', 'import gmpy2']).status === 0;
  if (!hasGmp) console.log('Leaving out GMP: python3-gmpy2 is not installed.\n');

  const reference = runner ? startPeer(runner) : undefined;
  const gmp = hasGmp ? startPeer(PYTHON, ['-c', GMP_POWERS]) : undefined;
  try {
    yield jobTable(reference);
    yield powerTable(gmp);
  } finally {
    reference?.close();
    gmp?.close();
  }
}
