// Runs a few instructions of machine code, with a little data.

import { expect, onTestFinished } from 'vitest';
import { start } from '../../support/machines.js';
import { hex } from './bytes.js';
import { executable } from './elf.js';

/** Sixteen bits reach both. Neither has memory on either side. */
export const TEXT = 0x2000;
export const TEXT_END = 0x3000;
export const DATA = 0x6000;
export const DATA_END = 0x8000;

const UD2 = [0x0f, 0x0b];

/** `ud2` follows the code. `memory` has bytes by their address. The machine lasts as long as the test. */
export async function load(text, { bits = 64, rights = 'rx', registers = {}, memory = {}, ...options } = {}) {
  const image = executable(bits, TEXT, [
    { address: TEXT, rights, bytes: [...text, ...UD2], size: TEXT_END - TEXT },
    { address: DATA, rights: 'rw', size: DATA_END - DATA },
  ]);
  const machine = await start({ guest: 'x86', image, ...options });
  onTestFinished(() => machine.dispose());
  for (const [name, value] of Object.entries(registers)) machine.setRegister(name, value);
  for (const [address, bytes] of Object.entries(memory)) machine.writeMemory(Number(address), Uint8Array.from(bytes));
  return machine;
}

/** The result, with the `error`'s fields and the registers among its own. A register is a number if one can hold it. */
export async function finish(machine, instructions = 1e6) {
  const { error, ...result } = await machine.run({ instructions });
  const registers = machine.registerNames.map((name) => {
    const value = machine.getRegister(name);
    return [name, value > Number.MAX_SAFE_INTEGER ? value : Number(value)];
  });
  const bytesAt = (address, length) => hex(machine.readMemory(address, length));
  return { ...result, ...error, ...Object.fromEntries(registers), bytesAt };
}

export async function execute(text, options) {
  return finish(await load(text, options), options?.instructions);
}

/** Part of the result of code that has run up to its `ud2`. */
export const AT_END = { kind: 'illegal-instruction', message: expect.stringContaining('0f 0b') };
