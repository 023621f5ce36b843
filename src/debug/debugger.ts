/* eslint-disable */
import type { MachineOptions } from '../create-machine.js';
import type { Guest } from '../machine/guest.js';
import type { Machine } from '../machine/machine.js';
import type * as View from './views.js';

/** An address; a line of the first file or of a named one; or text: a label, `LINE`, `FILE:LINE`, `0x…` or `*EXPRESSION`. */
export type Location = number | string | { file?: string; line: number };

/**
 * A program under control, on any guest. A request that is at fault throws a RejectedError and changes nothing.
 * Views and breakpoints may be used while it runs; motions and edits then throw `running`.
 */
export declare class Debugger {
  /** Stopped before the first instruction. Rejects as `createMachine` does. */
  static open(options: MachineOptions, guests: readonly Guest[]): Promise<Debugger>;
  /** For its `statistics` and `warnings`. Running or changing it directly would spoil the history. */
  readonly machine: Machine;
  readonly target: View.TargetView;
  readonly isRunning: boolean;
  /** The latest. */
  readonly stop: View.Stop;
  readonly history: View.HistoryView;

  forward(motion: View.Motion, times?: number): Promise<View.Stop>;
  backward(motion: View.Motion, times?: number): Promise<View.Stop>;
  /** To the moment when that many instructions were complete, past all breakpoints. */
  goTo(instructions: number): Promise<View.Stop>;
  /** Runs through the start-up code to `main`, if the program has one. */
  runToMain(): Promise<View.Stop>;
  /** The motion in progress resolves with `pause`. */
  pause(): void;

  readonly breakpoints: View.Breakpoint[];
  addBreakpoint(location: Location, settings?: { condition?: string; isTemporary?: boolean }): View.Breakpoint;
  /** `what` is a label, `[ADDRESS]`, a register or any expression. */
  addWatchpoint(
    what: string,
    settings?: { kind?: 'change' | 'read' | 'access'; length?: number; condition?: string },
  ): View.Breakpoint;
  changeBreakpoint(id: number, change: { condition?: string; isEnabled?: boolean }): View.Breakpoint;
  removeBreakpoint(id: number): void;

  /** C's operators over numbers, labels, registers and `[ADDRESS]`. */
  evaluate(expression: string): bigint;
  /** An edit in the past discards the future. */
  setRegister(name: string, value: bigint): Promise<void>;
  writeMemory(address: number, bytes: Uint8Array): Promise<void>;

  registers(): View.RegisterView[];
  /** `count` instructions, of which up to `before` precede the address. By default that is the pc. */
  disassemble(range?: { address?: number; before?: number; count?: number }): View.InstructionView[];
  memory(address: number, length: number): View.MemoryView;
  /** Words from the stack pointer up. */
  stack(count?: number): View.StackSlot[];
  /** The pc, and then each call that led there. */
  callTrace(most?: number): View.Place[];
  symbols(): View.SymbolView[];
  landmarks(): View.Landmark[];
  placeOf(address: number): View.Place;
  dispose(): void;
}
