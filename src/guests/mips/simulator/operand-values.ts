// The registers that a statement works on, with their values, for a person.

import { showRegisters } from '../causes.js';
import { Gpr, type MipsCpu } from '../cpu.js';
import { disassembleMips, registersRead } from '../disassembler.js';
import { SYSCALL, resultOf } from '../instruction-word.js';
import { GPR_NAMES } from '../register-names.js';
import { formatMarsNumber } from './number-text.js';

/** How many of $a0, $a1 and $a2 a system call takes. */
const CALL_ARGUMENTS: Record<number, number | undefined> = {
  ...{ 1: 1, 4: 1, 8: 2, 9: 1, 11: 1, 13: 2, 14: 3, 15: 3, 16: 1, 17: 1 },
  ...{ 32: 1, 34: 1, 35: 1, 36: 1, 40: 2, 41: 1, 42: 2, 43: 1, 44: 1 },
};

/** `words` are all of the statement's, as the one that fails may name no register. The first `done` of them have run. */
export function showOperands(cpu: MipsCpu, words: number[], done: number): string[] {
  const comparison = words.map((word) => disassembleMips(word, 0)).find((text) => text.startsWith('c.'));
  if (comparison !== undefined) return [`with ${comparedFloats(cpu, comparison).join(', ')}`];
  const names = words.flatMap((word) =>
    word === SYSCALL
      ? ['v0', ...['a0', 'a1', 'a2'].slice(0, CALL_ARGUMENTS[cpu.gpr[Gpr.V0]] ?? 0)]
      : registersRead(word),
  );
  // What an expansion has used for its own ends would only mislead.
  const scratch = [
    ...(words.length > 1 ? ['at'] : []),
    ...words.slice(0, done).map((word) => GPR_NAMES[resultOf(word)]),
  ];
  return showRegisters(
    cpu,
    names.filter((name) => !scratch.includes(name)),
  );
}

function comparedFloats(cpu: MipsCpu, text: string): string[] {
  const { registers } = cpu.processor;
  const isDouble = text.includes('.d ');
  return Array.from(new Set(text.match(/\$f\d+/g)), (name) => {
    const offset = cpu.fprOffset(Number(name.slice(2)));
    const value = isDouble ? registers.getFloat64(offset, true) : registers.getFloat32(offset, true);
    return `${name} = ${formatMarsNumber(value, isDouble)}`;
  });
}
