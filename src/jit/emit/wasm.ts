import type binaryen from 'binaryen';
import { Type } from '../../../assembly/ir/ops.js';

export type Binaryen = typeof binaryen;
export type Expression = binaryen.ExpressionRef;

/** The package has this, though its types do not say so. */
type BinaryenWithBlocks = Binaryen & { Block: { appendChild(block: Expression, child: Expression): void } };

function remembered<Key>(make: (key: Key) => Expression): (key: Key) => Expression {
  const made = new Map<Key, Expression>();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key)!;
}

/**
 * A Binaryen module under construction, with the IR's types. Making an expression is most of the cost of translating, so
 * common ones are made once and used in many places. Binaryen can write such a module, but must run no pass on it.
 */
export class Wasm {
  readonly i32: binaryen.Module['i32'];
  readonly i64: binaryen.Module['i64'];
  private readonly types: binaryen.Type[];

  constructor(
    readonly binaryen: Binaryen,
    readonly module: binaryen.Module = new binaryen.Module(),
    /** The name of the core's function table. */
    readonly table = 'table',
  ) {
    const { none, i32, i64, f32, f64, v128 } = binaryen;
    this.types = [none, i32, i64, f32, f64, v128];
    this.i32 = { ...module.i32, const: remembered(module.i32.const) };
    this.i64 = { ...module.i64, const: remembered(module.i64.const) };
  }

  type(type: Type): binaryen.Type {
    return this.types[type];
  }

  sequence(statements: Expression[]): Expression {
    return statements.length === 1 ? statements[0] : this.module.block(null, statements);
  }

  /** A block without a result. Filling it afterwards spares Binaryen a search of all its contents for branches. */
  labelled(label: string | null, statements: Expression[]): Expression {
    const block = this.module.block(label, []);
    this.fill(block, statements);
    return block;
  }

  fill(block: Expression, statements: Expression[]): void {
    for (const statement of statements) (this.binaryen as BinaryenWithBlocks).Block.appendChild(block, statement);
  }

  load(type: Type, offset: number, address: Expression = this.i32.const(0)): Expression {
    return this.instructionsOf(type).load(offset, 1, address);
  }

  store(type: Type, offset: number, value: Expression, address: Expression = this.i32.const(0)): Expression {
    return this.instructionsOf(type).store(offset, 1, address, value);
  }

  constant(type: Type, bits: bigint): Expression {
    if (type === Type.V128) return this.module.v128.const(bytesOfVector(bits));
    const integer = integerType(type);
    const value = integer === Type.I32 ? this.i32.const(Number(bits) | 0) : this.i64.const(BigInt.asIntN(64, bits));
    return this.reinterpret(value, integer, type);
  }

  /**
   * As `ne`. V8 11 takes no branch hints, and lays out a condition's false side as the straight path, but only after
   * it has stripped negations. So a condition for a rare case must be written without `ne` and `eqz`.
   */
  differ(type: Type, a: Expression, b: Expression): Expression {
    return type === Type.I32 ? this.i32.xor(a, b) : this.i64.gt_u(this.i64.xor(a, b), this.i64.const(0n));
  }

  /** Between types of one size. */
  reinterpret(value: Expression, from: Type, to: Type): Expression {
    if (from === to) return value;
    if (to === Type.F32 || to === Type.F64) return this.floats(to).reinterpret(value);
    return (to === Type.I32 ? this.i32 : this.i64).reinterpret(value);
  }

  floats(type: Type): binaryen.Module['f32'] | binaryen.Module['f64'] {
    return type === Type.F32 ? this.module.f32 : this.module.f64;
  }

  /** The instructions for a vector whose lanes have this type. */
  lanes(type: Type): Pick<binaryen.Module['i32x4'], 'splat' | 'extract_lane' | 'replace_lane'> {
    const { i32x4, i64x2, f32x4, f64x2 } = this.module;
    if (type === integerType(type)) return type === Type.I32 ? i32x4 : i64x2;
    return type === Type.F32 ? f32x4 : f64x2;
  }

  private instructionsOf(type: Type): Pick<binaryen.Module['i32'], 'load' | 'store'> {
    if (type === Type.V128) return this.module.v128;
    return type === Type.I32 ? this.i32 : type === Type.I64 ? this.i64 : this.floats(type);
  }
}

export function bytesOfVector(bits: bigint): number[] {
  return Array.from({ length: 16 }, (_, byte) => Number((bits >> BigInt(8 * byte)) & 0xffn));
}

export function integerType(type: Type): Type {
  return type === Type.F32 ? Type.I32 : type === Type.F64 ? Type.I64 : type;
}

export function floatType(type: Type): Type {
  return type === Type.I32 ? Type.F32 : type === Type.I64 ? Type.F64 : type;
}

export function isFloat(type: Type): boolean {
  return type === Type.F32 || type === Type.F64;
}

export class Local {
  private value?: Expression;

  constructor(
    private readonly wasm: Wasm,
    readonly index: number,
    readonly type: Type,
  ) {}

  get(): Expression {
    return (this.value ??= this.wasm.module.local.get(this.index, this.wasm.type(this.type)));
  }

  set(value: Expression): Expression {
    return this.wasm.module.local.set(this.index, value);
  }
}

/** A function's parameters and locals. Locals are shared by name, as each one enlarges V8's baseline frames. */
export class Locals {
  readonly declared: Type[] = [];
  private readonly byName = new Map<string | number, Local[]>();

  constructor(
    private readonly wasm: Wasm,
    private readonly parameterCount: number,
  ) {}

  /** The local of a register or a temporary is named by its address. */
  named(name: string | number, type: Type): Local {
    const byType = this.byName.get(name) ?? this.byName.set(name, []).get(name)!;
    return (byType[type] ??= new Local(this.wasm, this.parameterCount + this.declared.push(type) - 1, type));
  }
}
