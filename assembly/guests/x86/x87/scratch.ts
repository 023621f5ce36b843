// What the unit keeps in X87_SCRATCH.

import { X87_SCRATCH } from '../state';

/** An operand from memory, as an Extended. */
export const OPERAND: u32 = X87_SCRATCH;
/** The same, for a float or double that was denormal. It is normal in this format, but must still raise its exception. */
export const DENORMAL_OPERAND: u32 = X87_SCRATCH + 16;

// A store may fault, so its helper changes nothing. It leaves the bytes to store, and the state that is to follow.
export const OUTPUT: u32 = X87_SCRATCH + 32;
export const NEXT_STATUS: u32 = X87_SCRATCH + 48;
export const NEXT_TOP: u32 = X87_SCRATCH + 52;
export const NEXT_TAGS: u32 = X87_SCRATCH + 56;

/** The address of the last instruction that was not a control instruction. */
export const LAST_INSTRUCTION: u32 = X87_SCRATCH + 60;
