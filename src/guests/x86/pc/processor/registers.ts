import { RejectedError } from '../../../../machine/errors.js';
import type { Register } from '../../../../machine/guest.js';
import { registersOf } from '../../registers.js';
import { writeControl, writeEfer } from './control-registers.js';
import { Exception } from './exceptions.js';
import type { CpuState } from './state.js';

/** In the order of a report. */
export function pcRegistersOf(cpu: CpuState): Map<string, Register> {
  const registers = registersOf(cpu, 64);
  const add = (name: string, get: () => bigint, write: (value: bigint) => void): void => {
    const set = (value: bigint): void => {
      try {
        write(BigInt.asUintN(64, value));
      } catch (error) {
        throw error instanceof Exception ? new RejectedError('bad-register', `${name}: ${error.reason}`) : error;
      }
      cpu.enterMode();
    };
    registers.set(name, { bits: 64, get, set });
  };
  for (const number of [0, 2, 3, 4])
    add(
      `cr${number}`,
      () => cpu.control[number],
      (value) => writeControl(cpu, number, value),
    );
  add(
    'efer',
    () => BigInt(cpu.efer),
    (value) => writeEfer(cpu, value),
  );
  for (const name of ['ip', 'flags']) {
    const whole = registers.get(`r${name}`)!;
    registers.parts.set(`e${name}`, lowPart(whole, 32)).set(name, lowPart(whole, 16));
  }
  return registers;
}

function lowPart(whole: Register, bits: number): Register {
  const mask = (1n << BigInt(bits)) - 1n;
  return { bits, get: () => whole.get()! & mask, set: (value) => whole.set((whole.get()! & ~mask) | (value & mask)) };
}
