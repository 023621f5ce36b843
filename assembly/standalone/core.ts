// The core's exports that a runtime calls. src/compile/link.ts connects them by name.

import { Block } from '../engine/block';
import { Exit } from '../layout';

export declare function run(instructions: i32, exact: bool): Exit;
export declare function instructionsInSlice(): i32;
export declare function requestStop(): void;
export declare function undoService(): void;
export declare function helper(id: u32, a: u64, b: u64): u64;

export declare function mapPages(first: u32, count: u32, flags: u32): void;
export declare function protectPages(first: u32, count: u32, rights: u32): void;
export declare function prepareWrite(address: u32, length: u32): bool;

export declare function blockAt(pc: u32, context: u32, decode: bool): Block;
export declare function dropAllBlocks(): void;
export declare function setInitialHeat(heat: u32): void;
export declare function takeHot(): u32;
export declare function setSlot(block: Block, slot: u32): void;
export declare function watch(block: Block): void;

/** Only x86 has this. Gives 0, or a trap. */
export declare function loadSegment(segment: u32, selector: u32): u32;
