import { FloatLane, Lane, Shift, detailOf, floatLaneOf } from '../../assembly/ir/lanes.js';
import { Op, Type, fallbackWidth, isFloatLanes, isLoad, isStore } from '../../assembly/ir/ops.js';
import { BUDGET, TEMPORARIES, TEMPORARY_SIZE } from '../../assembly/layout.js';
import type { Core } from './core.js';
import { contextOf, pcOf, readBlock, resultType, type Key, type MicroOp, type Operand } from './ir.js';
import { directSuccessors } from './profile.js';

/** Gives the guest's name for the register at an address. */
export type RegisterNamer = (address: number) => string;

/** The lines of every block that direct jumps and calls reach from `entry`. */
export function* printReachable(core: Core, entry: Key, nameRegister: RegisterNamer): Iterable<string> {
  const keys = new Set([entry]);
  for (const key of keys) {
    const address = core.exports.blockAt(pcOf(key), contextOf(key), true);
    if (address === 0) continue;
    const block = readBlock(core, address);
    yield `block ${printKey(key)}, instructions: ${block.instructions}`;
    for (const op of block.ops) yield `  ${printOp(op, nameRegister)}`;
    if (block.ops[block.end].op === Op.Call) keys.add(block.ops[block.end].immediate);
    for (const next of directSuccessors(block)) keys.add(next);
  }
}

function printKey(key: Key): string {
  return `0x${pcOf(key).toString(16)}${contextOf(key) === 0 ? '' : `/${contextOf(key)}`}`;
}

function printOp(op: MicroOp, nameRegister: RegisterNamer): string {
  const name = (operand: Operand): string => {
    if (typeof operand === 'bigint') return operand < 10n ? `${operand}` : `0x${operand.toString(16)}`;
    if (operand === BUDGET) return 'budget';
    return operand < TEMPORARIES ? nameRegister(operand) : `%${(operand - TEMPORARIES) / TEMPORARY_SIZE}`;
  };
  const operands = op.sources.map(name);
  if (isLoad(op.op) || isStore(op.op)) {
    operands[0] = `[${operands[0]} ${op.immediate < 0 ? '-' : '+'} ${Math.abs(op.immediate)}]`;
  }
  if (op.op === Op.Jump || op.op === Op.Call) operands.push(printKey(op.immediate));
  if (op.op === Op.FallbackIfWideU || op.op === Op.FallbackIfWideS) {
    for (const index of [0, 1]) operands[index] += `:${fallbackWidth(op.d, index + 1)}`;
  }
  const result = resultType(op) === Type.None ? '' : `${name(op.d)} = `;
  return `${result}${Op[op.op]}${printFlags(op)} ${operands.join(', ')}`.trimEnd();
}

function printFlags({ op, flags }: MicroOp): string {
  const number = (value: number): string => (value === 0 ? '' : `.${value}`);
  if (op === Op.Lanes) return `.${Lane[flags]}`;
  if (op === Op.ShiftLanes) return `.${Shift[flags]}`;
  return isFloatLanes(op) ? `.${FloatLane[floatLaneOf(flags)]}${number(detailOf(flags))}` : number(flags);
}
