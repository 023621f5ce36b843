// The o32 convention, for the embedder's calls and hooks.

import type { PendingCall } from '../../machine/guest.js';
import { alignDown } from '../../os/alignment.js';
import { Gpr, WORD, type MipsCpu } from './cpu.js';

export const REGISTER_ARGUMENTS = 4;
const STACK_ALIGNMENT = 8;
/** In the first page, but beyond what a null pointer to a structure would give. */
const RETURN_ADDRESS = 0xffc;

export function argumentsOf(cpu: MipsCpu): bigint[] {
  return [Gpr.A0, Gpr.A1, Gpr.A2, Gpr.A3].map((register) => BigInt(cpu.address(register)));
}

export function beginCall(cpu: MipsCpu, address: number, args: readonly bigint[]): PendingCall {
  const words = args.map((value) => Number(BigInt.asUintN(32, value)));
  // The stack has room for the register arguments too.
  const bottom = cpu.address(Gpr.Sp) - WORD * Math.max(words.length, REGISTER_ARGUMENTS);
  const stack = alignDown(bottom, STACK_ALIGNMENT);
  cpu.pokeWords(stack + WORD * REGISTER_ARGUMENTS, words.slice(REGISTER_ARGUMENTS));
  const caller = cpu.saveThread();
  cpu.jump(address);
  cpu.gpr.set(words.slice(0, REGISTER_ARGUMENTS), Gpr.A0);
  cpu.gpr[Gpr.Sp] = stack;
  cpu.gpr[Gpr.T9] = address;
  cpu.gpr[Gpr.Ra] = RETURN_ADDRESS;
  return {
    returnAddress: RETURN_ADDRESS,
    result() {
      cpu.completeLoad();
      return BigInt(cpu.address(Gpr.V0));
    },
    end: () => cpu.restoreThread(caller),
  };
}
