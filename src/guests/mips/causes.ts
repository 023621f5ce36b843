// Traps in plain words.

import { MipsTrap } from '../../../assembly/guests/mips/state.js';
import { Trap } from '../../../assembly/layout.js';
import { hex32 } from '../../machine/errors.js';
import { PAGE_SIZE } from '../../machine/guest-memory.js';
import type { FaultCause } from '../../machine/guest.js';
import type { MipsCpu } from './cpu.js';
import { disassembleMips } from './disassembler.js';
import { DIVISION_CODE, OVERFLOW_CODE, trapCodeOf } from './instruction-word.js';

export interface Cause {
  kind: string;
  message: string;
}

const ALIGNMENTS: Record<string, number> = { lh: 2, lhu: 2, sh: 2, ldc1: 8, sdc1: 8, ldxc1: 8, sdxc1: 8 };

const ACCESS_TRAPS = [Trap.UnalignedLoad, Trap.UnalignedStore, Trap.RefusedLoad, Trap.RefusedStore];

/** For hooks. */
export function describeTrap(cpu: MipsCpu, trap: Trap | MipsTrap, address: number): FaultCause | undefined {
  if (trap === MipsTrap.IgnoredDivision || trap === MipsTrap.BrokenLink) return undefined;
  const cause = causeOf(cpu, trap, address);
  if (cause.kind === 'bad-jump') return { ...cause, address: cpu.processor.pc };
  return ACCESS_TRAPS.includes(trap as Trap) ? { ...cause, address } : cause;
}

/** For the instruction at the pc. `address` is that of a failed access. */
export function causeOf(cpu: MipsCpu, trap: Trap | MipsTrap, address: number): Cause {
  const { pc } = cpu.processor;
  const word = cpu.peekWord(pc) ?? 0;
  const [mnemonic] = disassembleMips(word, pc).split(' ');
  const cause = (kind: string, message: string): Cause => ({ kind, message });
  const refusal = (at: number, right: string): string => describeRefusal(cpu, at, right);

  switch (trap) {
    case Trap.UnalignedLoad:
    case Trap.UnalignedStore: {
      const size = Math.min(ALIGNMENTS[mnemonic] ?? 4, address % 4 === 0 ? 8 : 4);
      return cause(
        'unaligned-access',
        `unaligned ${mnemonic}: the address ${hex32(address)} is not a multiple of ${size}`,
      );
    }
    case Trap.RefusedLoad:
      return cause('bad-address', `load from ${hex32(address)}, ${refusal(address, 'readable')}`);
    case Trap.RefusedStore:
      return cause('bad-address', `store to ${hex32(address)}, ${refusal(address, 'writable')}`);
    case Trap.RefusedFetch:
      return cause('bad-jump', `jump to ${hex32(pc)}, ${refusal(pc, 'code')}`);
    case MipsTrap.UnalignedFetch:
      return cause('bad-jump', `jump to ${hex32(pc)}, which is not a multiple of 4`);
    case MipsTrap.NoInstruction:
      return cause('bad-jump', `reached ${hex32(pc)}, where there is no instruction`);
    case MipsTrap.Overflow:
      return cause('overflow', `arithmetic overflow: the result of ${mnemonic} does not fit a signed word`);
    case MipsTrap.Break:
    case MipsTrap.TrapInstruction:
      if (trapCodeOf(word) === DIVISION_CODE) return cause('division-by-zero', 'division by zero');
      if (trapCodeOf(word) === OVERFLOW_CODE)
        return cause('overflow', 'arithmetic overflow: the product does not fit a word');
      return trap === MipsTrap.Break
        ? cause('breakpoint', 'break instruction')
        : cause('trap', `the condition of ${mnemonic} holds`);
    case Trap.Float:
    case MipsTrap.FloatException: {
      const reason = mnemonic.startsWith('c.') ? 'an operand is not a number (NaN)' : `raised by ${mnemonic}`;
      return cause('floating-point', `floating-point exception: ${reason}`);
    }
    case MipsTrap.OddDoubleRegister:
      return cause('odd-register', `${mnemonic} needs even registers: a double takes an even one and the next`);
    case MipsTrap.CoprocessorUnusable:
      return cause('illegal-instruction', `${mnemonic} is for a coprocessor that the program cannot use`);
    default:
      return cause(
        'illegal-instruction',
        `illegal instruction ${hex32(word)}${mnemonic === '.word' ? '' : ` (${mnemonic})`}`,
      );
  }
}

/** Why an address cannot be used as `right` says, to follow the address in a sentence. */
export function describeRefusal(cpu: MipsCpu, address: number, right: string): string {
  if (cpu.processor.memory.rightsAt(address) !== undefined) return `which is not ${right}`;
  return address < PAGE_SIZE ? 'a null pointer' : 'where there is no memory';
}

/** A line that shows registers, or none. */
export function showRegisters(cpu: MipsCpu, names: Iterable<string>): string[] {
  const registers = cpu.registers();
  const shown = [...new Set(names)].flatMap((name) => {
    const value = name === 'zero' ? undefined : registers.get(name)?.get();
    return value === undefined ? [] : `$${name} = ${hex32(Number(value))} (${BigInt.asIntN(32, value)})`;
  });
  return shown.length > 0 ? [`with ${shown.join(', ')}`] : [];
}
