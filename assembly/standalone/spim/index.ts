// The runtime of a program for SPIM.

import { Service } from '../../guests/mips/state';
import { EVENT_ADDRESS, EVENT_KIND } from '../../layout';
import { Strings, writePointers } from '../arguments';
import { claim, locate, writeInteger } from '../guest-memory';
import { runSlice, startMachine } from '../machine';
import { Gpr, WORD, completeLoad, gpr, instructionAt, setGpr } from '../mips-cpu';
import { fault, stopForLack } from '../report';
import { executeCoprocessor0 } from './coprocessor0';
import { handleTrap } from './exceptions';
import { KERNEL_TEXT } from './machine';
import { serveSystemCall } from './system-calls';

export { blockDropped } from '../regions';

/** Programs reach above $sp by mistake, and in the simulator they find memory there. */
const HIGHEST_VECTOR: u32 = 0x7fff_effc;

export function readDevice(address: u32, _size: u32): bool {
  stopForLack(fault().text('the mapped console at ').hex(address));
  return false;
}

export function writeDevice(address: u32, size: u32): bool {
  return readDevice(address, size);
}

export function serve(): void {
  if (load<Service>(EVENT_KIND) == Service.SystemCall) serveSystemCall();
  else executeCoprocessor0(instructionAt(load<u32>(EVENT_ADDRESS)));
  completeLoad();
}

/** Replaces those that the loader left. From the stack pointer up: argc, argv, an empty environment, the strings. */
function pushArguments(): void {
  const loaded = gpr(Gpr.Sp);
  claim(loaded, KERNEL_TEXT - loaded);
  memory.fill(locate(loaded), 0, KERNEL_TEXT - loaded);
  const args = new Strings(false, KERNEL_TEXT - WORD);
  const stackPointer = (min(args.start, HIGHEST_VECTOR) - (args.count + 3) * WORD) & ~7;
  writeInteger(stackPointer, WORD, args.count);
  writePointers(args, stackPointer + WORD, WORD);
  setGpr(Gpr.Sp, stackPointer);
  setGpr(Gpr.A0, args.count);
  setGpr(Gpr.A1, stackPointer + WORD);
}

export function main(): void {
  startMachine();
  pushArguments();
  while (true) if (runSlice()) handleTrap(load<i32>(EVENT_KIND));
}
