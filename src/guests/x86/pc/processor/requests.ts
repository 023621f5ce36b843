// The system instructions that the core leaves to the host. Each either completes, or throws with no register changed.

import { Cr0, Cr4 } from '../../../../../assembly/guests/x86/pc/state.js';
import { Flag, Gpr, Request, Segment } from '../../../../../assembly/guests/x86/state.js';
import { Vector } from '../../vector.js';
import type { Bus } from './bus.js';
import { Msr, readMsr, writeControl, writeDebug, writeMsr, writeStatusWord } from './control-registers.js';
import { protectionFault } from './exceptions.js';
import { returnFar, returnFromInterrupt, transferFar } from './far-transfers.js';
import { syscall, sysenter, sysexit, sysret } from './fast-calls.js';
import { enterHandler } from './interrupts.js';
import type { Operands } from './operands.js';
import { inspect, loadLocalTable, loadTaskRegister, segmentFor } from './segments.js';
import { Stack } from './stack.js';
import type { CpuState } from './state.js';

/** For all but the ports. */
export function serveRequest(cpu: CpuState, bus: Bus, request: Request, operands: Operands): void {
  const { first, size } = operands;
  switch (request) {
    case Request.MovToSegment:
    case Request.PopSegment:
    case Request.LoadFarPointer:
      return loadSegment(cpu, request, operands);
    case Request.JmpFar:
    case Request.CallFar:
      return transferFar(cpu, first, operands.second, size, request === Request.CallFar);
    case Request.RetFar:
      return returnFar(cpu, size, first);
    case Request.Iret:
      return returnFromInterrupt(cpu, size);
    case Request.Lar:
    case Request.Lsl:
    case Request.Verr:
    case Request.Verw:
      return inspectSelector(cpu, request, operands);
    case Request.Int:
      return enterHandler(cpu, first, true);
    case Request.Int1:
      return enterHandler(cpu, Vector.Debug, false);
    case Request.Int3:
      return enterHandler(cpu, Vector.Breakpoint, true);
    case Request.Into:
      return first ? enterHandler(cpu, Vector.Overflow, true) : undefined;
    case Request.Syscall:
      return syscall(cpu);
    case Request.Sysret:
      return sysret(cpu, size);
    case Request.Sysenter:
      return sysenter(cpu);
    case Request.Sysexit:
      return sysexit(cpu, size);
    case Request.HostCall:
      return bus.callHost(first);
    case Request.Hlt:
      return bus.halt();
    case Request.Lldt:
      return loadLocalTable(cpu, first);
    case Request.Ltr:
      return loadTaskRegister(cpu, first);
    case Request.Lmsw:
      return writeStatusWord(cpu, first);
    case Request.Clts:
      return writeStatusWord(cpu, cpu.cr0 & ~Cr0.TaskSwitched);
    case Request.MovToControl:
      return writeControl(cpu, operands.register, operands.wideFirst);
    case Request.MovToDebug:
      return writeDebug(cpu, bus, operands.register, operands.wideFirst);
    case Request.Rdtsc:
      if (cpu.ring > 0 && cpu.cr4 & Cr4.TimeStampDisable) throw protectionFault('CR4.TSD keeps rdtsc for ring 0');
      return giveHalves(cpu, readMsr(cpu, bus, Msr.TimeStamp));
    case Request.Rdmsr:
      return giveHalves(cpu, readMsr(cpu, bus, cpu.read(Gpr.Cx, 4)));
    case Request.Wrmsr:
      return writeMsr(cpu, bus, cpu.read(Gpr.Cx, 4), (cpu.readOperand(Gpr.Dx, 4) << 32n) | cpu.readOperand(Gpr.Ax, 4));
    default:
      throw protectionFault('rdpmc, but there are no performance counters');
  }
}

function giveHalves(cpu: CpuState, value: bigint): void {
  cpu.writeOperand(Gpr.Ax, 4, value);
  cpu.writeOperand(Gpr.Dx, 4, value >> 32n);
}

function loadSegment(cpu: CpuState, request: Request, operands: Operands): void {
  const { segment } = operands;
  const value = segmentFor(cpu, segment, operands.first);
  if (request === Request.PopSegment) {
    const stack = Stack.current(cpu);
    stack.skip(operands.size);
    stack.commit();
  }
  cpu.setSegment(segment, value);
  if (request === Request.LoadFarPointer) cpu.writeOperand(operands.register, operands.size, operands.second);
  else if (segment === Segment.Ss) cpu.isInShadow = true;
}

function inspectSelector(cpu: CpuState, request: Request, operands: Operands): void {
  const result = inspect(cpu, request, operands.first);
  cpu.setFlags(result === undefined ? cpu.flags & ~Flag.Zero : cpu.flags | Flag.Zero);
  if (result !== undefined && request <= Request.Lsl)
    cpu.writeOperand(operands.register, operands.size, BigInt(result));
}
