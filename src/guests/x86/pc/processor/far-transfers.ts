// Far jumps, calls and returns, and `iret`, through descriptors. `size` is the instruction's operand size.

import { Flag, Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import { Descriptor, SystemType, ringOf } from './descriptors.js';
import { protectionFault } from './exceptions.js';
import {
  DATA_SEGMENTS,
  codeBehindGate,
  codeSegment,
  dropInnerSegments,
  enterCode,
  requireCode,
  requireWithinCode,
  stackSegment,
  systemDescriptor,
  virtualSegment,
} from './segments.js';
import { Stack } from './stack.js';
import type { CpuState, SegmentValue } from './state.js';
import { Switch, innerStack, returnToTask, switchTask } from './tasks.js';

function pushReturn(cpu: CpuState, stack: Stack, size: number): void {
  stack.push(size, cpu.selectors[Segment.Cs]);
  stack.push(size, cpu.rip);
  stack.commit();
}

export function transferFar(cpu: CpuState, selector: number, offset: bigint, size: number, isCall: boolean): void {
  const descriptor = Descriptor.of(cpu, selector, 'cs');
  if (!descriptor.isSegment) return transferThrough(cpu, descriptor, isCall);
  requireCode(cpu, descriptor);
  if (!descriptor.isConforming && ringOf(selector) > cpu.ring)
    throw descriptor.fault(`but the selector is of ring ${ringOf(selector)}, and only a return goes outwards`);
  const code = codeSegment(descriptor, cpu.ring);
  requireWithinCode(cpu, code, offset);
  if (isCall) pushReturn(cpu, Stack.current(cpu), size);
  enterCode(cpu, code, offset);
}

function transferThrough(cpu: CpuState, gate: Descriptor, isCall: boolean): void {
  const type = gate.systemType;
  const leadsToTask = type === SystemType.TaskGate || (type === SystemType.Tss && !cpu.isLong);
  if (type !== SystemType.CallGate && !leadsToTask)
    throw gate.fault(type === SystemType.BusyTss ? 'a task that is busy' : 'which is not code, nor a way to any');
  gate.requireInReach();
  gate.requirePresent();
  if (leadsToTask) {
    const task = systemDescriptor(cpu, type === SystemType.Tss ? gate.selector : gate.target, SystemType.Tss);
    return switchTask(cpu, task, isCall ? Switch.Call : Switch.Jump);
  }
  gate.widen();
  const code = codeBehindGate(cpu, gate);
  const ring = ringOf(code.selector);
  if (isCall) pushReturn(cpu, stackBehindGate(cpu, gate, ring), gate.slotSize);
  else if (ring !== cpu.ring) codeSegment(Descriptor.of(cpu, gate.target, 'cs'), cpu.ring);
  enterCode(cpu, code, gate.offset);
}

function stackBehindGate(cpu: CpuState, gate: Descriptor, ring: number): Stack {
  if (ring === cpu.ring) return new Stack(cpu, cpu.segment(Segment.Ss), cpu.gpr[Gpr.Sp], ring, cpu.isLong);
  const size = gate.slotSize;
  const inner = innerStack(cpu, ring);
  const outer = Stack.current(cpu);
  const parameters = Array.from({ length: cpu.isLong ? 0 : gate.parameterCount }, () => outer.pop(size));
  for (const value of [cpu.selectors[Segment.Ss], cpu.gpr[Gpr.Sp], ...parameters.reverse()]) inner.push(size, value);
  return inner;
}

export function returnFar(cpu: CpuState, size: number, released: number): void {
  const stack = Stack.current(cpu);
  const offset = stack.pop(size);
  const selector = stack.popSelector(size);
  stack.skip(released);
  const code = codeToReturnTo(cpu, selector);
  const next = ringOf(selector) > cpu.ring ? popStack(cpu, stack, size, code) : stack;
  if (next !== stack) next.skip(released);
  completeReturn(cpu, next, code, offset);
}

export function returnFromInterrupt(cpu: CpuState, size: number): void {
  if (cpu.controlFlags & Flag.NestedTask) {
    if (cpu.isLong) throw protectionFault('iret with the NT flag set, but long mode has no tasks');
    return returnToTask(cpu);
  }
  const stack = Stack.current(cpu);
  const offset = stack.pop(size);
  const selector = stack.popSelector(size);
  const saved = Number(BigInt.asUintN(32, stack.pop(size)));
  if (saved & Flag.Virtual && cpu.ring === 0 && !cpu.isLong)
    return enterVirtualMode(cpu, stack, selector, offset, saved);

  const allowed = Flag.OfUser | (cpu.ring <= cpu.ioRing ? Flag.Interrupt : 0) | (cpu.ring === 0 ? Flag.IoRing : 0);
  const changed = size === 2 ? allowed & 0xffff : allowed;
  const code = codeToReturnTo(cpu, selector);
  const popsStack = cpu.is64Bit || ringOf(selector) > cpu.ring;
  completeReturn(cpu, popsStack ? popStack(cpu, stack, size, code) : stack, code, offset);
  cpu.setFlags((cpu.controlFlags & ~changed) | (saved & changed));
}

function codeToReturnTo(cpu: CpuState, selector: number): SegmentValue {
  const descriptor = Descriptor.of(cpu, selector, 'the cs on the stack');
  requireCode(cpu, descriptor);
  if (ringOf(selector) < cpu.ring) throw descriptor.fault(`but ring ${cpu.ring} cannot return to an inner one`);
  return codeSegment(descriptor, ringOf(selector));
}

function popStack(cpu: CpuState, stack: Stack, size: number, code: SegmentValue): Stack {
  const pointer = stack.pop(size);
  const ring = ringOf(code.selector);
  const is64Bit = cpu.is64BitCode(code.rights);
  return new Stack(cpu, stackSegment(cpu, stack.popSelector(size), ring, is64Bit), pointer, ring, is64Bit);
}

function completeReturn(cpu: CpuState, stack: Stack, code: SegmentValue, offset: bigint): void {
  const goesOutwards = ringOf(code.selector) > cpu.ring;
  requireWithinCode(cpu, code, offset);
  stack.commit();
  enterCode(cpu, code, offset);
  if (goesOutwards) dropInnerSegments(cpu);
}

function enterVirtualMode(cpu: CpuState, stack: Stack, code: number, offset: bigint, flags: number): void {
  const pointer = stack.pop(4);
  const loads = [Segment.Ss, ...DATA_SEGMENTS].map((segment) => [segment, stack.popSelector(4)]);
  for (const [segment, selector] of [...loads, [Segment.Cs, code]]) cpu.setSegment(segment, virtualSegment(selector));
  cpu.writeOperand(Gpr.Sp, 4, pointer);
  cpu.setFlags(flags);
  cpu.ring = 3;
  cpu.jump(offset & 0xffffn);
}
