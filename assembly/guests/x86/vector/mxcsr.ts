import { MXCSR_REST } from '../state';

export function readMxcsr(): u32 {
  return load<u32>(MXCSR_REST);
}

export function writeMxcsr(value: u32): void {
  store<u32>(MXCSR_REST, value);
}
