import type { Segment } from '../../../assembly/guests/x86/state.js';

/** What assembly/guests/x86/index.ts exports, besides the engine's functions. */
export interface Kernels {
  arithmeticFlags(): number;
  setArithmeticFlags(flags: number): void;
  readMxcsr(): number;
  writeMxcsr(value: number): void;
  saveFloatImage(): void;
  restoreFloatImage(): void;

  // For user mode.
  loadSegment(segment: Segment, selector: number): number;
  mode(): number;

  // For a PC.
  enterMode(): number;
  translateLinear(address: bigint, access: number): number;
  accessLinear(address: bigint, size: number, access: number): number;
}
