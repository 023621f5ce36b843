import type { CallArguments, LinuxAbi } from '../../../os/linux/abi.js';
import { openPipe } from '../../../os/linux/calls/open.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { O32 } from './abi-constants.js';

const V0 = 2;
const V1 = 3;
const A0 = 4;
const A3 = 7;
const SP = 29;

const REGISTER_ARGUMENTS = 4;

/** Takes the real call's number as its first argument. */
const INDIRECT_CALL = 4000;
const PIPE = 4042;
const CACHEFLUSH = 4147;
const SET_THREAD_AREA = 4283;

const OWN_CALLS: Record<number, ((process: LinuxProcess, args: O32Arguments) => number) | undefined> = {
  [PIPE](process, { gpr }) {
    const [reader, writer] = openPipe(process, 0);
    gpr[V1] = writer;
    return reader;
  },
  // The engine notices by itself when code is overwritten.
  [CACHEFLUSH]: () => 0,
  [SET_THREAD_AREA](process, args) {
    process.threadPointer = args.word();
    return 0;
  },
};

export function o32Abi(bigEndian: boolean): LinuxAbi {
  return { ...O32, bigEndian };
}

/** Serves the call that the 32 general registers describe. If it throws, they are as they were. */
export function serveO32(process: LinuxProcess, gpr: Int32Array): void {
  const isIndirect = gpr[V0] === INDIRECT_CALL;
  const number = isIndirect ? gpr[A0] : gpr[V0];
  const args = new O32Arguments(process, gpr, isIndirect ? 1 : 0);
  const ownCall = OWN_CALLS[number];
  const result = ownCall ? process.invoke(ownCall, args) : process.serve(number, args);
  gpr[V0] = Math.abs(result);
  gpr[A3] = result < 0 ? 1 : 0;
}

class O32Arguments implements CallArguments {
  private taken = 0;

  constructor(
    private readonly process: LinuxProcess,
    readonly gpr: Int32Array,
    private readonly firstSlot: number,
  ) {}

  int(): number {
    const slot = this.firstSlot + this.taken++;
    if (slot < REGISTER_ARGUMENTS) return this.gpr[A0 + slot];
    // The stack has room for the register arguments too, so the fifth is at 16($sp).
    return Number(this.process.user.readIntegers((this.gpr[SP] >>> 0) + 4 * slot, 1)[0]) | 0;
  }

  long(): number {
    return this.int();
  }

  word(): number {
    return this.int() >>> 0;
  }

  /** In an even slot and the next, in the order that the halves have in memory. */
  int64(): number {
    this.taken += this.taken % 2;
    const [first, second] = [this.int(), this.int()];
    const [high, low] = this.process.abi.bigEndian ? [first, second] : [second, first];
    return high * 2 ** 32 + (low >>> 0);
  }
}
