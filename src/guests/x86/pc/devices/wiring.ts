/** What a device can do to the rest of the machine, apart from interrupting it. */
export interface Wiring {
  a20: boolean;
  /** Ends the run. */
  powerOff(exitCode: number): void;
  reset(): void;
  /** Says a thing once, with the place of the instruction at hand. */
  warn(message: string): void;
}
