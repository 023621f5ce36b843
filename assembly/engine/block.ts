import { InstructionRecord, Key, MicroOp, Span, keyOf } from '../ir/micro-op';
import { OP_SIZE } from '../ir/ops';
import { BLOCK_OPS, INSTRUCTION_RECORD_SIZE, SPAN_SIZE } from '../layout';

/** A decoded block: this header, its micro-ops, a record for each instruction, its spans. layout.ts names the offsets. */
@unmanaged
export class Block {
  key: Key;
  /** Entries left until the dispatcher must look at the block. It stays 0 in a translated or dropped block. */
  heat: u32;
  instructions: u32;
  spanCount: u32;
  opCount: u32;
  /** Float operations that the host's floating point could not do. */
  slowFloats: u32;
  /** Stores to a page that has code on it too. */
  storesBesideCode: u32;
  /** All the heat that the block was ever given. */
  credit: u64;
  nextInBucket: Block;
  /** The function that starts here, or 0. */
  slot: u32;
  /** Times that translated code handed the block over to the interpreter. */
  sideExits: u32;
  dropped: bool;
  /** Some translation contains the block. */
  watched: bool;
  /** It is one instruction, on which the host has a hook. Its heat stays 0. */
  hooked: bool;
  /** For the sake of hooks, it tests a page that it otherwise would not. */
  checksLoads: bool;
  /** Instructions that a fallback's helper did. */
  fallbacks: u32;
  /** What hooks on its first instruction are told: see FIRST_HOOK_EVENT. */
  hookEvent: u32;

  @inline
  get pc(): u32 {
    return u32(this.key);
  }

  @inline
  get firstOp(): MicroOp {
    return changetype<MicroOp>(changetype<u32>(this) + BLOCK_OPS);
  }

  get executions(): u64 {
    return this.credit - this.heat;
  }

  setHeat(heat: u32): void {
    this.credit = this.executions + heat;
    this.heat = heat;
  }

  instruction(index: u32): InstructionRecord {
    const records = changetype<u32>(this.firstOp.plus(this.opCount));
    return changetype<InstructionRecord>(records + index * INSTRUCTION_RECORD_SIZE);
  }

  span(index: u32): Span {
    return changetype<Span>(changetype<u32>(this.instruction(this.instructions)) + index * SPAN_SIZE);
  }

  keyAt(index: u32): Key {
    return keyOf(this.pc + this.instruction(index).offset, this.instruction(index).context);
  }

  /** The instruction to which an op belongs. */
  indexOf(op: MicroOp): u32 {
    const position = (changetype<u32>(op) - changetype<u32>(this.firstOp)) / OP_SIZE;
    let index = this.instructions - 1;
    while (this.instruction(index).firstOp > position) index--;
    return index;
  }
}

export const NO_BLOCK = changetype<Block>(0);
