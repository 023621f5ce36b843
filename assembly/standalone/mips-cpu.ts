// What both MIPS runtimes need of the processor.

import { BRANCH_TARGET, Context, GPR, LOADED_VALUE, MipsTrap } from '../guests/mips/state';
import { CONTEXT, PC, Trap } from '../layout';
import { Output } from './console';
import { readInteger } from './guest-memory';
import { countInstruction } from './machine';

export declare const DIVISION_CODE: u32;
export declare const OVERFLOW_CODE: u32;

export const WORD: u32 = 4;
const BREAK: u32 = 0x0d;

export enum Gpr {
  V0 = 2,
  A0 = 4,
  A1,
  A2,
  A3,
  Sp = 29,
}

export function gpr(index: u32): u32 {
  return load<u32>(GPR + WORD * index);
}

export function setGpr(index: u32, value: u32): void {
  if (index != 0) store<u32>(GPR + WORD * index, value);
}

export function instructionAt(address: u32): u32 {
  return u32(readInteger(address, WORD));
}

export function isInDelaySlot(): bool {
  return (load<u32>(CONTEXT) & Context.DelaySlot) != 0;
}

/** Lets a delayed load reach its register, as the front end does after an ordinary instruction. */
export function completeLoad(): void {
  const context = load<u32>(CONTEXT);
  const target = context & Context.LoadTarget;
  if (target != 0) memory.copy(target, LOADED_VALUE, context & Context.LoadIsDouble ? 2 * WORD : WORD);
  store<u32>(CONTEXT, context & Context.DelaySlot);
}

export function jump(address: u32): void {
  completeLoad();
  store<u32>(CONTEXT, 0);
  store<u32>(PC, address);
}

export function skipInstruction(): void {
  jump(isInDelaySlot() ? load<u32>(BRANCH_TARGET) : load<u32>(PC) + WORD);
  countInstruction();
}

/** Of the `break` or the trap instruction at the pc. */
function trapCode(): u32 {
  const word = instructionAt(load<u32>(PC));
  if (word >> 26 != 0) return 0;
  const upper = (word & 0x3f) == BREAK ? (word >> 16) & 0x3ff : 0;
  return upper != 0 ? upper : (word >> 6) & 0x3ff;
}

export function isBreak(trap: i32): bool {
  return trap == MipsTrap.Break || trap == MipsTrap.TrapInstruction;
}

export function isArithmetic(trap: i32): bool {
  if (isBreak(trap)) return trapCode() == DIVISION_CODE || trapCode() == OVERFLOW_CODE;
  return trap == MipsTrap.Overflow || trap == MipsTrap.FloatException || trap == Trap.Float;
}

/** For any trap but a refused or unaligned load or store. */
export function describeTrap(message: Output, trap: i32): Output {
  if (trap == MipsTrap.UnalignedFetch) return message.text('jump to an address that is not a multiple of 4');
  if (trap == MipsTrap.NoInstruction || trap == Trap.RefusedFetch) return message.text('there is no instruction here');
  if (trap == MipsTrap.FloatException || trap == Trap.Float) return message.text('floating-point exception');
  if (trap == MipsTrap.OddDoubleRegister) return message.text('a double needs an even register');
  if (isBreak(trap) && trapCode() == DIVISION_CODE) return message.text('division by zero');
  if (isArithmetic(trap)) return message.text('arithmetic overflow');
  if (isBreak(trap)) return message.text(trap == MipsTrap.Break ? 'break instruction' : "a trap's condition holds");
  return message.text('illegal instruction ').hex(instructionAt(load<u32>(PC)));
}
