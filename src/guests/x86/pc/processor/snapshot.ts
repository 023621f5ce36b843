// The processor as a snapshot holds it.

import { Segment } from '../../../../../assembly/guests/x86/state.js';
import type { CpuState, SegmentValue } from './state.js';

export interface PcCpuState {
  rip: bigint;
  flags: number;
  ring: number;
  /** These four are in the order of their numbers in an instruction. */
  gpr: bigint[];
  segments: SegmentValue[];
  control: bigint[];
  debug: bigint[];
  /** The GDT, the IDT, the LDT and the TSS. */
  tables: Omit<SegmentValue, 'rights'>[];
  taskRights: number;
  efer: number;
  kernelGsBase: bigint;
  msrs: [number, bigint][];
  fxsave: Uint8Array;
  a20: boolean;
  interruptRequest: boolean;
  isInShadow: boolean;
  /** The trap flag's exception comes before the next instruction. */
  isStepped: boolean;
}

export function saveCpu(cpu: CpuState): PcCpuState {
  const { rip, flags, ring, taskRights, efer, kernelGsBase, a20, interruptRequest, isInShadow, stepEnd } = cpu;
  return {
    rip,
    flags,
    ring,
    gpr: [...cpu.gpr],
    segments: Array.from({ length: Segment.Gs + 1 }, (_, segment) => cpu.segment(segment)),
    control: [...cpu.control],
    debug: [...cpu.debug],
    tables: Array.from(cpu.tableBases, (base, table) => ({
      selector: cpu.tableSelectors[table],
      base,
      limit: cpu.tableLimits[table],
    })),
    taskRights,
    efer,
    kernelGsBase,
    msrs: [...cpu.modelRegisters],
    fxsave: cpu.floatImage,
    a20,
    interruptRequest,
    isInShadow,
    isStepped: stepEnd !== undefined && cpu.processor.instructions >= stepEnd,
  };
}

export function restoreCpu(cpu: CpuState, saved: PcCpuState): void {
  const { ring, taskRights, efer, kernelGsBase, a20, interruptRequest, isInShadow } = saved;
  Object.assign(cpu, { ring, taskRights, efer, kernelGsBase, a20, interruptRequest, isInShadow });
  cpu.gpr.set(saved.gpr);
  saved.segments.slice(0, Segment.Gs + 1).forEach((value, segment) => cpu.setSegment(segment, value));
  cpu.control.set(saved.control);
  cpu.debug.set(saved.debug);
  cpu.tableSelectors.set(saved.tables.map(({ selector }) => selector));
  cpu.tableBases.set(saved.tables.map(({ base }) => base));
  cpu.tableLimits.set(saved.tables.map(({ limit }) => limit));
  cpu.modelRegisters = new Map(saved.msrs);
  cpu.floatImage = saved.fxsave;
  cpu.stepEnd = saved.isStepped ? cpu.processor.instructions : undefined;
  cpu.setFlags(saved.flags);
  cpu.rip = saved.rip;
}
