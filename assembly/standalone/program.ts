// What every runtime knows of its program. Each `declare const` in these folders is filled in by name, from src/compile.

import { List } from './data';

/** Of PageRun. The pages' contents, and the registers, are in place when the module starts. */
export declare const PAGE_RUNS: List;
export declare const WINDOW_SIZE: u32;
export declare const BIG_ENDIAN: bool;

/** Of Region, by pc. */
export declare const REGIONS: List;

export declare const USAGE_EXIT: u32;
export declare const FAULT_EXIT: u32;
export declare const SIGNALLED_EXIT: u32;
