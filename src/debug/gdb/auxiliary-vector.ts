import { LinuxSystem } from '../../os/linux/system.js';
import type { Debugger } from '../debugger.js';

/** From the first stack, where it follows the arguments and the variables. GDB finds by it where the program was loaded. */
export function auxiliaryVectorOf({ machine, architecture }: Debugger): Uint8Array | undefined {
  if (!(machine.system instanceof LinuxSystem)) return undefined;
  const { wordBytes } = architecture;
  const pastZero = (from: number, step: number): number => {
    let address = from;
    while (architecture.read(address, wordBytes).some((byte) => byte !== 0)) address += step;
    return address + step;
  };
  const start = pastZero(pastZero(machine.system.process.stackPointer + wordBytes, wordBytes), wordBytes);
  return architecture.read(start, pastZero(start, 2 * wordBytes) - start);
}
