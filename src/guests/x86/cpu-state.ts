// The processor as a snapshot holds it.

import type { X86Cpu } from './cpu.js';

export interface CpuState {
  ip: number;
  flags: number;
  /** These three are in the order of their numbers in an instruction. */
  gpr: bigint[];
  selectors: number[];
  segmentBases: bigint[];
  gdt: bigint[];
  fxsave: Uint8Array;
}

export function saveCpu(cpu: X86Cpu): CpuState {
  return {
    ip: cpu.processor.pc,
    flags: cpu.flags,
    gpr: [...cpu.gpr],
    selectors: [...cpu.selectors],
    segmentBases: [...cpu.segmentBases],
    gdt: [...cpu.descriptors],
    fxsave: cpu.floatImage,
  };
}

export function restoreCpu(cpu: X86Cpu, saved: CpuState): void {
  cpu.gpr.set(saved.gpr);
  cpu.descriptors.set(saved.gdt);
  cpu.setSegments(saved.selectors, saved.segmentBases);
  cpu.flags = saved.flags;
  cpu.floatImage = saved.fxsave;
  cpu.jump(saved.ip);
}
