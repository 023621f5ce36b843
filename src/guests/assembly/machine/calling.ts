// A subroutine's frame, for the embedder's calls.

import { Register, Setting } from '../../../../assembly/guests/assembly/state.js';
import { AccessError } from '../../../machine/errors.js';
import type { PendingCall } from '../../../machine/guest.js';
import type { Cpu } from './cpu.js';

const QUAD = 8;

/** The first argument goes in rfp. The others are pushed before the frame, last first. */
export function beginCall(cpu: Cpu, address: number, [first, ...others]: readonly bigint[]): PendingCall {
  // The last byte of the stack: a return must stay within memory.
  const returnAddress = cpu.memorySize - 1;
  const caller = cpu.save();
  const top = Number(cpu.get(Register.rso)) - QUAD * others.length;
  const frame = [...(cpu.has(Setting.V1CallStack) ? [BigInt(top)] : []), cpu.get(Register.rsb), BigInt(returnAddress)];
  const stack = top - QUAD * frame.length;
  if (stack < cpu.stackLimit && !cpu.has(Setting.UnmappedStack)) throw new AccessError(stack, 'write');
  cpu.processor.memory.poke(stack, new Uint8Array(BigUint64Array.from([...frame, ...others]).buffer));

  if (first !== undefined) cpu.set(Register.rfp, first);
  cpu.set(Register.rso, BigInt(stack));
  cpu.set(Register.rsb, BigInt(stack));
  cpu.set(Register.rpo, BigInt(address));
  return { returnAddress, result: () => cpu.get(Register.rrv), end: () => cpu.restore(caller) };
}
