// A cell is the part of the register file that one Wasm local holds. Registers that a region uses at several widths
// share a cell, and the narrow ones are views of it.

import { Op, Type, isFloatLanes, sizeOf } from '../../../assembly/ir/ops.js';
import { BUDGET, TEMPORARIES } from '../../../assembly/layout.js';
import { resultType, sourceType, type MicroOp } from '../ir.js';
import type { Region } from '../region.js';
import { integerType, type Local, type Locals } from './wasm.js';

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
}

interface Use {
  address: number;
  type: Type;
  writes: boolean;
  /** The op works on a vector's lanes, and does not merely move them. */
  computesLanes: boolean;
}

function usesOf(op: MicroOp): Use[] {
  const computesLanes = (op.op >= Op.Lanes && op.op <= Op.Shuffle) || isFloatLanes(op.op);
  const uses = op.sources.flatMap((address, index) =>
    typeof address === 'number' ? [{ address, type: sourceType(op, index), writes: false, computesLanes }] : [],
  );
  if (resultType(op) !== Type.None) uses.push({ address: op.d, type: resultType(op), writes: true, computesLanes });
  return uses.filter(({ address }) => address < TEMPORARIES);
}

export class Cells {
  readonly all: Cell[] = [];
  readonly budget: Cell;
  /** For each node, the cells that it reads or writes, and those that it writes. */
  readonly touched: CellSet[];
  readonly written: CellSet[];
  /** By the address of each of a cell's words. */
  private readonly byWord = new Map<number, Cell>();
  /** The weight of the uses of each type, by address. */
  private readonly weights = new Map<number, number[]>();
  private readonly laneWeights = new Map<number, number>();

  constructor(
    region: Region,
    private readonly locals: Locals,
  ) {
    const uses = region.map(({ block }) => block.ops.flatMap(usesOf));
    uses.forEach((list, node) => list.forEach((use) => this.weigh(use, region[node].weight)));
    this.budget = this.add(BUDGET, Type.I32);
    const setOf = (list: Use[]): CellSet =>
      list
        .flatMap(({ address, type }) => this.covering(address, type))
        .reduce((set, { bit }) => set | bit, this.budget.bit);
    this.touched = uses.map(setOf);
    this.written = uses.map((list) => setOf(list.filter(({ writes }) => writes)));
  }

  /** One cell that contains the operand, or the two halves that it was split into. */
  covering(address: number, type: Type): Cell[] {
    const first = this.at(address);
    return sizeOf(first.local.type) < sizeOf(type) ? [first, this.at(address + 4)] : [first];
  }

  members(set: CellSet): Cell[] {
    return set === 0n ? [] : this.all.filter(({ bit }) => (set & bit) !== 0n);
  }

  private weigh({ address, type, computesLanes }: Use, weight: number): void {
    if (computesLanes) this.laneWeights.set(address, (this.laneWeights.get(address) ?? 0) + weight);
    const weights = this.weights.get(address) ?? [];
    weights[type] = (weights[type] ?? 0) + weight;
    this.weights.set(address, weights);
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
      cell.lowest = this.locals.named(`cell${address}`, float);
    }
    return cell;
  }

  private add(address: number, type: Type): Cell {
    const cell = { address, local: this.locals.named(`cell${address}`, type), bit: 1n << BigInt(this.all.length) };
    this.all.push(cell);
    for (let word = 0; word < sizeOf(type); word += 4) this.byWord.set(address + word, cell);
    return cell;
  }
}
