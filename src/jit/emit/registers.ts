import { Type, sizeOf } from '../../../assembly/ir/ops.js';
import { isTemporary, type Operand } from '../ir.js';
import type { Cell, CellSet, Cells } from './cells.js';
import type { Residence } from './residence.js';
import { floatType, isFloat, type Expression, type Local, type Locals, type Wasm } from './wasm.js';

/** Reads and writes operands within one node, loading cells as they are needed. It adds statements to `code`. */
export class Registers {
  private readonly temporaries = new Map<number, Local>();

  constructor(
    private readonly wasm: Wasm,
    private readonly locals: Locals,
    private readonly cells: Cells,
    private readonly code: Expression[],
    readonly residence: Residence,
  ) {}

  /** The type in which an operand is at hand. An op that only moves bits uses it, to save converting them. */
  heldAs(operand: Operand, type: Type): Type {
    if (typeof operand === 'bigint' || isFloat(type)) return type;
    const held = isTemporary(operand) ? this.temporaries.get(operand) : this.cells.covering(operand, type)[0].local;
    // A float is at hand in a vector, where an integer would have to cross to another bank of registers.
    if (held?.type === Type.V128 && !isTemporary(operand)) return floatType(type);
    return held && sizeOf(held.type) === sizeOf(type) ? held.type : type;
  }

  read(operand: Operand, type: Type): Expression {
    const { wasm } = this;
    if (typeof operand === 'bigint') return wasm.constant(type, operand);
    const temporary = this.temporaries.get(operand);
    if (temporary) return wasm.reinterpret(temporary.get(), temporary.type, type);

    const [cell, upper] = this.cells.covering(operand, type);
    if (upper) {
      const half = (address: number): Expression => wasm.i64.extend_u(this.read(address, Type.I32));
      const bits = wasm.i64.or(half(operand), wasm.i64.shl(half(upper.address), wasm.i64.const(32n)));
      return wasm.reinterpret(bits, Type.I64, type);
    }
    this.load(cell);
    const { local } = cell;
    if (isLowest(cell, operand, type)) return wasm.reinterpret(cell.lowest!.get(), cell.lowest!.type, type);
    if (sizeOf(local.type) === sizeOf(type)) return wasm.reinterpret(valueOf(wasm, cell), local.type, type);
    const lane = (operand - cell.address) / sizeOf(type);
    if (local.type === Type.V128) return wasm.lanes(type).extract_lane(valueOf(wasm, cell), lane);
    return wasm.reinterpret(this.half(wasm.reinterpret(local.get(), local.type, Type.I64), lane), Type.I32, type);
  }

  write(address: number, type: Type, value: Expression): void {
    if (isTemporary(address)) {
      const local = this.locals.named(address, type);
      this.temporaries.set(address, local);
      this.code.push(local.set(value));
      return;
    }
    const { wasm } = this;
    const [cell, upper] = this.cells.covering(address, type);
    if (upper) {
      const whole = this.locals.named('whole', Type.I64);
      this.code.push(whole.set(wasm.reinterpret(value, type, Type.I64)));
      this.write(address, Type.I32, this.half(whole.get(), 0));
      this.write(upper.address, Type.I32, this.half(whole.get(), 1));
      return;
    }
    if (isLowest(cell, address, type)) {
      this.load(cell);
      return this.change(cell, [cell.lowest!.set(wasm.reinterpret(value, type, cell.lowest!.type))]);
    }
    const fills = sizeOf(cell.local.type) === sizeOf(type);
    const merged = fills ? wasm.reinterpret(value, type, cell.local.type) : this.insert(cell, address, type, value);
    this.change(cell, assignment(wasm, cell, merged));
  }

  /** Writes the vector `rest`, with a value of `type` in place of its lowest lane. */
  writeVector(address: number, rest: Expression, type: Type, lowest: Expression): void {
    const { wasm } = this;
    const cell = isTemporary(address) ? undefined : this.cells.covering(address, Type.V128)[0];
    if (!cell || !isLowest(cell, address, type)) {
      return this.write(address, Type.V128, wasm.lanes(type).replace_lane(rest, 0, lowest));
    }
    // Either expression may read the cell.
    const kept = this.locals.named('lowest', cell.lowest!.type);
    const keep = kept.set(wasm.reinterpret(lowest, type, kept.type));
    this.change(cell, [keep, cell.local.set(rest), cell.lowest!.set(kept.get())]);
  }

  copyVector(address: number, source: Operand): void {
    const cell =
      typeof source === 'bigint' || isTemporary(source) ? undefined : this.cells.covering(source, Type.V128)[0];
    if (!cell?.lowest) return this.write(address, Type.V128, this.read(source, Type.V128));
    this.load(cell);
    this.writeVector(address, cell.local.get(), cell.lowest.type, cell.lowest.get());
  }

  /** Statements that put live temporaries where the interpreter will look for them. */
  storeTemporaries(addresses: Iterable<number>): Expression[] {
    return [...addresses].map((address) => {
      const local = this.temporaries.get(address)!;
      return this.wasm.store(local.type, address, local.get());
    });
  }

  /** Counts instructions that are about to run. */
  charge(instructions: number): void {
    this.load(this.cells.budget);
    this.residence.dirty |= this.cells.budget.bit;
    this.residence.uncharged += instructions;
  }

  load({ bit }: Cell): void {
    if ((this.residence.loaded & bit) !== 0n) return;
    this.code.push(...loadCells(this.wasm, this.cells, bit));
    this.residence.loaded |= bit;
  }

  moveTo(target: Residence): void {
    this.code.push(...transition(this.wasm, this.cells, this.residence, target));
    Object.assign(this.residence, target);
  }

  private change(cell: Cell, statements: Expression[]): void {
    this.code.push(...statements);
    this.residence.loaded |= cell.bit;
    this.residence.dirty |= cell.bit;
  }

  private half(bits: Expression, lane: number): Expression {
    const { i32, i64 } = this.wasm;
    return i32.wrap(lane === 0 ? bits : i64.shr_u(bits, i64.const(32n)));
  }

  private insert(cell: Cell, address: number, type: Type, value: Expression): Expression {
    const { wasm } = this;
    const { local } = cell;
    const lane = (address - cell.address) / sizeOf(type);
    this.load(cell);
    if (local.type === Type.V128) return wasm.lanes(type).replace_lane(valueOf(wasm, cell), lane, value);
    const shift = BigInt(32 * lane);
    const kept = wasm.i64.and(
      wasm.reinterpret(local.get(), local.type, Type.I64),
      wasm.constant(Type.I64, ~(0xffffffffn << shift)),
    );
    const added = wasm.i64.shl(wasm.i64.extend_u(wasm.reinterpret(value, type, Type.I32)), wasm.i64.const(shift));
    return wasm.reinterpret(wasm.i64.or(kept, added), Type.I64, local.type);
  }
}

function isLowest({ address, lowest }: Cell, operand: number, type: Type): boolean {
  return lowest !== undefined && operand === address && sizeOf(type) === sizeOf(lowest.type);
}

function valueOf(wasm: Wasm, { local, lowest }: Cell): Expression {
  return lowest ? wasm.lanes(lowest.type).replace_lane(local.get(), 0, lowest.get()) : local.get();
}

function assignment(wasm: Wasm, { local, lowest }: Cell, value: Expression): Expression[] {
  return [local.set(value), ...(lowest ? [lowest.set(wasm.lanes(lowest.type).extract_lane(local.get(), 0))] : [])];
}

function loadCells(wasm: Wasm, cells: Cells, set: CellSet): Expression[] {
  const statements: Expression[] = [];
  for (const cell of cells.members(set))
    statements.push(...(cell.load ??= assignment(wasm, cell, wasm.load(cell.local.type, cell.address))));
  return statements;
}

export function storeCells(wasm: Wasm, cells: Cells, set: CellSet): Expression[] {
  return cells
    .members(set)
    .map((cell) => (cell.store ??= wasm.store(cell.local.type, cell.address, valueOf(wasm, cell))));
}

export function chargeBudget(wasm: Wasm, cells: Cells, instructions: number): Expression[] {
  const { local } = cells.budget;
  return instructions === 0 ? [] : [local.set(wasm.i32.sub(local.get(), wasm.i32.const(instructions)))];
}

export function transition(wasm: Wasm, cells: Cells, from: Residence, to: Residence): Expression[] {
  return [
    ...loadCells(wasm, cells, to.loaded & ~from.loaded),
    ...chargeBudget(wasm, cells, from.uncharged - to.uncharged),
    ...storeCells(wasm, cells, from.dirty & ~to.dirty),
  ];
}
