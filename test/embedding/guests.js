// Random programs for every guest, in one form.

import fc from 'fast-check';
import * as assembly from '../assembly/random-programs.js';
import * as fcsc from '../fcsc/random-programs.js';
import * as lrvm from '../lrvm/random-programs.js';
import { start } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';
import * as mips from '../support/mips-programs.js';
import * as x86 from '../x86/support/programs.js';
import { Random } from '../x86/support/random.js';

const simulatorOptions = fc.record({
  endian: fc.constantFrom('little', 'big'),
  delayedBranches: fc.boolean(),
  delayedLoads: fc.constantFrom(false, false, true),
});

const ofX86 = (bits) => ({
  name: `x86 in ${bits} bits`,
  programs: fc
    .noBias(fc.nat())
    .map((seed) => ({ guest: 'x86', image: x86.randomProgram(bits, new Random(seed)).image })),
  pc: bits === 64 ? 'rip' : 'eip',
  scratch: 'ebx',
  data: { address: x86.DATA.address, length: x86.DATA.size },
});

/** `data` is memory that only the program's own stores change, and `scratch` a register that it computes with. */
export const GUESTS = [
  {
    name: 'MIPS in a simulator',
    programs: fc.record({ source: mips.randomProgram({ linux: false }), options: simulatorOptions }),
    pc: 'pc',
    scratch: 't1',
    data: mips.DATA,
  },
  {
    name: 'MIPS under Linux',
    programs: mips.randomProgram({ linux: true }).map((source) => ({ image: linuxExecutable(source) })),
    pc: 'pc',
    scratch: 't1',
    data: mips.DATA,
  },
  ofX86(64),
  ofX86(32),
  {
    name: 'AssEmbly',
    programs: assembly.randomProgram.map((source) => ({ guest: 'assembly', source })),
    pc: 'rpo',
    scratch: 'rg1',
    data: { address: 0, length: 8192 },
  },
  {
    name: 'LRVM',
    programs: lrvm.randomProgram.map((source) => ({ guest: 'lrvm', source })),
    pc: 'pc',
    scratch: 'a1',
    data: lrvm.RAM,
  },
  {
    name: 'FCSC',
    programs: fc
      .tuple(fcsc.programs, fcsc.settings)
      .map(([source, { registers, ...options }]) => ({ guest: 'fcsc', source, options, registers })),
    pc: 'RF',
    scratch: 'R1',
  },
].map((guest) => ({ ...guest, programs: fc.noShrink(guest.programs) }));

export async function load({ registers = {}, ...program }, engine) {
  const machine = await start({ ...program, engine, seed: 1 });
  for (const [name, value] of Object.entries(registers)) machine.setRegister(name, value);
  return machine;
}

export function registersOf(machine) {
  return machine.registerNames.map((name) => `${name}=${machine.getRegister(name).toString(16)}`).join(' ');
}

export function stateOf(machine, { data }) {
  return {
    instructions: machine.statistics.instructions,
    registers: registersOf(machine),
    stdout: machine.stdout,
    data: data && Buffer.from(machine.readMemory(data.address, data.length)).toString('hex'),
  };
}

/** In several runs, between which `auto` translates. Passes over a program that ends so soon. */
export async function warmUp(machine) {
  for (let round = 0; round < 4; round++) {
    const { status } = await machine.run({ instructions: 500 });
    if (status !== 'limit') machine.dispose();
    fc.pre(status === 'limit');
  }
}
