// Traps in plain words.

import { X86Trap } from '../../../assembly/guests/x86/state.js';
import { FAR_ADDRESS, Trap, WINDOW } from '../../../assembly/layout.js';
import { PAGE_SIZE, Rights } from '../../machine/guest-memory.js';
import { toHex } from '../../machine/integer-text.js';
import { hexBytes } from '../../os/bytes.js';
import { isCanonical } from './base-cpu.js';
import type { X86Cpu } from './cpu.js';
import { MAX_INSTRUCTION_LENGTH, disassemble, type Disassembled } from './disassembler.js';
import type { X86Options } from './options.js';
import { Vector } from './vector.js';

export interface Cause {
  vector: Vector;
  kind: string;
  /** A function, since some messages load the disassembler, and a fault that the guest handles needs none. */
  message(): string;
  /** Of a page fault. */
  address?: bigint;
  access?: 'read' | 'write' | 'execute';
}

const PLAIN_CAUSES: Record<number, [Vector, kind: string, message: string]> = {
  [X86Trap.DivideError]: [
    Vector.DivideError,
    'division-by-zero',
    'divide error: the divisor is zero, or the quotient does not fit',
  ],
  [X86Trap.Debug]: [Vector.Debug, 'breakpoint', 'debug trap'],
  [X86Trap.Breakpoint]: [Vector.Breakpoint, 'breakpoint', 'breakpoint instruction'],
  [X86Trap.Overflow]: [Vector.Overflow, 'overflow', 'overflow trap'],
  [X86Trap.BoundRange]: [Vector.BoundRange, 'out-of-bounds', 'bound: the index is out of range'],
  [X86Trap.GeneralProtection]: [Vector.GeneralProtection, 'protection', 'general protection fault'],
  [X86Trap.Privileged]: [Vector.GeneralProtection, 'privileged-instruction', 'this instruction is only for the kernel'],
  [Trap.Float]: [Vector.SimdException, 'floating-point', 'unmasked floating-point exception'],
};

/** For the instruction at the pc, which has not run: not even `int3`. `address` is that of a failed access. */
export function causeOf(cpu: X86Cpu, trap: Trap | X86Trap, address: number): Cause {
  const { processor } = cpu;
  // Op.Narrow lets slightly negative addresses through.
  const widened = (low: number): bigint =>
    BigInt.asUintN(64, BigInt(cpu.codeBits === 64 && low >= 2 ** 32 - WINDOW ? low | 0 : low));
  const far = processor.core.view.getBigUint64(FAR_ADDRESS, true);
  switch (trap) {
    case Trap.RefusedLoad:
      return refusal(cpu, widened(address), 'read');
    case Trap.RefusedStore:
      return refusal(cpu, widened(address), 'write');
    case Trap.RefusedFetch:
      return refusal(cpu, widened(processor.pc), 'execute');
    case X86Trap.FarAccess:
      return { ...refusal(cpu, far, 'read'), message: () => `access to ${toHex(far)}, where there is no memory` };
    case X86Trap.FarJump:
      return refusal(cpu, far, 'execute');
    case Trap.UnalignedLoad:
    case Trap.UnalignedStore: {
      const message = (): string => `unaligned access: the address ${toHex(widened(address))} is not a multiple of 16`;
      return { vector: Vector.GeneralProtection, kind: 'unaligned-access', message };
    }
    case X86Trap.InvalidOpcode: {
      const message = (): string => `unsupported instruction ${hexBytes(instructionAt(cpu, 'nasm')!.bytes)}`;
      return { vector: Vector.InvalidOpcode, kind: 'illegal-instruction', message };
    }
    default: {
      const [vector, kind, message] = PLAIN_CAUSES[trap];
      return { vector, kind, message: () => message };
    }
  }
}

function isMapped(cpu: X86Cpu, address: number): boolean {
  return address < 2 ** 32 && cpu.processor.memory.rightsAt(address) !== undefined;
}

const ACCESS_WORDS = { read: ['load from', 'readable'], write: ['store to', 'writable'], execute: ['jump to', 'code'] };
const ACCESS_RIGHTS = { read: Rights.Read, write: Rights.Write, execute: Rights.Execute };

function refusal(cpu: X86Cpu, start: bigint, access: keyof typeof ACCESS_WORDS): Cause {
  // An access that starts in a good page was refused by the next.
  const straddles =
    isMapped(cpu, Number(start)) && cpu.processor.memory.rightsAt(Number(start))! & ACCESS_RIGHTS[access];
  const address = straddles ? (start | BigInt(PAGE_SIZE - 1)) + 1n : start;
  const [verb, right] = ACCESS_WORDS[access];
  const absence = address < PAGE_SIZE ? 'a null pointer' : 'where there is no memory';
  return {
    vector: isCanonical(address) ? Vector.PageFault : Vector.GeneralProtection,
    kind: access === 'execute' ? 'bad-jump' : 'bad-address',
    message: () => `${verb} ${toHex(address)}, ${isMapped(cpu, Number(address)) ? `which is not ${right}` : absence}`,
    address,
    access,
  };
}

/** The one at the pc, if there is memory there. */
export function instructionAt(cpu: X86Cpu, syntax: X86Options['syntax']): Disassembled | undefined {
  const { pc, memory } = cpu.processor;
  if (!isMapped(cpu, pc)) return undefined;
  const length = isMapped(cpu, pc + MAX_INSTRUCTION_LENGTH - 1) ? MAX_INSTRUCTION_LENGTH : PAGE_SIZE - (pc % PAGE_SIZE);
  const [first] = disassemble(memory.peek(pc, length), pc, cpu.codeBits, syntax);
  return first;
}
