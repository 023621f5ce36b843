// The control and status words.

import { X87_CONTROL, X87_STATUS, X87_TOP } from '../state';

/** The control word masks each exception with the bit that flags it here. */
export enum Status {
  Invalid = 1,
  Denormal = 2,
  DivisionByZero = 4,
  Overflow = 8,
  Underflow = 0x10,
  Inexact = 0x20,
  Exceptions = 0x3f,
  StackFault = 0x40,
  C0 = 0x100,
  C1 = 0x200,
  C2 = 0x400,
  C3 = 0x4000,
  Conditions = C0 | C1 | C2 | C3,
  /** The error summary and the busy bit. They are not stored: both are set while a flag is set and not masked. */
  Pending = 0x8080,
  TopShift = 11,
}

export enum Control {
  Precision = 0x300,
  SinglePrecision = 0,
  DoublePrecision = 0x200,
  Rounding = 0xc00,
  Writable = 0x1f3f,
  AlwaysSet = 0x40,
  Initial = 0x37f,
}

export function control(): u32 {
  return load<u32>(X87_CONTROL);
}

export function setControl(word: u32): void {
  store<u32>(X87_CONTROL, (word & Control.Writable) | Control.AlwaysSet);
}

export function status(): u32 {
  return load<u32>(X87_STATUS);
}

/** Replaces some bits of the status. */
export function setStatus(mask: u32, bits: u32): void {
  store<u32>(X87_STATUS, (status() & ~mask) | bits);
}

export function pendingExceptions(): u32 {
  return status() & ~control() & Status.Exceptions;
}

export function statusWord(): u32 {
  return status() | (load<u32>(X87_TOP) << Status.TopShift) | (pendingExceptions() != 0 ? Status.Pending : 0);
}

export function setStatusWord(word: u32): void {
  store<u32>(X87_STATUS, word & (Status.Exceptions | Status.StackFault | Status.Conditions));
  store<u32>(X87_TOP, (word >> Status.TopShift) & 7);
}

export function isMasked(exception: Status): bool {
  return (control() & exception) != 0;
}

/** Sets the bits, and returns whether the exception among them is masked. */
export function raise(bits: u32): bool {
  setStatus(0, bits);
  return (bits & ~control() & Status.Exceptions) == 0;
}

/** Whether the instruction has met an unmasked exception of the kinds that leave its operands and the stack alone. */
export function isAbandoned(): bool {
  return (pendingExceptions() & (Status.Invalid | Status.Denormal | Status.DivisionByZero)) != 0;
}
