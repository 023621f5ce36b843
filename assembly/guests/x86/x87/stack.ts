// The register stack. An index counts from its top.

import { X87_REGISTERS, X87_TAGS, X87_TOP } from '../state';
import { Extended } from './extended';
import { Status, raise, setStatus } from './status';

/** Where a push goes. */
export const BELOW_TOP: u32 = 7;

export function physical(index: u32): u32 {
  return (load<u32>(X87_TOP) + index) & 7;
}

export function physicalRegister(number: u32): Extended {
  return Extended.at(X87_REGISTERS + 16 * number);
}

export function st(index: u32): Extended {
  return physicalRegister(physical(index));
}

export function tags(): u32 {
  return load<u32>(X87_TAGS);
}

export function isFull(index: u32): bool {
  return ((tags() >> physical(index)) & 1) != 0;
}

export function markFull(index: u32): void {
  store<u32>(X87_TAGS, tags() | (1 << physical(index)));
}

export function free(index: u32): void {
  store<u32>(X87_TAGS, tags() & ~(1 << physical(index)));
}

export function moveTop(index: u32): void {
  store<u32>(X87_TOP, physical(index));
}

export function pop(): void {
  free(0);
  moveTop(1);
}

/** Returns the new top, for the caller to set. */
export function push(): Extended {
  markFull(BELOW_TOP);
  moveTop(BELOW_TOP);
  return st(0);
}

// These return whether the fault is masked.

export function raiseUnderflow(): bool {
  setStatus(Status.C1, 0);
  return raise(Status.Invalid | Status.StackFault);
}

export function raiseOverflow(): bool {
  return raise(Status.Invalid | Status.StackFault | Status.C1);
}

/** For an instruction that finds an operand empty, and whose result goes to st(index). */
export function underflowInto(index: u32): void {
  if (!raiseUnderflow()) return;
  st(index).setIndefinite();
  markFull(index);
}
