// The registers, as services see them, and the faults that end a run.

import {
  ARGUMENTS,
  Context,
  FAULT_VALUE,
  FLAG_SOURCE,
  Fault,
  FlagSource,
  MEMORY_SIZE,
} from '../../guests/assembly/state';
import { Register, SERVICE_REGISTER, SETTING_FLAGS, STACK_LIMIT, Setting } from '../../guests/assembly/state';
import { CONTEXT, PC, SETTINGS } from '../../layout';
import { Output } from '../console';
import { undoService } from '../core';
import { fault, stop } from '../report';

export function memorySize(): u32 {
  return load<u32>(SETTINGS + MEMORY_SIZE);
}

export function hasUnmappedStack(): bool {
  return (load<u32>(SETTINGS + SETTING_FLAGS) & Setting.UnmappedStack) != 0;
}

/** Of rsf, only the flags that are not arithmetic are up to date. */
export function register(number: Register): u64 {
  return load<u64>(8 * number);
}

export function argument(index: u32): u64 {
  return load<u64>(ARGUMENTS + 8 * index);
}

/** Begins the message of a service's fault. */
export function failure(): Output {
  undoService();
  return fault();
}

/** Stores a service's result in its first operand. */
export function answer(value: u64): void {
  const number = load<Register>(SERVICE_REGISTER);
  if (number == Register.rsf) {
    store<u32>(FLAG_SOURCE, FlagSource.Register);
    store<u32>(CONTEXT, load<u32>(CONTEXT) & ~Context.KnownSource);
  }
  const leavesRoom = value < load<u32>(STACK_LIMIT) || value > memorySize();
  if (number == Register.rso && value != register(number) && leavesRoom && !hasUnmappedStack())
    stop(describeStack(failure(), value));
  store<u64>(8 * number, value);
}

function describeStack(message: Output, top: u64): Output {
  if (i64(top) < i64(load<u32>(STACK_LIMIT)))
    return withSize(message.text('the stack has run into the program or the heap'));
  return message.text('rso would be ').hex(top).text(', past the end of memory');
}

export function withSize(message: Output): Output {
  return message.text('; memory has ').digits(memorySize()).text(' bytes (the option memorySize)');
}

// prettier-ignore
export function describeFault(message: Output, kind: Fault): Output {
  const value = load<u64>(FAULT_VALUE);
  switch (kind) {
    case Fault.UnknownOpcode: return message.text('no instruction has this opcode');
    case Fault.UnknownRegister: return message.text("an operand's byte is not a register's number, 0 to 15");
    case Fault.WriteToRpo: return message.text('rpo cannot be written; jump instead');
    case Fault.Read: return withSize(message.text('cannot read a value at ').hex(value));
    case Fault.Write: return withSize(message.text('cannot write a value at ').hex(value));
    case Fault.DivisionByZero: return message.text('division by zero');
    case Fault.DivisionOverflow: return message.text('the quotient of -2^63 and -1 does not fit 64 bits');
    case Fault.StackOverflow: return describeStack(message, 0);
    case Fault.StackUnderflow: return describeStack(message, value);
    case Fault.EmptyStack: return message.text('this takes more from the stack than it holds');
  }
  return withSize(message.text('cannot fetch an instruction at ').hex(kind == Fault.WildJump ? value : load<u32>(PC)));
}
