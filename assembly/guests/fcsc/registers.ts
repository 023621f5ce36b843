import { REGISTERS, WINDOW } from '../../layout';
import { Integer } from './numbers/integer';
import { Scratch, exchangeSlots, slot } from './numbers/slots';
import { VALUES } from './state';

/** In place of a register's value: it is in the register's slot. */
const IN_SLOT: i64 = i64.MIN_VALUE;

/** The address of a register's word, which is also its operand in the IR. */
export function cell(register: u32): u32 {
  return REGISTERS + VALUES + register * 8;
}

/** A small value is spelt out in the register's slot, which it does not otherwise use. */
export function numberIn(register: u32): Integer {
  const word = load<i64>(cell(register));
  if (word != IN_SLOT) slot(register).setWord(word);
  return slot(register);
}

/** Gives the register the number in its slot. */
export function adoptSlot(register: u32): void {
  const value = slot(register);
  const magnitude = value.isZero ? 0 : i64(value.limb(0));
  store<i64>(cell(register), value.length > 1 || magnitude < 0 ? IN_SLOT : value.negative ? -magnitude : magnitude);
}

export function takeResult(register: u32): void {
  exchangeSlots(register, Scratch.Result);
  adoptSlot(register);
}

export function codeWord(address: u32): u32 {
  return bswap(load<u16>(address * 2, WINDOW));
}
