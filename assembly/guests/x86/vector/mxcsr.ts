// MXCSR is the engine's float environment in another layout.

import { FLOAT_TRAP_SHIFT, Float, Rounding } from '../../../ir/ops';
import { FLOAT_ENVIRONMENT } from '../../../layout';
import { MXCSR_REST } from '../state';

enum Mxcsr {
  Invalid = 1,
  Denormal = 2,
  DivisionByZero = 4,
  Overflow = 8,
  Underflow = 16,
  Precision = 32,
  DenormalsAreZero = 64,
  FlushToZero = 0x8000,
}

const MASK_SHIFT: u32 = 7;
const ROUNDING_SHIFT: u32 = 13;
/** The engine has no denormal-operand exception, so its flag and mask are only kept. */
const KEPT_BITS: u32 = Mxcsr.Denormal | (Mxcsr.Denormal << MASK_SHIFT);

/** Loading any other is a general protection fault. */
export const MXCSR_BITS: u32 = 0xffff;

/** Of a rounding control field. The two orders differ by a swap, so this serves both ways. */
export function roundingOf(control: u32): Rounding {
  return control & 1 ? control ^ 2 : control;
}

export function readMxcsr(): u32 {
  const environment = load<u32>(FLOAT_ENVIRONMENT);
  return (
    load<u32>(MXCSR_REST) |
    toMxcsrFlags(environment) |
    (toMxcsrFlags(~environment >> FLOAT_TRAP_SHIFT) << MASK_SHIFT) |
    (roundingOf(environment & Float.RoundingMask) << ROUNDING_SHIFT) |
    moved(environment, Float.DenormalsAreZero, Mxcsr.DenormalsAreZero) |
    moved(environment, Float.FlushToZero, Mxcsr.FlushToZero)
  );
}

export function writeMxcsr(value: u32): void {
  const environment =
    toFloatFlags(value) |
    (toFloatFlags(~value >> MASK_SHIFT) << FLOAT_TRAP_SHIFT) |
    roundingOf((value >> ROUNDING_SHIFT) & 3) |
    moved(value, Mxcsr.DenormalsAreZero, Float.DenormalsAreZero) |
    moved(value, Mxcsr.FlushToZero, Float.FlushToZero | Float.FlushAfterRounding);
  store<u32>(FLOAT_ENVIRONMENT, environment);
  store<u32>(MXCSR_REST, value & KEPT_BITS);
}

function moved(bits: u32, from: u32, to: u32): u32 {
  return bits & from ? to : 0;
}

function toMxcsrFlags(flags: u32): u32 {
  return (
    moved(flags, Float.Invalid, Mxcsr.Invalid) |
    moved(flags, Float.DivisionByZero, Mxcsr.DivisionByZero) |
    moved(flags, Float.Overflow, Mxcsr.Overflow) |
    moved(flags, Float.Underflow, Mxcsr.Underflow) |
    moved(flags, Float.Inexact, Mxcsr.Precision)
  );
}

function toFloatFlags(flags: u32): u32 {
  return (
    moved(flags, Mxcsr.Invalid, Float.Invalid) |
    moved(flags, Mxcsr.DivisionByZero, Float.DivisionByZero) |
    moved(flags, Mxcsr.Overflow, Float.Overflow) |
    moved(flags, Mxcsr.Underflow, Float.Underflow) |
    moved(flags, Mxcsr.Precision, Float.Inexact)
  );
}
