import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { buildProgram } from '../../src/build-program.js';
import { GUESTS } from '../../src/guests/index.js';
import { start as startAny } from '../support/machines.js';

export const start = (options) => startAny({ guest: 'assembly', engine: 'interpreter', ...options });

export const registersOf = (machine) =>
  Object.fromEntries(machine.registerNames.map((name) => [name, machine.getRegister(name)]));

/** Runs a source to its end. */
export async function run(source, options) {
  const machine = await start({ source, ...options });
  try {
    const result = await machine.run();
    return { ...result, stdout: machine.stdout, warnings: machine.warnings, registers: registersOf(machine) };
  } finally {
    machine.dispose();
  }
}

export async function build(source, options) {
  return (await buildProgram({ guest: 'assembly', source, ...options }, GUESTS)).program;
}

export const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** Short programs are written on one line, with a bar between statements. */
export const lines = (text) => text.replaceAll(' | ', '\n');

export const bytesOf = async (source, options) => hex((await build(lines(source), options)).image());

/** The error that a program is rejected with. */
export function refusalOf(source, options) {
  return build(source === undefined ? source : lines(source), options).then(
    () => expect.unreachable('the program was accepted'),
    (error) => error,
  );
}

/** Statements that print the string at the address in rfp. */
export const PRINT =
  ':PRINT | MVB rg9, B*rfp | TST rg9, rg9 | JZO :PRINTED | WCC rg9 | ICR rfp | JMP :PRINT | :PRINTED | RET';

export const example = (name) => fileURLToPath(new URL(`../../examples/assembly/${name}`, import.meta.url));
