// The floating-point control registers: views of the engine's float environment and of the condition flags.

import { FLOAT_TRAP_SHIFT, Float } from '../../ir/ops';
import { FLOAT_ENVIRONMENT, REGISTERS } from '../../layout';
import { floatCondition } from './registers';
import { has, isSimulator } from './settings';
import { FCSR, FLOAT_CAUSE, SPARE_FLOAT_CONTROLS, Setting } from './state';

// prettier-ignore
enum Control { Implementation = 0, Conditions = 25, Exceptions = 26, Enables = 28 }

// The rounding mode, flags and enables have the same bits in FCSR as in the environment.
const ENABLES: u32 = Float.AllFlags << FLOAT_TRAP_SHIFT;
const SHARED_BITS: u32 = Float.RoundingMask | Float.AllFlags | ENABLES;
const CAUSE: u32 = 0x3f000;
const CAUSE_UNIMPLEMENTED: u32 = 0x20000;
const FLUSH_TO_ZERO: u32 = 1 << 24;
/** Register 28 has the flush bit here. */
const FLUSH_IN_ENABLES: u32 = 4;
const CONDITIONS: u32 = 0xfe80_0000;
/** Single, double, word, long, and 64-bit registers. */
const IMPLEMENTATION: u32 = 0x0073_0000;

function conditionBit(index: u32): u32 {
  return index == 0 ? 23 : 24 + index;
}

function spareControl(register: u32): usize {
  return REGISTERS + SPARE_FLOAT_CONTROLS + register * 4;
}

function readConditions(): u32 {
  let packed: u32 = 0;
  for (let index: u32 = 0; index < 8; index++) packed |= load<u32>(floatCondition(index)) << index;
  return packed;
}

function spreadConditions(packed: u32): u32 {
  return ((packed & 1) << conditionBit(0)) | ((packed & 0xfe) << (conditionBit(1) - 1));
}

function readFcsr(): u32 {
  const conditions = spreadConditions(readConditions());
  if (isSimulator()) return conditions;
  const environment = load<u32>(FLOAT_ENVIRONMENT);
  const flush = (environment & Float.FlushToZero) != 0 ? FLUSH_TO_ZERO : 0;
  return conditions | flush | load<u32>(REGISTERS + FLOAT_CAUSE) | (environment & SHARED_BITS);
}

function writeFcsr(value: u32): bool {
  for (let index: u32 = 0; index < 8; index++) store<u32>(floatCondition(index), (value >> conditionBit(index)) & 1);
  if (isSimulator()) return has(Setting.Spim) && (value & ~CONDITIONS) != 0;
  store<u32>(FLOAT_ENVIRONMENT, (value & SHARED_BITS) | ((value & FLUSH_TO_ZERO) != 0 ? Float.FlushToZero : 0));
  store<u32>(REGISTERS + FLOAT_CAUSE, value & CAUSE);
  return (value & (CAUSE_UNIMPLEMENTED | ((value & ENABLES) << FLOAT_TRAP_SHIFT))) != 0;
}

export function readFloatControl(register: u32): u32 {
  const fcsr = readFcsr();
  switch (register) {
    case Control.Implementation:
      return isSimulator() ? 0 : IMPLEMENTATION;
    case Control.Conditions:
      return readConditions();
    case Control.Exceptions:
      return fcsr & (CAUSE | Float.AllFlags);
    case Control.Enables:
      return (fcsr & (ENABLES | Float.RoundingMask)) | ((fcsr & FLUSH_TO_ZERO) != 0 ? FLUSH_IN_ENABLES : 0);
    default:
      return register == FCSR ? fcsr : load<u32>(spareControl(register));
  }
}

function merge(mask: u32, value: u32): bool {
  return writeFcsr((readFcsr() & ~mask) | (value & mask));
}

/** Returns whether the write raises the floating-point exception. */
export function writeFloatControl(register: u32, value: u32): bool {
  switch (register) {
    case Control.Conditions:
      return merge(CONDITIONS, spreadConditions(value));
    case Control.Exceptions:
      return merge(CAUSE | Float.AllFlags, value);
    case Control.Enables: {
      const flush = (value & FLUSH_IN_ENABLES) != 0 ? FLUSH_TO_ZERO : 0;
      return merge(ENABLES | Float.RoundingMask | FLUSH_TO_ZERO, (value & ~FLUSH_TO_ZERO) | flush);
    }
    default:
      if (has(Setting.Spim)) store<u32>(spareControl(register), value);
      return register == FCSR && writeFcsr(value);
  }
}
