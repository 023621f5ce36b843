// `run --trace`: a line for each instruction, with what it changed.

import { printable } from '../asm/excerpt.js';
import { toHex } from '../machine/integer-text.js';
import type { Machine, RunResult } from '../machine/machine.js';
import { formatAddress } from './numbers.js';
import { ProgramMap } from './program-map.js';
import { targetOf } from './targets/index.js';

const COUNT_WIDTH = 6;
const INSTRUCTION_WIDTH = 32;
/** Of one instruction, such as a repeated `stos`. */
const MAX_STORES_SHOWN = 8;

/**
 * Runs to the end, and prints a line for each instruction that completes: how many came before it, its address, its text,
 * and the registers and memory that it changed.
 */
export async function runTraced(
  machine: Machine,
  print: (line: string) => void,
  signal?: AbortSignal,
): Promise<RunResult> {
  if (machine.system.configuration.guest === 'fcsc')
    return (await import('../guests/fcsc/trace.js')).runTraced(machine, print, signal);
  const target = await targetOf(machine);
  const { labelAt } = new ProgramMap(target);
  const registers = [...machine.system.registers()]
    .filter(([name]) => name !== target.pcName && !target.countsByItself?.includes(name))
    .map(([name, { get }]) => ({
      name,
      get,
      value: get(),
      isFloat: ['float', 'vector'].includes(target.groupOf(name)),
    }));
  let pending: { count: number; text: string; sparesFloats?: boolean } | undefined;
  let stores: string[] = [];

  const finish = (): void => {
    const changes: string[] = [];
    for (const register of registers) {
      const value = register.isFloat && pending?.sparesFloats ? register.value : register.get();
      if (value !== register.value) changes.push(`${register.name}=${toHex((register.value = value)!)}`);
    }
    const isComplete = pending && machine.processor.instructions > pending.count;
    const outcome = [...changes, ...stores, ...(isComplete ? [] : ['(not completed)'])].join(' ');
    if (pending)
      print(printable(`${String(pending.count).padStart(COUNT_WIDTH)}  ${pending.text}  ${outcome}`).trimEnd());
    [pending, stores] = [undefined, []];
  };
  machine.onInstruction((address) => {
    finish();
    const { text = '', sparesFloats } = target.decode(address, labelAt) ?? {};
    pending = {
      count: machine.processor.instructions,
      text: `${formatAddress(address)}  ${text.padEnd(INSTRUCTION_WIDTH)}`,
      sparesFloats,
    };
  });
  machine.onWrite(({ address, value }) => {
    if (stores.length <= MAX_STORES_SHOWN)
      stores.push(stores.length < MAX_STORES_SHOWN ? `[${formatAddress(address)}]=${toHex(value)}` : '...');
  });
  const result = await machine.run({ signal });
  finish();
  return result;
}
