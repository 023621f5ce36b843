// Decoded blocks, copied out of a core as plain data that can travel to the compile worker.

import {
  KNOWN_READABLE,
  OP_SIZE,
  Op,
  Type,
  isLoad,
  isMove,
  operandType,
  signatureOf,
  sizeOf,
} from '../../assembly/ir/ops.js';
import * as layout from '../../assembly/layout.js';
import type { Core } from './core.js';

/** A block's identity: its context times 2^32, plus its pc. */
export type Key = number;

/** A number is the address of a register or a temporary; a bigint is a constant, unsigned. */
export type Operand = number | bigint;

export interface MicroOp {
  op: Op;
  flags: number;
  d: number;
  /** Those of a, b and c that are operands. */
  sources: Operand[];
  /** The offset of a load or a store, the page shift of a Translate, or the target of a Jump or a Call. */
  immediate: number;
  /** Of a load. */
  isKnownReadable?: boolean;
  /** Of an op that only fetches bits: they are wanted in a floating-point register. */
  givesFloat?: boolean;
}

export interface Block {
  key: Key;
  instructions: number;
  ops: MicroOp[];
  /** The index of the op that ends the block. Only Jumps follow it. */
  end: number;
  /** Its ops, less those that only move or widen a value, which make little or no code. */
  size: number;
}

export function keyOf(pc: number, context: number): Key {
  return context * 2 ** 32 + (pc >>> 0);
}

export function pcOf(key: Key): number {
  return key >>> 0;
}

export function contextOf(key: Key): number {
  return Math.floor(key / 2 ** 32);
}

export function isTemporary(operand: Operand): operand is number {
  return typeof operand === 'number' && operand >= layout.TEMPORARIES;
}

const operandTypes: Type[][] = [];

/** Of d, a, b and c. */
function typesOf(op: Op): Type[] {
  return (operandTypes[op] ??= [0, 1, 2, 3].map((operand) => operandType(signatureOf(op), operand)));
}

export function resultType({ op, givesFloat }: MicroOp): Type {
  const type = typesOf(op)[0];
  return !givesFloat ? type : type === Type.I32 ? Type.F32 : Type.F64;
}

export function sourceType({ op }: MicroOp, index: number): Type {
  return typesOf(op)[index + 1];
}

export function isIndirect(op: Op): boolean {
  return op === Op.JumpIndirect || op === Op.CallIndirect || op === Op.Return;
}

export function keyOfBlock(core: Core, address: number): Key {
  return keyOf(core.word(address + layout.BLOCK_PC), core.word(address + layout.BLOCK_CONTEXT));
}

/** The guest's bytes on which the block depends: each span's length, in two bytes, and then its contents. */
export function codeOfBlock(core: Core, address: number): Uint8Array {
  const opBytes = core.word(address + layout.BLOCK_OP_COUNT) * OP_SIZE;
  const recordBytes = core.word(address + layout.BLOCK_INSTRUCTIONS) * layout.INSTRUCTION_RECORD_SIZE;
  const code: number[] = [];
  for (let index = 0; index < core.word(address + layout.BLOCK_SPAN_COUNT); index++) {
    const span = address + layout.BLOCK_OPS + opBytes + recordBytes + index * layout.SPAN_SIZE;
    const [start, length] = [layout.WINDOW + core.word(span), core.word(span + 4)];
    code.push(length, length >> 8);
    for (let at = start; at < start + length; at++) code.push(core.bytes[at]);
  }
  // The same bytes give other ops under a hook on reads. An empty span keeps their translations apart.
  if (core.bytes[address + layout.BLOCK_CHECKS_LOADS]) code.push(0, 0);
  return new Uint8Array(code);
}

export function readBlock(core: Core, address: number): Block {
  const length = core.word(address + layout.BLOCK_OP_COUNT);
  const ops = Array.from({ length }, (_, index) => readOp(core, address + layout.BLOCK_OPS + index * OP_SIZE));
  markFloats(ops);
  return {
    key: keyOfBlock(core, address),
    instructions: core.word(address + layout.BLOCK_INSTRUCTIONS),
    ops,
    end: ops.findIndex(({ op }) => op > Op.TrapIf),
    size: ops.filter(({ op }) => !isMove(op) && op !== Op.ExtendU32).length,
  };
}

const FETCHES = [Op.Load32, Op.Load64, Op.Lane32, Op.Lane64];

/** V8 would move such bits through an integer register. */
function markFloats(ops: MicroOp[]): void {
  const fetchOf = new Map<Operand, MicroOp>();
  for (const op of ops) {
    op.sources.forEach((source, index) => {
      const fetch = fetchOf.get(source);
      if (!fetch) return;
      const type = sourceType(op, index);
      if (type === Type.F32 || type === Type.F64 || op.op === Op.VectorOf32 || op.op === Op.VectorOf64)
        fetch.givesFloat = true;
    });
    if (FETCHES.includes(op.op) && isTemporary(op.d)) fetchOf.set(op.d, op);
    else fetchOf.delete(op.d);
  }
}

function readOp(core: Core, address: number): MicroOp {
  const op: Op = core.bytes[address];
  const types = typesOf(op);
  const sources: Operand[] = [];
  for (let operand = 1; operand < types.length && types[operand] !== Type.None; operand++)
    sources.push(readOperand(core, core.word(address + operand * 4), types[operand]));
  const direct = op === Op.Jump || op === Op.Call;
  return {
    op,
    flags: core.bytes[address + 1],
    d: core.view.getUint16(address + 2, true),
    sources,
    immediate: direct ? keyOf(core.word(address + 4), core.word(address + 8)) : core.word(address + 12) | 0,
    isKnownReadable: isLoad(op) && core.word(address + 8) === KNOWN_READABLE,
    givesFloat: false,
  };
}

function readOperand(core: Core, address: number, type: Type): Operand {
  if (address < layout.VARIABLES_END) return address;
  let value = 0n;
  for (let offset = sizeOf(type) - 4; offset >= 0; offset -= 4)
    value = (value << 32n) | BigInt(core.word(address + offset));
  return value;
}

/** The targets that the block's indirect jump has taken, with how often. */
export function readEdges(core: Core, address: number, block: Block): Map<Key, number> {
  const edges = new Map<Key, number>();
  if (!isIndirect(block.ops[block.end].op)) return edges;
  const jump = address + layout.BLOCK_OPS + block.end * OP_SIZE;
  for (let edge = core.word(jump + 12); edge !== 0; edge = core.word(edge + layout.EDGE_NEXT)) {
    const key = keyOf(core.word(edge + layout.EDGE_PC), core.word(edge + layout.EDGE_CONTEXT));
    edges.set(key, core.word(edge + layout.EDGE_COUNT));
  }
  return edges;
}
