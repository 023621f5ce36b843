import { readFileSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { start } from '../../support/machines.js';

export const FOLDER = fileURLToPath(new URL('programs/', import.meta.url));

const read = (name) => readFileSync(FOLDER + name, 'utf8');
const named = (ending) => readdirSync(FOLDER).filter((name) => name.endsWith(ending));

/** By name. programs/checks.mac says what they print. */
export const PROGRAMS = Object.fromEntries(named('.asm').map((name) => [name, read(name)]));
const files = Object.fromEntries(named('.mac').map((name) => [name, read(name)]));

const options = { machine: 'pc', syntax: 'nasm', drive: 'disk' };

/** `program` is source, which may include those of the folder, or an image. */
export function startDisk(program, settings) {
  const given = typeof program === 'string' ? { source: program, files } : { image: program };
  return start({ guest: 'x86', ...given, options, engine: 'interpreter', ...settings });
}

export async function runDisk(program, settings) {
  const machine = await startDisk(program, settings);
  try {
    const result = await machine.run({ instructions: 1_000_000 });
    return { ...result, stdout: machine.stdout, warnings: machine.warnings };
  } finally {
    machine.dispose();
  }
}

export async function assemble(source) {
  const machine = await startDisk(source);
  try {
    return machine.program.image();
  } finally {
    machine.dispose();
  }
}
