// The simulator's memory map and coprocessor 0. src/compile/targets/spim.ts takes them from the host's tables.

import { List } from '../data';

export declare const TEXT: u32;
export declare const TEXT_END: u32;
export declare const DATA: u32;
export declare const FIRST_BREAK: u32;
export declare const BREAK_LIMIT: u32;
export declare const STACK_START: u32;
export declare const KERNEL_TEXT: u32;
export declare const KERNEL_DATA: u32;
export declare const EXCEPTION_VECTOR: u32;

export declare const HAS_OWN_HANDLER: bool;
export declare const HAS_DEFAULT_HANDLER: bool;
/** By trap: its exception's code, or 0 if it ends the run. */
export declare const EXCEPTIONS: List;
export declare const INSTRUCTION_BUS: u32;
export declare const DATA_BUS: u32;
export declare const LOAD_ADDRESS: u32;
export declare const STORE_ADDRESS: u32;
/** Pairs of the address of an instruction that names a label which does not exist, and that name. */
export declare const UNDEFINED_LABELS: List;

export declare const FIRST_STATUS: u32;
export declare const STATUS_WRITABLE: u32;
export declare const STATUS_FIXED: u32;
export declare const CAUSE_WRITABLE: u32;
