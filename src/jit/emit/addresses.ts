// Follows which registers and temporaries differ only by a constant.

import { Op, Type, isLoad, isStore, sizeOf } from '../../../assembly/ir/ops.js';
import { resultType, type MicroOp, type Operand } from '../ir.js';
import type { FlowGraph } from './flow-graph.js';

/** Some unknown value, plus a known offset. */
export interface Address {
  base: number;
  offset: number;
}

/** A load, a store or an Op.Narrow. */
export interface Access extends Address {
  node: number;
  index: number;
  op: MicroOp;
}

/** By a 32-bit variable's address, or by the complement of a 64-bit one's. */
type Values = Map<number, Address>;

/** The base of constants. */
export const ZERO = 0;

/** For each node, the addresses that its ops use. */
export function traceRegion(graph: FlowGraph): Access[][] {
  let bases = ZERO;
  const after: Values[] = [];
  const accesses: Access[][] = [];
  for (const node of graph.order) {
    after[node] = valuesAt(graph, node, after);
    accesses[node] = traceNode(node, graph.region[node].block.ops, after[node], () => ++bases);
  }
  return accesses;
}

function valuesAt(graph: FlowGraph, node: number, after: Values[]): Values {
  const [first, ...others] = graph.undisturbedPredecessors(node).map((previous) => after[previous]);
  const values = new Map(first);
  for (const other of others) {
    for (const [variable, { base, offset }] of values) {
      const theirs = other.get(variable);
      if (theirs?.base !== base || theirs.offset !== offset) values.delete(variable);
    }
  }
  if (values.size > 0)
    for (const member of graph.loops.get(node) ?? [])
      for (const op of graph.region[member].block.ops) forgetResult(values, op);
  return values;
}

function forgetResult(values: Values, op: MicroOp): void {
  for (let part = op.d; part < op.d + sizeOf(resultType(op)); part += 4) {
    values.delete(part);
    values.delete(~(part & ~7));
  }
}

/** Takes `values` through the ops. */
function traceNode(node: number, ops: MicroOp[], values: Values, newBase: () => number): Access[] {
  const held = (key: number): Address => {
    if (!values.has(key)) values.set(key, { base: newBase(), offset: 0 });
    return values.get(key)!;
  };
  const sum32 = (operand: Operand, plus: number): Address => {
    const { base, offset } = typeof operand === 'bigint' ? { base: ZERO, offset: Number(operand) } : held(operand);
    return { base, offset: (offset + plus) | 0 };
  };
  const sum64 = (operand: Operand, plus: Operand): Address => {
    if (typeof operand === 'number' && typeof plus === 'bigint') {
      const { base, offset } = held(~operand);
      const sum = offset + Number(BigInt.asIntN(64, plus));
      if (sum === (sum | 0)) return { base, offset: sum };
    }
    return { base: newBase(), offset: 0 };
  };
  const resultOf = ({ op, sources: [a, b] }: MicroOp): Address | undefined => {
    if (op === Op.Move32) return sum32(a, 0);
    if (op === Op.Add32 || op === Op.AddChecked32) return typeof b === 'bigint' ? sum32(a, Number(b)) : undefined;
    if (op === Op.Move64) return sum64(a, 0n);
    return op === Op.Add64 || op === Op.Narrow ? sum64(a, b) : undefined;
  };

  const accesses: Access[] = [];
  ops.forEach((op, index) => {
    if ((isLoad(op.op) && !op.isKnownReadable) || isStore(op.op))
      accesses.push({ node, index, op, ...sum32(op.sources[0], op.immediate) });
    const result = resultOf(op);
    if (op.op === Op.Narrow) accesses.push({ node, index, op, ...result! });
    if (op.op === Op.Helper) values.clear();
    forgetResult(values, op);
    if (result) values.set(resultType(op) === Type.I64 ? ~op.d : op.d, result);
  });
  return accesses;
}
