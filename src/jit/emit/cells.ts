// A cell is the part of the register file that one Wasm local holds. Registers that a region uses at several widths
// share a cell, and the narrow ones are views of it.

import { Op, Type, isFloatLanes, sizeOf } from '../../../assembly/ir/ops.js';
import { BUDGET, TEMPORARIES } from '../../../assembly/layout.js';
import { resultType, sourceType, type MicroOp } from '../ir.js';
import type { Region } from '../region.js';
import { integerType, type Expression, type Local, type Locals } from './wasm.js';

/** A bit for each cell. */
export type CellSet = bigint;

export interface Cell {
  address: number;
  local: Local;
  bit: CellSet;
  /**
   * Of a vector that is used mostly as one float: this holds its lowest lane, and that lane of `local` means nothing.
   * Scalar arithmetic then runs as it would on a scalar register, with no lane to extract and replace.
   */
  lowest?: Local;
  /** The statements that move it from and to memory, once they have been made. */
  load?: Expression[];
  store?: Expression;
}

function forEachUse(ops: MicroOp[], visit: (op: MicroOp, address: number, type: Type, writes: boolean) => void): void {
  for (const op of ops) {
    for (let index = 0; index < op.sources.length; index++) {
      const source = op.sources[index];
      if (typeof source === 'number' && source < TEMPORARIES) visit(op, source, sourceType(op, index), false);
    }
    if (op.d < TEMPORARIES && resultType(op) !== Type.None) visit(op, op.d, resultType(op), true);
  }
}

/** Whether the op works on a vector's lanes, and does not merely move them. */
function computesLanes(op: Op): boolean {
  return (op >= Op.Lanes && op <= Op.Shuffle) || isFloatLanes(op);
}

export class Cells {
  readonly all: Cell[] = [];
  readonly budget: Cell;
  /** For each node, the cells that it reads or writes, and those that it writes. */
  readonly touched: Cell[][] = [];
  readonly written: Cell[][] = [];
  /** By the address of each of a cell's words. */
  private readonly byWord = new Map<number, Cell>();
  /** The weight of the uses of each type, by address. */
  private readonly weights = new Map<number, number[]>();
  private readonly laneWeights = new Map<number, number>();

  constructor(
    region: Region,
    private readonly locals: Locals,
  ) {
    for (const { block, weight } of region)
      forEachUse(block.ops, ({ op }, address, type) => this.weigh(op, address, type, weight));
    this.budget = this.add(BUDGET, Type.I32);
    for (const { block } of region) {
      const [touched, written] = [new Set([this.budget]), new Set([this.budget])];
      forEachUse(block.ops, (_, address, type, writes) => {
        const [cell, upper = cell] = this.covering(address, type);
        touched.add(cell).add(upper);
        if (writes) written.add(cell).add(upper);
      });
      this.touched.push([...touched]);
      this.written.push([...written]);
    }
  }

  /** One cell that contains the operand, or the two halves that it was split into. */
  covering(address: number, type: Type): Cell[] {
    const first = this.at(address);
    return sizeOf(first.local.type) < sizeOf(type) ? [first, this.at(address + 4)] : [first];
  }

  members(set: CellSet): Cell[] {
    const members: Cell[] = [];
    for (let rest = set, first = 0; rest !== 0n; rest >>= 30n, first += 30) {
      for (let bits = Number(rest & 0x3fff_ffffn); bits !== 0; bits &= bits - 1)
        members.push(this.all[first + 31 - Math.clz32(bits & -bits)]);
    }
    return members;
  }

  private weigh(op: Op, address: number, type: Type, weight: number): void {
    if (computesLanes(op)) this.laneWeights.set(address, (this.laneWeights.get(address) ?? 0) + weight);
    const weights = this.weights.get(address) ?? this.weights.set(address, []).get(address)!;
    weights[type] = (weights[type] ?? 0) + weight;
  }

  private weight(address: number, type: Type): number {
    return this.weights.get(address)?.[type] ?? 0;
  }

  private at(address: number): Cell {
    const known = this.byWord.get(address);
    if (known) return known;
    if (this.weight(address & ~15, Type.V128) > 0) return this.addVector(address & ~15);
    // Floats go in and out of a wide cell through integer registers, which is slow: if they are the most, split it.
    const pair = address & ~7;
    const wide = this.weight(pair, Type.I64) + this.weight(pair, Type.F64);
    const isWide = wide > this.weight(pair, Type.F32) + this.weight(pair + 4, Type.F32);
    const [start, float] = isWide ? [pair, Type.F64] : [address, Type.F32];
    return this.add(start, this.weight(start, float) > 0 ? float : integerType(float));
  }

  private addVector(address: number): Cell {
    const cell = this.add(address, Type.V128);
    const float = this.weight(address, Type.F32) > this.weight(address, Type.F64) ? Type.F32 : Type.F64;
    if (this.weight(address, float) > (this.laneWeights.get(address) ?? 0) / 2) {
      cell.lowest = this.locals.named(address, float);
    }
    return cell;
  }

  private add(address: number, type: Type): Cell {
    const cell: Cell = { address, local: this.locals.named(address, type), bit: 1n << BigInt(this.all.length) };
    this.all.push(cell);
    for (let word = 0; word < sizeOf(type); word += 4) this.byWord.set(address + word, cell);
    return cell;
  }
}
