// One attempt to enter a handler. The pc is what the handler is to return to.

import { Table } from '../../../../../assembly/guests/x86/pc/state.js';
import { Flag, Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import { toHex } from '../../../../machine/integer-text.js';
import { Descriptor, SystemType, ringOf } from './descriptors.js';
import { protectionFault } from './exceptions.js';
import { readLinear } from './memory.js';
import { DATA_SEGMENTS, codeBehindGate, enterCode, jumpReal, nullSegment, systemDescriptor } from './segments.js';
import { Stack } from './stack.js';
import type { CpuState } from './state.js';
import { Switch, innerStack, longStackPointer, switchTask } from './tasks.js';

/** `isRequested` is for `int`, `int3` and `into`, which may use only the gates of their ring. */
export function enterHandler(cpu: CpuState, vector: number, isRequested: boolean, errorCode?: number): void {
  if (cpu.isReal) enterRealHandler(cpu, vector);
  else enterThroughGate(cpu, Descriptor.gate(cpu, vector), isRequested, errorCode);
  cpu.stepEnd = undefined;
  cpu.isInShadow = false;
}

/** A far pointer of the vector table. */
export function realHandler(cpu: CpuState, vector: number): number {
  const limit = cpu.tableLimits[Table.Interrupt];
  if (4 * vector + 3 > limit)
    throw protectionFault(`vector ${vector} lies beyond the table's limit of ${toHex(limit)}`);
  return Number(readLinear(cpu, cpu.tableBases[Table.Interrupt] + BigInt(4 * vector), 4));
}

function enterRealHandler(cpu: CpuState, vector: number): void {
  const handler = realHandler(cpu, vector);
  const { flags } = cpu;
  const stack = Stack.current(cpu);
  stack.push(2, flags);
  stack.push(2, cpu.selectors[Segment.Cs]);
  stack.push(2, cpu.rip);
  stack.commit();
  cpu.setFlags(flags & ~(Flag.Interrupt | Flag.Trap | Flag.AlignmentCheck));
  jumpReal(cpu, handler >>> 16, BigInt(handler & 0xffff));
}

function enterThroughGate(cpu: CpuState, gate: Descriptor, isRequested: boolean, errorCode?: number): void {
  const type = gate.systemType;
  if (type === undefined || type < SystemType.TaskGate) throw gate.fault('which is not an interrupt or trap gate');
  if (isRequested && gate.ring < cpu.ring)
    throw gate.fault(`which is of ring ${gate.ring}, and not for ring ${cpu.ring}`);
  gate.requirePresent();
  if (type === SystemType.TaskGate)
    return switchTask(cpu, systemDescriptor(cpu, gate.target, SystemType.Tss), Switch.Call, errorCode);

  gate.widen();
  const code = codeBehindGate(cpu, gate);
  const ring = ringOf(code.selector);
  const { flags, isVirtual, selectors } = cpu;
  if (isVirtual && ring !== 0) throw Descriptor.of(cpu, gate.target, 'cs').fault('but virtual-8086 mode needs ring 0');
  const size = gate.slotSize;
  const stack = stackOfHandler(cpu, gate, ring);
  if (isVirtual) for (const segment of DATA_SEGMENTS.toReversed()) stack.push(size, selectors[segment]);
  if (cpu.isLong || ring !== cpu.ring) {
    stack.push(size, selectors[Segment.Ss]);
    stack.push(size, cpu.gpr[Gpr.Sp]);
  }
  stack.push(size, flags);
  stack.push(size, selectors[Segment.Cs]);
  stack.push(size, cpu.rip);
  if (errorCode !== undefined) stack.push(size, errorCode);

  stack.commit();
  if (isVirtual) for (const segment of DATA_SEGMENTS) cpu.setSegment(segment, nullSegment());
  const cleared = Flag.Trap | Flag.NestedTask | Flag.Virtual | (type === SystemType.InterruptGate ? Flag.Interrupt : 0);
  cpu.setFlags(flags & ~cleared);
  enterCode(cpu, code, gate.offset);
}

function stackOfHandler(cpu: CpuState, gate: Descriptor, ring: number): Stack {
  const goesInwards = ring !== cpu.ring;
  if (!cpu.isLong) return goesInwards ? innerStack(cpu, ring) : Stack.current(cpu);
  const pointer = goesInwards || gate.stackIndex !== 0 ? longStackPointer(cpu, ring, gate.stackIndex) : cpu.gpr[Gpr.Sp];
  return new Stack(cpu, goesInwards ? nullSegment(ring) : cpu.segment(Segment.Ss), pointer & ~15n, ring, true);
}
