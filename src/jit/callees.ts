import { Op } from '../../assembly/ir/ops.js';
import type { Core } from './core.js';
import { pcOf, readBlock, readEdges } from './ir.js';

/** The pcs that decoded blocks call, directly or as far as the interpreter has seen. */
export function calleesIn(core: Core): number[] {
  const callees = new Set<number>();
  for (let address = core.exports.nextBlock(0); address !== 0; address = core.exports.nextBlock(address)) {
    const block = readBlock(core, address);
    const { op, immediate } = block.ops[block.end];
    if (op === Op.Call) callees.add(pcOf(immediate));
    if (op === Op.CallIndirect) for (const key of readEdges(core, address, block).keys()) callees.add(pcOf(key));
  }
  return [...callees];
}
