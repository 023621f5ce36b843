// The runtime of a Linux program for MIPS o32.

import { MipsTrap, Service, USER_LOCAL } from '../../guests/mips/state';
import { EVENT_KIND } from '../../layout';
import { undoService } from '../core';
import { canRead, readInteger } from '../guest-memory';
import { runSlice } from '../machine';
import { Gpr, WORD, describeTrap, gpr, isArithmetic, isBreak, setGpr } from '../mips-cpu';
import { fault } from '../report';
import { CALLS, FIRST_CALL, SIGBUS, SIGFPE, SIGILL, SIGTRAP } from './abi';
import { Call } from './call';
import { findCall, serveCall } from './serve';
import { die, dieOfAccess } from './signals';
import { startProcess } from './start';
import { int, setArgument } from './user';

export { readDevice, writeDevice } from '../no-devices';
export { blockDropped } from '../regions';

const REGISTER_ARGUMENTS: u32 = 4;

function argumentIn(slot: u32): u32 {
  if (slot < REGISTER_ARGUMENTS) return gpr(Gpr.A0 + slot);
  const address = gpr(Gpr.Sp) + WORD * slot;
  return canRead(address, WORD) ? u32(readInteger(address, WORD)) : 0;
}

export function serve(): void {
  if (load<Service>(EVENT_KIND) != Service.SystemCall) {
    undoService();
    die(fault().text('coprocessor 0 is only for the kernel'), SIGILL);
  }
  // The first call takes the real one's number as its first argument.
  const isIndirect = gpr(Gpr.V0) == FIRST_CALL;
  const record = findCall(CALLS, gpr(isIndirect ? Gpr.A0 : Gpr.V0));
  for (let index: u32 = 0; index < 6; index++) setArgument(index, argumentIn(index + u32(isIndirect)));
  let result: i64 = 0;
  if (record.call == Call.set_thread_area) store<u32>(USER_LOCAL, int(0));
  else result = serveCall(record);
  setGpr(Gpr.V0, u32(abs(result)));
  setGpr(Gpr.A3, u32(result < 0));
}

export function main(): void {
  setGpr(Gpr.Sp, startProcess());
  while (!runSlice());
  const trap = load<i32>(EVENT_KIND);
  dieOfAccess(trap, SIGBUS);
  const signal = isArithmetic(trap)
    ? SIGFPE
    : isBreak(trap)
      ? SIGTRAP
      : trap == MipsTrap.UnalignedFetch
        ? SIGBUS
        : SIGILL;
  die(describeTrap(fault(), trap), signal);
}
