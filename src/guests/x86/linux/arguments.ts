import { Gpr } from '../../../../assembly/guests/x86/state.js';
import type { CallArguments } from '../../../os/linux/abi.js';
import { Arguments32 } from '../../../os/linux/arguments-32.js';

const [R8, R9, R10] = [8, 9, 10];
export const REGISTERS_OF_64 = [Gpr.Di, Gpr.Si, Gpr.Dx, R10, R8, R9];
export const REGISTERS_OF_32 = [Gpr.Bx, Gpr.Cx, Gpr.Dx, Gpr.Si, Gpr.Di, Gpr.Bp];

/** Those of `syscall`. `halves` are the general registers, each as its low and its high word. */
export class Arguments64 implements CallArguments {
  private taken = 0;

  constructor(private readonly halves: Uint32Array) {}

  int(): number {
    return this.halves[this.next()] | 0;
  }

  long(): number {
    const low = this.next();
    return (this.halves[low + 1] | 0) * 2 ** 32 + this.halves[low];
  }

  word(): number {
    const low = this.next();
    return this.halves[low + 1] * 2 ** 32 + this.halves[low];
  }

  int64(): number {
    return this.long();
  }

  rewind(): void {
    this.taken = 0;
  }

  private next(): number {
    return 2 * REGISTERS_OF_64[this.taken++];
  }
}

/** Those of `int 0x80`. */
export function argumentsOf32(halves: Uint32Array): CallArguments {
  return new Arguments32((index) => halves[2 * REGISTERS_OF_32[index]]);
}
