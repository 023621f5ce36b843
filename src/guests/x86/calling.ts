// The System V conventions, for the embedder's calls.

import { Flag, Gpr } from '../../../assembly/guests/x86/state.js';
import type { PendingCall } from '../../machine/guest.js';
import type { X86Cpu } from './cpu.js';

const [R8, R9] = [8, 9];
export const ARGUMENTS_OF_64 = [Gpr.Di, Gpr.Si, Gpr.Dx, Gpr.Cx, R8, R9];
export const RED_ZONE = 128;
export const STACK_ALIGNMENT = 16;
/** In the first page, but beyond what a null pointer to a structure would give. */
const RETURN_ADDRESS = 0xffc;

export function beginCall(cpu: X86Cpu, address: number, args: readonly bigint[]): PendingCall {
  const bits = cpu.codeBits === 64 ? 64 : 32;
  const size = bits / 8;
  const registers = bits === 64 ? ARGUMENTS_OF_64.slice(0, args.length) : [];
  const pushed = [BigInt(RETURN_ADDRESS), ...args.slice(registers.length)];
  const bottom = Number(BigInt.asUintN(bits, cpu.gpr[Gpr.Sp])) - RED_ZONE - size * (pushed.length - 1);
  const stack = bottom - (bottom % STACK_ALIGNMENT) - size;
  const words =
    bits === 64 ? BigUint64Array.from(pushed) : Uint32Array.from(pushed, (word) => Number(word & 0xffffffffn));
  cpu.processor.memory.poke(stack, new Uint8Array(words.buffer));

  const caller = cpu.saveThread();
  registers.forEach((register, index) => (cpu.gpr[register] = args[index]));
  // A variadic function finds here how many vector registers hold arguments.
  cpu.gpr[Gpr.Ax] = 0n;
  cpu.gpr[Gpr.Sp] = BigInt(stack);
  cpu.flags &= ~Flag.Direction;
  cpu.jump(address);
  return {
    returnAddress: RETURN_ADDRESS,
    result: () => BigInt.asUintN(bits, cpu.gpr[Gpr.Ax]),
    end: () => cpu.restoreThread(caller),
  };
}
