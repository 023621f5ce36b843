import { REGISTERS } from '../../../layout';
import { RESULT_SLOT, SLOT_ADDRESSES } from '../state';
import { Integer } from './integer';

/** The slots after those of the Regs. */
export enum Scratch {
  Result = RESULT_SLOT,
  Product,
  Quotient,
  Divisor,
  Staging,
  LeftDigits,
  RightDigits,
  FpDigits,
}

export function slot(index: u32): Integer {
  return load<Integer>(index * 4, REGISTERS + SLOT_ADDRESSES);
}

export function exchangeSlots(first: u32, second: u32): void {
  const kept = slot(first);
  store<Integer>(first * 4, slot(second), REGISTERS + SLOT_ADDRESSES);
  store<Integer>(second * 4, kept, REGISTERS + SLOT_ADDRESSES);
}
