// `syscall`, `sysenter` and their returns. They load flat segments, and read no descriptor.

import { Efer, Rights } from '../../../../../assembly/guests/x86/pc/state.js';
import { Flag, Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import { Msr, storedMsr } from './control-registers.js';
import { isNull, withRing } from './descriptors.js';
import { invalidOpcode, protectionFault } from './exceptions.js';
import { enterCode } from './segments.js';
import { DATA_RIGHTS, RING_SHIFT, type CpuState, type SegmentValue } from './state.js';

function flatSegment(selector: number, ring: number, rights: number): SegmentValue {
  return {
    selector: withRing(selector & 0xffff, ring),
    base: 0n,
    limit: 0xffff_ffff,
    rights: rights | DATA_RIGHTS | Rights.LimitInPages | (ring << RING_SHIFT),
  };
}

function enter(cpu: CpuState, ring: number, code: number, stack: number, is64Bit: boolean, offset: bigint): void {
  cpu.setSegment(Segment.Ss, flatSegment(stack, ring, Rights.Big));
  enterCode(cpu, flatSegment(code, ring, Rights.Code | (is64Bit ? Rights.Long : Rights.Big)), offset);
  // These are stepped only if they leave the trap flag set.
  if (!(cpu.controlFlags & Flag.Trap)) cpu.stepEnd = undefined;
}

function requireSystemCalls(cpu: CpuState): void {
  if (!(cpu.efer & Efer.SystemCalls) || cpu.isReal) throw invalidOpcode('syscall and sysret need EFER.SCE');
}

export function syscall(cpu: CpuState): void {
  requireSystemCalls(cpu);
  const { flags, isLong } = cpu;
  const star = storedMsr(cpu, Msr.Star);
  const target = isLong ? storedMsr(cpu, cpu.is64Bit ? Msr.Lstar : Msr.Cstar) : star;
  const cleared = isLong ? Number(BigInt.asUintN(32, storedMsr(cpu, Msr.FlagMask))) : Flag.Interrupt | Flag.Virtual;
  const code = Number((star >> 32n) & 0xffffn);
  cpu.gpr[Gpr.Cx] = cpu.rip;
  if (isLong) cpu.gpr[Gpr.R11] = BigInt(flags);
  cpu.setFlags(flags & ~cleared);
  enter(cpu, 0, code, code + 8, isLong, target);
}

export function sysret(cpu: CpuState, size: number): void {
  requireSystemCalls(cpu);
  const first = Number(storedMsr(cpu, Msr.Star) >> 48n);
  cpu.setFlags(cpu.is64Bit ? cpu.read(Gpr.R11, 4) & ~Flag.Virtual : cpu.flags | Flag.Interrupt);
  enter(cpu, 3, size === 8 ? first + 16 : first, first + 8, size === 8, cpu.gpr[Gpr.Cx]);
}

function sysenterCode(cpu: CpuState): number {
  const code = Number(storedMsr(cpu, Msr.SysenterCs) & 0xffffn);
  if (cpu.isReal || isNull(code)) throw protectionFault('sysenter and sysexit need a selector in SYSENTER_CS');
  return code;
}

export function sysenter(cpu: CpuState): void {
  const code = sysenterCode(cpu);
  cpu.setFlags(cpu.flags & ~(Flag.Interrupt | Flag.Virtual));
  cpu.writeOperand(Gpr.Sp, cpu.isLong ? 8 : 4, storedMsr(cpu, Msr.SysenterSp));
  enter(cpu, 0, code, code + 8, cpu.isLong, storedMsr(cpu, Msr.SysenterIp));
}

export function sysexit(cpu: CpuState, size: number): void {
  const code = sysenterCode(cpu) + (size === 8 ? 32 : 16);
  cpu.writeOperand(Gpr.Sp, Math.max(size, 4), cpu.gpr[Gpr.Cx]);
  enter(cpu, 3, code, code + 8, size === 8, cpu.gpr[Gpr.Dx]);
}
