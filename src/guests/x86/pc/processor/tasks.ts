// The task state segment: its stacks, its map of ports, and switches between tasks.

import { Access, Cr0, Table } from '../../../../../assembly/guests/x86/pc/state.js';
import { Flag, Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import { toHex } from '../../../../machine/integer-text.js';
import { Vector } from '../../vector.js';
import { BUSY, Descriptor, SystemType, WIDE, isNull, ringOf, withRing } from './descriptors.js';
import { Exception, protectionFault } from './exceptions.js';
import { readLinear, touchLinear, writeLinear } from './memory.js';
import {
  codeSegment,
  loadLocalTable,
  nullSegment,
  requireCode,
  requireWithinCode,
  segmentFor,
  setTable,
  stackSegment,
  systemDescriptor,
  virtualSegment,
} from './segments.js';
import { Stack } from './stack.js';
import type { CpuState } from './state.js';

/** A TSS is a row of slots. From `ip` on come the flags, the general registers, the segments, and the LDT. */
interface Layout {
  slotSize: number;
  ip: number;
  segmentCount: number;
  lastByte: number;
}

const NARROW_LAYOUT: Layout = { slotSize: 2, ip: 0x0e, segmentCount: 4, lastByte: 0x2b };
const WIDE_LAYOUT: Layout = { slotSize: 4, ip: 0x20, segmentCount: 6, lastByte: 0x67 };
const CR3 = 0x1cn;
const DEBUG_TRAP = 0x64n;
const PORT_MAP = 0x66;
const LONG_STACKS = 4;
const INTERRUPT_STACKS = 0x1c;
const GPR_COUNT = 8;
const DR6_TASK_SWITCH = 0x8000n;

export enum Switch {
  Jump,
  /** Also an interrupt. */
  Call,
  Return,
}

function layoutOf(rights: number): Layout {
  return (rights >> 8) & WIDE ? WIDE_LAYOUT : NARROW_LAYOUT;
}

function readField(cpu: CpuState, offset: number, size: number, what: string): bigint {
  const selector = cpu.tableSelectors[Table.Task];
  const limit = cpu.tableLimits[Table.Task];
  if (offset + size - 1 <= limit) return readLinear(cpu, cpu.tableBases[Table.Task] + BigInt(offset), size);
  const flaw = isNull(selector) ? 'and ltr has loaded none' : `beyond its limit of ${toHex(limit)}`;
  throw new Exception(Vector.InvalidTss, `${what} is in the TSS, ${flaw}`, withRing(selector, 0));
}

/** In long mode. With an `index` of 0 it is the ring's, and otherwise one of the interrupt stack table. */
export function longStackPointer(cpu: CpuState, ring: number, index: number): bigint {
  if (index === 0) return readField(cpu, LONG_STACKS + 8 * ring, 8, `the stack of ring ${ring}`);
  return readField(cpu, INTERRUPT_STACKS + 8 * index, 8, `interrupt stack ${index}`);
}

export function innerStack(cpu: CpuState, ring: number): Stack {
  if (cpu.isLong) return new Stack(cpu, nullSegment(ring), longStackPointer(cpu, ring, 0), ring, true);
  const { slotSize } = layoutOf(cpu.taskRights);
  const offset = slotSize * (1 + 2 * ring);
  const what = `the stack of ring ${ring}`;
  const selector = Number(readField(cpu, offset + slotSize, 2, what));
  if (isNull(selector)) throw new Exception(Vector.InvalidTss, `the TSS has a null selector for ${what}`);
  const segment = stackSegment(cpu, selector, ring, false, Vector.InvalidTss);
  return new Stack(cpu, segment, readField(cpu, offset, slotSize, what), ring, false, withRing(selector, 0));
}

export function requirePort(cpu: CpuState, port: number, size: number): void {
  if (cpu.isReal || (!cpu.isVirtual && cpu.ring <= cpu.ioRing)) return;
  const base = cpu.tableBases[Table.Task];
  const limit = cpu.tableLimits[Table.Task];
  if (layoutOf(cpu.taskRights) === WIDE_LAYOUT && limit > PORT_MAP) {
    const offset = Number(readLinear(cpu, base + BigInt(PORT_MAP), 2)) + (port >> 3);
    const refused = offset < limit ? Number(readLinear(cpu, base + BigInt(offset), 2)) : -1;
    if (((refused >> (port & 7)) & ((1 << size) - 1)) === 0) return;
  }
  throw protectionFault(`neither IOPL nor the TSS's map lets ring ${cpu.ring} use port ${toHex(port)}`);
}

export function returnToTask(cpu: CpuState): void {
  const link = Number(readField(cpu, 0, 2, 'the task to return to'));
  switchTask(cpu, systemDescriptor(cpu, link, SystemType.BusyTss, Vector.InvalidTss), Switch.Return);
}

/** `task` is present, and busy only for a return. `errorCode` is pushed in the new task. */
export function switchTask(cpu: CpuState, task: Descriptor, how: Switch, errorCode?: number): void {
  const layout = layoutOf(task.rights);
  if (task.limit < layout.lastByte) throw task.fault('whose limit is too small for a TSS', Vector.InvalidTss);
  // Once the first register is saved, no page may fault.
  touchLinear(cpu, task.base, how === Switch.Call ? Access.Write : (0 as Access));
  touchLinear(cpu, task.base + BigInt(layout.lastByte), 0 as Access);
  const previous = cpu.tableSelectors[Table.Task];
  saveTask(cpu, how === Switch.Return ? cpu.flags & ~Flag.NestedTask : cpu.flags);
  if (how === Switch.Call) writeLinear(cpu, task.base, 2, BigInt(previous));
  else if (!isNull(previous)) Descriptor.find(cpu, previous)?.rewrite(0, BUSY);
  task.rewrite(BUSY);
  setTable(cpu, Table.Task, task.selector, task);
  cpu.control[0] |= BigInt(Cr0.TaskSwitched);

  try {
    enterTask(cpu, task.base, layout, how === Switch.Call ? Flag.NestedTask : 0, errorCode);
  } catch (error) {
    if (error instanceof Exception) error.isAfterInstruction = true;
    throw error;
  }
}

function saveTask(cpu: CpuState, flags: number): void {
  const { slotSize, ip, segmentCount, lastByte } = layoutOf(cpu.taskRights);
  const base = cpu.tableBases[Table.Task];
  touchLinear(cpu, base + BigInt(lastByte), Access.Write);
  const registers = [cpu.rip, BigInt(flags), ...cpu.gpr.subarray(0, GPR_COUNT)];
  const values = [...registers, ...Array.from(cpu.selectors.subarray(0, segmentCount), BigInt)];
  values.forEach((value, slot) =>
    writeLinear(cpu, base + BigInt(ip + slot * slotSize), slot < registers.length ? slotSize : 2, value),
  );
}

function enterTask(cpu: CpuState, base: bigint, layout: Layout, addedFlags: number, errorCode?: number): void {
  const { slotSize, segmentCount } = layout;
  const [ip, flags, ...rest] = Array.from({ length: 2 + GPR_COUNT + segmentCount + 1 }, (_, slot) =>
    readLinear(cpu, base + BigInt(layout.ip + slot * slotSize), slotSize),
  );
  const selectors = rest.slice(GPR_COUNT).map((value) => Number(value & 0xffffn));
  const localTable = selectors.pop()!;
  const traps = layout === WIDE_LAYOUT && (readLinear(cpu, base + DEBUG_TRAP, 1) & 1n) !== 0n;
  if (layout === WIDE_LAYOUT && cpu.isPaging) cpu.control[3] = readLinear(cpu, base + CR3, 4);
  cpu.setFlags(Number(flags) | addedFlags);
  for (let register = Gpr.Ax; register < GPR_COUNT; register++) cpu.writeOperand(register, slotSize, rest[register]);
  for (let segment = Segment.Es; segment <= Segment.Gs; segment++)
    cpu.setSegment(segment, (cpu.isVirtual ? virtualSegment : nullSegment)(selectors.at(segment) ?? 0));
  cpu.ring = cpu.isVirtual ? 3 : ringOf(selectors[Segment.Cs]);
  cpu.rip = ip;

  setTable(cpu, Table.Local, localTable);
  loadLocalTable(cpu, localTable, Vector.InvalidTss);
  if (!cpu.isVirtual) loadSegmentsOfTask(cpu, ip);
  if (errorCode !== undefined) {
    const stack = Stack.current(cpu);
    stack.push(slotSize, errorCode);
    stack.commit();
  }
  requireWithinCode(cpu, cpu.segment(Segment.Cs), ip);
  if (!traps) return;
  cpu.debug[6] |= DR6_TASK_SWITCH;
  throw new Exception(Vector.Debug, 'the new TSS has its T bit set');
}

function loadSegmentsOfTask(cpu: CpuState, ip: bigint): void {
  const code = Descriptor.of(cpu, cpu.selectors[Segment.Cs], "a task's cs", Vector.InvalidTss);
  requireCode(cpu, code, Vector.InvalidTss);
  cpu.setSegment(Segment.Cs, codeSegment(code, cpu.ring, Vector.InvalidTss));
  cpu.jump(ip);
  for (const segment of [Segment.Ss, Segment.Ds, Segment.Es, Segment.Fs, Segment.Gs])
    cpu.setSegment(segment, segmentFor(cpu, segment, cpu.selectors[segment], Vector.InvalidTss));
}
