import { Builder, MAX_BLOCK_INSTRUCTIONS } from '../ir/builder';
import { forgetConstants } from '../ir/constants';
import { Key } from '../ir/micro-op';
import { OP_SIZE } from '../ir/ops';
import { simplify } from '../ir/simplify';
import {
  BLOCK_BUCKETS,
  BLOCK_OPS,
  ENDS_BLOCK,
  Exit,
  HASH_MULTIPLIER,
  INSTRUCTION_RECORD_SIZE,
  SPAN_SIZE,
  STEP_BLOCK,
} from '../layout';
import { forgetCodePages, noteCode } from '../memory/code-pages';
import { allocate, emptyArena } from './arena';
import { Block, NO_BLOCK } from './block';
import { forgetEdges } from './edges';
import { guest } from './guest';
import { isCodeHooked } from './hooked-ranges';
import { blockDropped } from './host';
import { requestExit, spendEffort } from './slice';
import { forgetTiers, initialHeat, setSlot } from './tiers';

const BUCKET_BITS: u32 = 14;

const builder = new Builder();
let hookEvent: u32 = 0;

function bucketOf(key: Key): u32 {
  return BLOCK_BUCKETS + ((u32(key) * HASH_MULTIPLIER) >> (32 - BUCKET_BITS)) * 4;
}

export function findBlock(key: Key): Block {
  let block = load<Block>(bucketOf(key));
  while (block != NO_BLOCK && block.key != key) block = block.nextInBucket;
  return block;
}

/** In no useful order. NO_BLOCK comes before the first and after the last. */
export function nextBlock(block: Block): Block {
  let next = block == NO_BLOCK ? NO_BLOCK : block.nextInBucket;
  let bucket = block == NO_BLOCK ? BLOCK_BUCKETS : bucketOf(block.key) + 4;
  for (; next == NO_BLOCK && bucket < BLOCK_BUCKETS + (4 << BUCKET_BITS); bucket += 4) next = load<Block>(bucket);
  return next;
}

function lower(key: Key, maxInstructions: u32): void {
  builder.reset(key, maxInstructions);
  do guest.lower(builder);
  while (!builder.ended && !builder.isFull && builder.mayBeKept);
  hookEvent = (builder.pc - builder.start) | (builder.ended ? ENDS_BLOCK : 0);
  if (!builder.ended) builder.jump(builder.pc);
  simplify(builder);
  spendEffort(builder.opCount);
}

function place(key: Key, address: u32): Block {
  memory.fill(address, 0, BLOCK_OPS);
  const block = changetype<Block>(address);
  block.key = key;
  block.instructions = builder.instructionCount;
  block.opCount = builder.opCount;
  block.hooked = isCodeHooked(u32(key));
  block.hookEvent = hookEvent;
  block.checksLoads = builder.checksLoads;
  const recordBytes = block.instructions * INSTRUCTION_RECORD_SIZE;
  memory.copy(changetype<u32>(block.firstOp), changetype<u32>(builder.op(0)), block.opCount * OP_SIZE);
  memory.copy(changetype<u32>(block.instruction(0)), changetype<u32>(builder.instruction(0)), recordBytes);
  return block;
}

/** Decodes a block and keeps it. Gives NO_BLOCK if it cannot be kept. The arena must not be full. */
export function decodeBlock(key: Key): Block {
  lower(key, isCodeHooked(u32(key)) ? 1 : MAX_BLOCK_INSTRUCTIONS);
  if (!builder.mayBeKept) return NO_BLOCK;
  const size = BLOCK_OPS + builder.opCount * OP_SIZE + builder.instructionCount * INSTRUCTION_RECORD_SIZE;
  const block = place(key, allocate(size + builder.spanCount * SPAN_SIZE));
  block.spanCount = builder.spanCount;
  memory.copy(changetype<u32>(block.span(0)), changetype<u32>(builder.span(0)), block.spanCount * SPAN_SIZE);
  if (!block.hooked) block.setHeat(initialHeat);
  block.nextInBucket = load<Block>(bucketOf(key));
  store<Block>(bucketOf(key), block);
  noteCode(block);
  return block;
}

/** One instruction, in a block that lasts until the next call. */
export function decodeStep(key: Key): Block {
  lower(key, 1);
  return place(key, STEP_BLOCK);
}

/** Links to the block stay, and are mended when they are next followed. */
export function dropBlock(block: Block): void {
  let link = bucketOf(block.key);
  while (load<Block>(link) != block) link = load<u32>(link) + offsetof<Block>('nextInBucket');
  store<Block>(link, block.nextInBucket);
  setSlot(block, 0);
  block.setHeat(0);
  block.dropped = true;
  if (!block.watched) return;
  blockDropped(block.pc, u32(block.key >> 32));
  // A caller further up the Wasm stack may have been translated from this block.
  requestExit(Exit.Unwind);
}

/** Only between slices. */
export function dropAllBlocks(): void {
  forgetCodePages();
  forgetTiers();
  forgetEdges();
  forgetConstants();
  memory.fill(BLOCK_BUCKETS, 0, 4 << BUCKET_BITS);
  emptyArena();
}
