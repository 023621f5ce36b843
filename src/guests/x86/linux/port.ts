import { Gpr, Segment } from '../../../../assembly/guests/x86/state.js';
import type { RequestedCall } from '../../../machine/guest.js';
import type { CallArguments, LinuxAbi } from '../../../os/linux/abi.js';
import type { CallFamily } from '../../../os/linux/calls/call.js';
import { clone } from '../../../os/linux/calls/threads.js';
import type { HandlerCall, LinuxPort } from '../../../os/linux/port.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { leaveHandler } from '../../../os/linux/signals/delivery.js';
import { threadFormatOf, type ThreadFormat } from '../../../os/linux/state/thread-format.js';
import { restoreCpu, saveCpu } from '../cpu-state.js';
import type { ThreadState, X86Cpu } from '../cpu.js';
import { I386, X86_64 } from './abi.js';
import { Arguments64, REGISTERS_OF_32, REGISTERS_OF_64, argumentsOf32 } from './arguments.js';
import { Frames32 } from './frames-32.js';
import { Frames64 } from './frames-64.js';
import type { LastException } from './frames.js';
import { OLD_CALLS } from './old-calls.js';
import { archPrctl, getThreadArea, setBase, setThreadArea } from './thread-pointers.js';

/** Both conventions for system calls, and the calls that only x86 has. A program of either kind may use both. */
export class X86Port implements LinuxPort<ThreadState> {
  lastException: LastException = { vector: 0, error: 0, address: 0n };
  private readonly frames32: Frames32;
  private readonly frames64: Frames64;

  private readonly callsOf64: CallFamily = {
    arch_prctl: (p, a) => archPrctl(this.cpu, p.user, a.int(), a.word()),
    clone: (p, a) =>
      clone(p, { flags: a.int(), stack: a.word(), parentId: a.word(), childId: a.word(), threadPointer: a.word() }),
    rt_sigreturn: (p) => leaveHandler(p, () => this.frames64.leave(p)),
  };

  private readonly callsOf32: CallFamily = {
    ...OLD_CALLS,
    set_thread_area: (p, a) => setThreadArea(this.cpu, p.user, a.word()),
    get_thread_area: (p, a) => getThreadArea(this.cpu, p.user, a.word()),
    sigreturn: (p) => leaveHandler(p, () => this.frames32.leave(p, false)),
    rt_sigreturn: (p) => leaveHandler(p, () => this.frames32.leave(p, true)),
  };

  constructor(readonly cpu: X86Cpu) {
    this.frames32 = new Frames32(cpu);
    this.frames64 = new Frames64(cpu);
  }

  get instructions(): number {
    return this.cpu.processor.instructions;
  }

  get stackPointer(): number {
    const { gprHalves, codeBits } = this.cpu;
    return gprHalves[2 * Gpr.Sp] + (codeBits === 64 ? gprHalves[2 * Gpr.Sp + 1] * 2 ** 32 : 0);
  }

  /** Serves the `syscall` at `address`. */
  serve64(process: LinuxProcess, address: number): void {
    this.serve(process, X86_64, new Arguments64(this.cpu.gprHalves), address, this.callsOf64);
  }

  /** Serves the `int 0x80` at `address`. */
  serve32(process: LinuxProcess, address: number): void {
    this.serve(process, I386, argumentsOf32(this.cpu.gprHalves), address, this.callsOf32);
  }

  /** For hooks: the `syscall` at hand, or with 32 bits the `int 0x80`. */
  requestedCall(bits: 32 | 64): RequestedCall {
    const { gpr, gprHalves, codeBits } = this.cpu;
    const [abi, registers] = bits === 64 ? [X86_64, REGISTERS_OF_64] : [I386, REGISTERS_OF_32];
    const number = gprHalves[2 * Gpr.Ax];
    return {
      number,
      name: abi.calls[number],
      args: registers.map((register) => BigInt.asUintN(bits, gpr[register])),
      finish: (result = 0n) => void (gpr[Gpr.Ax] = BigInt.asUintN(codeBits === 64 ? 64 : 32, result)),
    };
  }

  stop(): void {
    this.cpu.processor.stop();
  }

  get threadFormat(): ThreadFormat {
    return threadFormatOf(this.cpu, saveCpu, restoreCpu);
  }

  save(): ThreadState {
    return this.cpu.saveThread();
  }

  restore(thread: ThreadState): void {
    this.cpu.restoreThread(thread);
  }

  registersOfChild({ abi, user }: LinuxProcess, stack: number, threadPointer: number | undefined): ThreadState {
    const { cpu } = this;
    const parent = cpu.saveThread();
    try {
      this.setResult(0);
      if (stack !== 0) cpu.gpr[Gpr.Sp] = BigInt(stack);
      if (threadPointer !== undefined && abi === I386) setThreadArea(cpu, user, threadPointer);
      else if (threadPointer !== undefined) setBase(cpu, Segment.Fs, threadPointer);
      return cpu.saveThread();
    } finally {
      cpu.restoreThread(parent);
    }
  }

  setResult(result: number): void {
    const { gprHalves, codeBits } = this.cpu;
    gprHalves[2 * Gpr.Ax] = result;
    gprHalves[2 * Gpr.Ax + 1] = codeBits === 64 ? Math.floor(result / 2 ** 32) : 0;
  }

  restartCall(address: number): void {
    this.cpu.jump(address);
  }

  enterHandler(process: LinuxProcess, call: HandlerCall): void {
    (process.abi === I386 ? this.frames32 : this.frames64).enter(process, call, this.lastException);
  }

  private serve(process: LinuxProcess, abi: LinuxAbi, args: CallArguments, address: number, calls: CallFamily): void {
    const number = this.cpu.gprHalves[2 * Gpr.Ax];
    if (abi === process.abi) process.serve(number, args, address, calls);
    else process.withAbi(abi, () => process.serve(number, args, address, calls));
  }
}
