// The embedder's calls: near, with the arguments on the stack as for C, or by System V's convention in 64-bit code.

import { Flag, Gpr, Segment } from '../../../../assembly/guests/x86/state.js';
import { AccessError } from '../../../machine/errors.js';
import type { PendingCall } from '../../../machine/guest.js';
import { ARGUMENTS_OF_64, RED_ZONE, STACK_ALIGNMENT } from '../calling.js';
import type { Board } from './board.js';

/** The last byte of a 16-bit segment; otherwise in the BIOS's data. */
const RETURN_OFFSETS = { 16: 0xffffn, 32: 0x4fcn, 64: 0x4fcn };

export function beginCall(board: Board, address: number, args: readonly bigint[]): PendingCall {
  const { cpu } = board;
  const bits = cpu.codeBits;
  const size = bits / 8;
  const codeBase = cpu.linearPc - cpu.rip;
  const registers = bits === 64 ? ARGUMENTS_OF_64.slice(0, args.length) : [];
  const pushed = [RETURN_OFFSETS[bits], ...args.slice(registers.length)];
  const bottom = cpu.gpr[Gpr.Sp] - BigInt((bits === 64 ? RED_ZONE : 0) + size * (pushed.length - 1));
  const stack = BigInt.asUintN(bits, (bottom & BigInt(-STACK_ALIGNMENT)) - BigInt(size));
  const top = (bits === 64 ? 0n : cpu.segmentBases[Segment.Ss]) + stack;
  const bytes = pushed.flatMap((word) =>
    Array.from({ length: size }, (_, at) => Number((word >> BigInt(8 * at)) & 0xffn)),
  );
  if (!cpu.pokeLinear(top, Uint8Array.from(bytes))) throw new AccessError(Number(top), 'write');

  const caller = { cpu: cpu.save(), isHalted: board.state.isHalted };
  board.state.isHalted = false;
  registers.forEach((register, index) => (cpu.gpr[register] = args[index]));
  cpu.gpr[Gpr.Sp] = stack;
  cpu.flags &= ~Flag.Direction;
  cpu.rip = BigInt.asUintN(bits, BigInt(address) - codeBase);
  return {
    returnAddress: Number(BigInt.asUintN(32, codeBase + RETURN_OFFSETS[bits])),
    result: () => BigInt.asUintN(bits, cpu.gpr[Gpr.Ax]),
    end() {
      cpu.restore(caller.cpu);
      board.state.isHalted = caller.isHalted;
    },
  };
}
