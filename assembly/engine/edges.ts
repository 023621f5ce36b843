// The targets that indirect jumps have taken. They chain blocks in the interpreter, and tell the translator
// what is in a jump table or behind a function pointer.

import { Key, MicroOp } from '../ir/micro-op';
import { EDGE_BUCKETS, HASH_MULTIPLIER } from '../layout';
import { allocateZeroed, arenaIsFull } from './arena';
import { Block } from './block';

const BUCKET_BITS: u32 = 12;
/** Above the largest switch that a region could hold. */
const MAX_EDGES_PER_JUMP: u16 = 512;

/** layout.ts names the first fields' offsets. */
@unmanaged
export class Edge {
  key: Key;
  count: u32;
  nextOfJump: Edge;
  jump: MicroOp;
  block: Block;
  nextInBucket: Edge;
}

export const NO_EDGE = changetype<Edge>(0);

function bucketOf(jump: MicroOp, key: Key): u32 {
  return EDGE_BUCKETS + (((changetype<u32>(jump) + u32(key)) * HASH_MULTIPLIER) >> (32 - BUCKET_BITS)) * 4;
}

/** The only edge that the interpreter's inner loop tries. */
export function likeliestEdge(jump: MicroOp, key: Key): Edge {
  return load<Edge>(bucketOf(jump, key));
}

/** Notes that `jump` went to `block`, and makes that edge the likeliest in its bucket. */
export function recordEdge(jump: MicroOp, block: Block): void {
  const bucket = bucketOf(jump, block.key);
  let link = bucket;
  let edge = load<Edge>(link);
  while (edge != NO_EDGE && (edge.jump != jump || edge.key != block.key)) {
    link = changetype<u32>(edge) + offsetof<Edge>('nextInBucket');
    edge = edge.nextInBucket;
  }
  if (edge != NO_EDGE) {
    store<Edge>(link, edge.nextInBucket);
  } else {
    // An indirect jump has no result, so its d counts its edges.
    if (jump.d == MAX_EDGES_PER_JUMP || arenaIsFull()) return;
    jump.d++;
    edge = changetype<Edge>(allocateZeroed(offsetof<Edge>()));
    edge.key = block.key;
    edge.jump = jump;
    edge.nextOfJump = changetype<Edge>(jump.c);
    jump.c = changetype<u32>(edge);
  }
  edge.block = block;
  edge.count++;
  edge.nextInBucket = load<Edge>(bucket);
  store<Edge>(bucket, edge);
}

export function forgetEdges(): void {
  memory.fill(EDGE_BUCKETS, 0, 4 << BUCKET_BITS);
}
