export type PortSize = 1 | 2 | 4;

/** The machine, as its processor sees it. */
export interface Bus {
  readPort(port: number, size: PortSize): number;
  writePort(port: number, size: PortSize, value: number): void;
  /** The ROM has run `hostCall(code)`. If this throws, the instruction has not run. */
  callHost(code: number): void;
  /** `hlt` has run. The processor keeps no halted state: it is for the machine to skip to the next interrupt. */
  halt(): void;
  timeStamp(): number;
  /** Gives the vector of the request, and brings `interruptRequest` up to date. */
  acknowledgeInterrupt(): number;
  warn(message: string): void;
}
