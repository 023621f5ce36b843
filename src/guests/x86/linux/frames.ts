// What the signal frames of both ABIs share.

import { Flag, Gpr, Segment } from '../../../../assembly/guests/x86/state.js';
import type { HandlerCall } from '../../../os/linux/port.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { SystemError } from '../../../os/system-error.js';
import { Selector, type X86Cpu } from '../cpu.js';

export const SA_RESTORER = 0x0400_0000;
export const SIGINFO_SIZE = 128;
export const FLOAT_STATE_ALIGNMENT = 64;

/** The processor's last exception, which every frame reports. */
export interface LastException {
  vector: number;
  error: number;
  address: bigint;
}

export interface SignalFrames {
  enter(process: LinuxProcess, call: HandlerCall, exception: LastException): void;
  /** Throws AccessError or EFAULT for a frame that cannot be used. */
  leave(process: LinuxProcess, hasInfo: boolean): void;
}

/** Code has no address above 32 bits, so such a target is refused where the processor would refuse to fetch it. */
export function codeAddress(address: bigint): number {
  if (address >= 2 ** 32) throw new SystemError('EFAULT');
  return Number(address);
}

export function startHandler(cpu: X86Cpu, code: Selector, handler: number, frame: number): void {
  cpu.loadSegment(Segment.Cs, code);
  cpu.loadSegment(Segment.Ss, Selector.Data);
  cpu.gpr[Gpr.Sp] = BigInt(frame);
  cpu.flags &= ~(Flag.Direction | Flag.Trap);
  cpu.resetFloats();
  cpu.jump(handler);
}

export function restoreCodeSegment(cpu: X86Cpu, selector: number): void {
  if (!cpu.loadSegment(Segment.Cs, selector)) throw new SystemError('EFAULT');
}
