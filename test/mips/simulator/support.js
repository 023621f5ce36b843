import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { HOTBLOCK, workspace } from '../../support/command.js';
import { ENGINES, run } from '../../support/machines.js';

export const MARS = { dialect: 'mars' };
export const EXIT = 'li $v0, 10; syscall';

export const call = (number) => `li $v0, ${number}; syscall`;
/** Prints a register and a space. */
export const show = (register) => `move $a0, ${register}; ${call(1)}; li $a0, ' '; ${call(11)}`;

/** Runs the program on every engine, and returns the result once they have agreed on all of it. */
export async function simulate(source, options = {}, rest = {}) {
  const results = [];
  for (const engine of ENGINES) {
    const result = await run({ source, options, engine, limits: { instructions: 20_000_000 }, ...rest });
    results.push({ ...result, statistics: undefined });
  }
  for (const result of results) expect(result).toEqual(results[0]);
  return results[0];
}

/** A folder with these files, which lasts until the test ends. */
export const folderWith = (files) => workspace(files).folder;

/** Runs the built command. */
export function hotblock(cwd, args, { input, env } = {}) {
  const options = { cwd, input, env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: Infinity };
  const { status, stdout, stderr } = spawnSync(process.execPath, [HOTBLOCK, ...args], options);
  return { status, stdout, stderr };
}
