import { LINK_BROKEN, USER_LOCAL } from '../../../../assembly/guests/mips/state.js';
import type { RequestedCall } from '../../../machine/guest.js';
import { Arguments32 } from '../../../os/linux/arguments-32.js';
import type { CallFamily } from '../../../os/linux/calls/call.js';
import { openPipe } from '../../../os/linux/calls/open.js';
import type { HandlerCall, LinuxPort } from '../../../os/linux/port.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { threadFormatOf, type ThreadFormat } from '../../../os/linux/state/thread-format.js';
import { REGISTER_ARGUMENTS, argumentsOf } from '../calling.js';
import { restoreCpu, saveCpu } from '../cpu-state.js';
import { Gpr, type MipsCpu, type MipsThread } from '../cpu.js';
import { SignalFrames } from './signal-frames.js';

/** Takes the real call's number as its first argument. */
const INDIRECT_CALL = 4000;

/** A result further below zero is an address. */
const MAX_ERROR = 4095;

/** The o32 calling convention for system calls, and the calls that only MIPS has. */
export class O32Port implements LinuxPort<MipsThread> {
  private readonly frames: SignalFrames;

  private readonly ownCalls: CallFamily = {
    pipe: (process) => {
      const [reader, writer] = openPipe(process, 0);
      this.cpu.gpr[Gpr.V1] = writer;
      return reader;
    },
    // The engine notices by itself when code is overwritten.
    cacheflush: () => 0,
    set_thread_area: (_, args) => {
      this.cpu.setWord(USER_LOCAL, args.word());
      return 0;
    },
    sigreturn: (process) => this.frames.leave(process, false),
    rt_sigreturn: (process) => this.frames.leave(process, true),
  };

  constructor(readonly cpu: MipsCpu) {
    this.frames = new SignalFrames(cpu);
  }

  get instructions(): number {
    return this.cpu.processor.instructions;
  }

  get stackPointer(): number {
    return this.cpu.address(Gpr.Sp);
  }

  /** Serves the `syscall` at `address`. */
  serve(process: LinuxProcess, address: number): void {
    const { gpr } = this.cpu;
    const isIndirect = gpr[Gpr.V0] === INDIRECT_CALL;
    const args = new O32Arguments(process, gpr, isIndirect ? 1 : 0);
    process.serve(gpr[isIndirect ? Gpr.A0 : Gpr.V0], args, address, this.ownCalls);
  }

  /** For hooks: the `syscall` at hand. */
  requestedCall({ abi }: LinuxProcess): RequestedCall {
    const number = this.cpu.gpr[Gpr.V0];
    const finish = (result = 0n): void => {
      const value = Number(BigInt.asIntN(32, result));
      this.setResult(value < 0 && value >= -MAX_ERROR ? value : value >>> 0);
    };
    return { number, name: abi.calls[number], args: argumentsOf(this.cpu), finish };
  }

  stop(): void {
    this.cpu.processor.stop();
  }

  get threadFormat(): ThreadFormat {
    return threadFormatOf(this.cpu, saveCpu, restoreCpu);
  }

  save(): MipsThread {
    return this.cpu.saveThread();
  }

  restore(thread: MipsThread): void {
    this.cpu.restoreThread(thread);
    this.cpu.setWord(LINK_BROKEN, 1);
  }

  registersOfChild(_: LinuxProcess, stack: number, threadPointer: number | undefined): MipsThread {
    const { cpu } = this;
    const parent = cpu.saveThread();
    this.setResult(0);
    if (stack !== 0) cpu.gpr[Gpr.Sp] = stack;
    if (threadPointer !== undefined) cpu.setWord(USER_LOCAL, threadPointer);
    const child = cpu.saveThread();
    cpu.restoreThread(parent);
    return child;
  }

  setResult(result: number): void {
    this.cpu.gpr[Gpr.V0] = Math.abs(result);
    this.cpu.gpr[Gpr.A3] = result < 0 ? 1 : 0;
  }

  restartCall(address: number): void {
    this.cpu.jump(address);
  }

  enterHandler(process: LinuxProcess, call: HandlerCall): void {
    this.frames.enter(process, call);
  }
}

class O32Arguments extends Arguments32 {
  constructor(
    private readonly process: LinuxProcess,
    gpr: Int32Array,
    firstSlot: number,
  ) {
    super((index) => {
      const slot = firstSlot + index;
      // The stack has room for the register arguments too, so the fifth is at 16($sp).
      return slot < REGISTER_ARGUMENTS ? gpr[Gpr.A0 + slot] : process.user.readInt((gpr[Gpr.Sp] >>> 0) + 4 * slot);
    });
  }

  /** In an even slot and the next, in the order that the halves have in memory. */
  override int64(): number {
    this.taken += this.taken % 2;
    return this.process.abi.bigEndian ? this.int() * 2 ** 32 + this.word() : super.int64();
  }
}
