import type { LinuxProcess } from './process.js';
import type { SignalAction, SignalInfo } from './signals/signals.js';
import type { ThreadFormat } from './state/thread-format.js';

/** What a port needs to build a signal's frame. */
export interface HandlerCall {
  info: SignalInfo;
  action: SignalAction;
  /** To be restored when the handler returns. */
  mask: bigint;
  /** The top of the alternate stack, if the frame goes there and not below the stack pointer. */
  alternateTop?: number;
  /** A frame that starts below this would overflow the alternate stack. */
  lowest: number;
}

/** A processor, as the shared layer sees it. It holds the registers of the current thread. */
export interface LinuxPort<Registers = unknown> {
  readonly instructions: number;
  readonly stackPointer: number;
  readonly threadFormat: ThreadFormat;
  /** From a call: ends the slice after it. */
  stop(): void;
  save(): Registers;
  restore(registers: Registers): void;
  /** The caller's registers as a new thread gets them. A stack of 0 is the caller's. Throws SystemError. */
  registersOfChild(process: LinuxProcess, stack: number, threadPointer: number | undefined): Registers;
  /** Of the call that the thread is in: a value, or minus an error number. */
  setResult(result: number): void;
  /** Takes the thread back to the instruction of a call that has had no result. */
  restartCall(address: number): void;
  /** Writes the frame and enters the handler, or throws AccessError or EFAULT and leaves the registers. */
  enterHandler(process: LinuxProcess, call: HandlerCall): void;
}
