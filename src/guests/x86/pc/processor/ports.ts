import { Access } from '../../../../../assembly/guests/x86/pc/state.js';
import { Context, Flag, Gpr, Request, Segment } from '../../../../../assembly/guests/x86/state.js';
import type { Bus, PortSize } from './bus.js';
import { locate, readLinear, touchLinear, writeLinear } from './memory.js';
import type { Operands } from './operands.js';
import type { CpuState } from './state.js';
import { requirePort } from './tasks.js';

/** After this many, the instruction starts again, so that the clock and the limits are looked at. */
const ELEMENTS_PER_REQUEST = 1024;

/** Returns false if a repeated instruction has more to do. */
export function usePort(cpu: CpuState, bus: Bus, request: Request, operands: Operands): boolean {
  const port = operands.first;
  const size = operands.size as PortSize;
  requirePort(cpu, port, size);
  if (request === Request.Out) {
    bus.writePort(port, size, cpu.read(Gpr.Ax, size));
  } else if (request === Request.In) {
    cpu.write(Gpr.Ax, size, bus.readPort(port, size));
    if (size === 4) cpu.gprHalves[2 * Gpr.Ax + 1] = 0;
  } else if (operands.isRepeated) {
    return repeat(cpu, bus, request, operands);
  } else {
    moveElement(cpu, bus, request, operands);
  }
  return true;
}

function repeat(cpu: CpuState, bus: Bus, request: Request, operands: Operands): boolean {
  const { addressSize } = operands;
  const elements = cpu.controlFlags & Flag.Trap ? 1 : ELEMENTS_PER_REQUEST;
  let left = cpu.readOperand(Gpr.Cx, addressSize);
  for (let done = 0; done < elements && left > 0n; done++) {
    moveElement(cpu, bus, request, operands);
    cpu.writeOperand(Gpr.Cx, addressSize, --left);
  }
  if (left === 0n) return true;
  cpu.processor.undoService();
  cpu.dropHints();
  cpu.processor.context |= Context.Repeating;
  return false;
}

function moveElement(cpu: CpuState, bus: Bus, request: Request, operands: Operands): void {
  const { first: port, size, addressSize, segment } = operands;
  const isInput = request === Request.Ins;
  const pointer = isInput ? Gpr.Di : Gpr.Si;
  const offset = cpu.readOperand(pointer, addressSize);
  const address = locate(cpu, isInput ? Segment.Es : segment, offset, addressSize, size, isInput);
  if (isInput) {
    // A fault must come before the device has given up its byte.
    for (const end of [0, size - 1]) touchLinear(cpu, address + BigInt(end), Access.Write, cpu.ring);
    writeLinear(cpu, address, size, BigInt(bus.readPort(port, size as PortSize)), cpu.ring);
  } else {
    bus.writePort(port, size as PortSize, Number(readLinear(cpu, address, size, cpu.ring)));
  }
  cpu.writeOperand(pointer, addressSize, offset + BigInt(cpu.controlFlags & Flag.Direction ? -size : size));
}
