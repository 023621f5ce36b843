// The embedder's calls. The machine has no convention, so arguments go in a0 to a7, and the result comes from a0.

import { Reg, WORD } from '../../../assembly/guests/lrvm/architecture.js';
import { HotblockError, RejectedError } from '../../machine/errors.js';
import type { PendingCall } from '../../machine/guest.js';
import type { Bus } from './board/bus.js';
import type { LrvmCpu } from './cpu.js';

const ARGUMENT_REGISTERS = 8;
const RETURN_ADDRESS = 0xffff_fffc;

export function beginCall(cpu: LrvmCpu, bus: Bus, address: number, args: readonly bigint[]): PendingCall {
  if (args.length > ARGUMENT_REGISTERS) {
    throw new RejectedError('bad-call', `a call takes ${ARGUMENT_REGISTERS} arguments at most`);
  }
  if (cpu.get(Reg.Mtt) !== 0) throw new HotblockError('no-stack', 'cannot make a call while paging is on');
  const pointer = cpu.get(Reg.Smt) === 0 ? Reg.Usp : Reg.Ssp;
  const stack = (cpu.get(pointer) - WORD) >>> 0;
  const word = new DataView(new ArrayBuffer(WORD));
  word.setUint32(0, RETURN_ADDRESS);
  bus.poke(stack, new Uint8Array(word.buffer));

  const caller = cpu.saveRegisters();
  args.forEach((value, register) => cpu.set(register, Number(BigInt.asUintN(32, value))));
  cpu.set(pointer, stack);
  cpu.set(Reg.Pc, address);
  return {
    returnAddress: RETURN_ADDRESS,
    result: () => BigInt(cpu.word(0)),
    end: () => cpu.restoreRegisters(caller),
  };
}
