import { Gpr, Service, X86Trap } from '../../../../assembly/guests/x86/state.js';
import type { Trap } from '../../../../assembly/layout.js';
import type {
  FaultCause,
  InstructionPlace,
  PendingCall,
  Register,
  RequestedCall,
  Whereabouts,
} from '../../../machine/guest.js';
import { restoreProcess, saveProcess, type ProcessState } from '../../../os/linux/process-state.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { type Fault, FaultCode, LinuxSystem, floatFaultCode } from '../../../os/linux/system.js';
import { beginCall } from '../calling.js';
import { type Cause, causeOf, instructionAt } from '../causes.js';
import { restoreCpu, saveCpu, type CpuState } from '../cpu-state.js';
import type { X86Cpu } from '../cpu.js';
import type { X86Options } from '../options.js';
import { nameRegister, registersOf } from '../registers.js';
import { Vector } from '../vector.js';
import { Explainer, type ProgramSource } from './explainer.js';
import type { LastException } from './frames.js';
import type { X86Port } from './port.js';

/** A page fault's error code. */
const PAGE_FAULT = { present: 1, user: 4, read: 0, write: 2, execute: 0x10 };

/** `int3`, `into` and `int1`, which are complete when their handler starts, and `int`, which has a byte more. */
const ONE_BYTE_TRAPS = [0xcc, 0xce, 0xf1];
const INT = 0xcd;

interface State {
  cpu: CpuState;
  process: ProcessState;
  lastException: LastException;
}

export class X86LinuxSystem extends LinuxSystem {
  readonly configuration;
  readonly cpu: X86Cpu;

  constructor(
    private readonly port: X86Port,
    process: LinuxProcess,
    readonly syntax: X86Options['syntax'],
    private readonly source?: ProgramSource,
  ) {
    super(process);
    this.cpu = port.cpu;
    this.configuration = { guest: 'x86', system: 'linux', bits: this.cpu.bits };
    this.cpu.gpr[Gpr.Sp] = BigInt(process.stackPointer);
    this.cpu.jump(process.entry);
  }

  registers(): Map<string, Register> {
    return registersOf(this.cpu);
  }

  nameRegister(offset: number): string {
    return nameRegister(this.cpu, offset);
  }

  serve(kind: Service, address: number): void {
    const { cpu, port, process } = this;
    if (kind === Service.ReadTimeStamp) return cpu.readTimeStamp();
    if (kind === Service.LegacySystemCall) return port.serve32(process, address);
    if (cpu.codeBits === 64) return port.serve64(process, address);
    cpu.processor.undoService();
    const explain: Fault['explain'] = () => ({
      kind: 'illegal-instruction',
      message: 'syscall is for 64-bit code: use int 0x80',
    });
    this.raise({ signal: 'SIGILL', code: FaultCode.ILL_ILLOPN, address: BigInt(address), explain });
  }

  trap(trap: Trap | X86Trap, address: number): void {
    const { cpu } = this;
    const cause = causeOf(cpu, trap, address);
    const [signal, code, at] = this.signalOf(cause, address);
    this.noteException(cause);
    const isComplete = trap === X86Trap.Breakpoint || trap === X86Trap.Overflow || trap === X86Trap.Debug;
    if (isComplete && this.isHandled(signal)) this.skipTrapInstruction();
    this.raise({ signal, code, address: at, explain: () => ({ kind: cause.kind, message: cause.message() }) });
  }

  describeTrap(trap: Trap | X86Trap, at: number): FaultCause {
    const { kind, message, address } = causeOf(this.cpu, trap, at);
    return { kind, message: message(), address: address === undefined ? undefined : Number(address) };
  }

  systemCall(kind: Service): RequestedCall | undefined {
    if (kind === Service.LegacySystemCall) return this.port.requestedCall(32);
    return kind === Service.SystemCall && this.cpu.codeBits === 64 ? this.port.requestedCall(64) : undefined;
  }

  beginCall(address: number, args: readonly bigint[]): PendingCall {
    return beginCall(this.cpu, address, args);
  }

  save(): State {
    return {
      cpu: saveCpu(this.cpu),
      process: saveProcess(this.process),
      lastException: this.port.lastException,
    };
  }

  restore({ cpu, process, lastException }: State): void {
    restoreCpu(this.cpu, cpu);
    this.port.lastException = lastException;
    restoreProcess(this.process, process);
  }

  whereabouts(): Whereabouts {
    const { details, ...place } = new Explainer(this.port, this.process, this.syntax, this.source).whereabouts();
    return { ...place, details: [...details, ...this.threadDetails()] };
  }

  instructionAtPc(): InstructionPlace | undefined {
    const instruction = instructionAt(this.cpu, this.syntax);
    if (!instruction) return undefined;
    const { text, address } = instruction;
    return { text, line: this.source?.assembled.lineAt(address), symbol: this.functionAt(address) };
  }

  signalOf({ vector, address = 0n }: Cause, floatFlags: number): [Fault['signal'], FaultCode, address: bigint] {
    const pc = BigInt(this.cpu.processor.pc);
    switch (vector) {
      case Vector.DivideError:
        return ['SIGFPE', FaultCode.Usual, pc];
      case Vector.SimdException:
      case Vector.X87Error:
        return ['SIGFPE', floatFaultCode(floatFlags), pc];
      case Vector.Debug:
        return ['SIGTRAP', FaultCode.Usual, pc];
      case Vector.Breakpoint:
        return ['SIGTRAP', FaultCode.Kernel, 0n];
      case Vector.InvalidOpcode:
        return ['SIGILL', FaultCode.ILL_ILLOPN, pc];
      case Vector.PageFault:
        return ['SIGSEGV', this.refusalCode(Number(address)), address];
      default:
        return ['SIGSEGV', FaultCode.Kernel, 0n];
    }
  }

  private noteException({ vector, address, access }: Cause): void {
    const { port, process } = this;
    port.lastException = { ...port.lastException, vector, error: 0 };
    if (vector !== Vector.PageFault) return;
    const present = process.memory.rightsAt(Number(address)) ? PAGE_FAULT.present : 0;
    port.lastException = { vector, error: PAGE_FAULT.user | present | PAGE_FAULT[access!], address: address! };
  }

  private skipTrapInstruction(): void {
    const { processor } = this.cpu;
    const byteAt = (address: number): number => processor.memory.peek(address, 1)[0];
    let opcode = processor.pc;
    while (byteAt(opcode) !== INT && !ONE_BYTE_TRAPS.includes(byteAt(opcode))) opcode++;
    this.cpu.jump(opcode + (byteAt(opcode) === INT ? 2 : 1));
    processor.countInstruction();
  }
}
