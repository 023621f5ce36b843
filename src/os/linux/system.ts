import { Float } from '../../../assembly/ir/ops.js';
import { GuestFault } from '../../machine/errors.js';
import type {
  InstructionPlace,
  PendingCall,
  Register,
  RequestedCall,
  System,
  Whereabouts,
} from '../../machine/guest.js';
import type { SymbolOffset } from '../elf/elf.js';
import type { LinuxProcess } from './process.js';
import { handleFault, hasHandler } from './signals/delivery.js';
import { type SignalName, USUAL_SIGNALS } from './signals/names.js';
import { nameAddress, nameFunction, placeOf } from './symbols.js';

/** Values of `si_code` for faults. */
export enum FaultCode {
  /** SEGV_MAPERR, BUS_ADRALN, FPE_INTDIV, ILL_ILLOPC or TRAP_BRKPT. */
  Usual = 1,
  SEGV_ACCERR = 2,
  ILL_ILLOPN = SEGV_ACCERR,
  FPE_INTOVF = SEGV_ACCERR,
  FPE_FLTDIV = 3,
  FPE_FLTOVF = 4,
  FPE_FLTUND = 5,
  FPE_FLTRES = 6,
  FPE_FLTINV = 7,
  Kernel = 0x80,
}

/** In the order of their priority. */
const FLOAT_CODES: [Float, FaultCode][] = [
  [Float.Invalid, FaultCode.FPE_FLTINV],
  [Float.DivisionByZero, FaultCode.FPE_FLTDIV],
  [Float.Overflow, FaultCode.FPE_FLTOVF],
  [Float.Underflow, FaultCode.FPE_FLTUND],
  [Float.Inexact, FaultCode.FPE_FLTRES],
];

/** For the Float flags that an instruction raised. */
export function floatFaultCode(flags: number): FaultCode {
  return FLOAT_CODES.find(([flag]) => flags & flag)?.[1] ?? FaultCode.FPE_FLTINV;
}

export interface Fault {
  signal: SignalName;
  code: FaultCode;
  /** For `si_addr`. */
  address: bigint;
  /** Asked only if no handler takes the fault. */
  explain(): { kind: string; message: string };
}

/** What the systems of all ports share. */
export abstract class LinuxSystem implements System {
  constructor(readonly process: LinuxProcess) {}

  get exitCode(): number | undefined {
    return this.process.exitCode;
  }

  get nextEvent(): number {
    return this.process.scheduler.nextEvent;
  }

  abstract readonly configuration: System['configuration'];
  abstract systemCall(kind: number): RequestedCall | undefined;
  abstract beginCall(address: number, args: readonly bigint[]): PendingCall;
  abstract save(): object;
  abstract restore(state: object): void;
  abstract registers(): Map<string, Register>;
  abstract nameRegister(offset: number): string;
  abstract serve(kind: number, address: number): void;
  abstract trap(kind: number, address: number): void;
  abstract whereabouts(): Whereabouts;
  abstract instructionAtPc(): InstructionPlace | undefined;

  findSymbol(name: string): number | undefined {
    const { elf, bias } = this.process.program;
    const address = elf.addressOf(name);
    return address === undefined ? undefined : address + bias;
  }

  symbolAt(address: number): SymbolOffset | undefined {
    return placeOf(this.process, address).symbol;
  }

  noteMapping(address: number, length: number, isMapped: boolean): void {
    this.process.space.note(address, length, isMapped);
  }

  advance(): void {
    this.process.scheduler.advance();
  }

  flush(): void {
    this.process.sharedMappings.flush();
  }

  dispose(): void {
    this.process.dispose();
  }

  protected isHandled(signal: SignalName): boolean {
    return hasHandler(this.process, this.process.abi.signals[signal]);
  }

  /** Enters the program's handler, or throws the GuestFault that ends the run. */
  protected raise({ signal, code, address, explain }: Fault): void {
    const { process } = this;
    if (handleFault(process, { signal: process.abi.signals[signal], code, address })) return;
    const isOverflow = signal === 'SIGSEGV' && process.isStackOverflow(Number(address));
    const { kind, message } = isOverflow
      ? { kind: 'stack-overflow', message: 'stack overflow: is there endless recursion?' }
      : explain();
    throw new GuestFault(kind, `${message} (${signal})`, USUAL_SIGNALS[signal]);
  }

  /** The `si_code` of an access that was refused. */
  protected refusalCode(address: number): FaultCode {
    return this.process.memory.rightsAt(address) === undefined ? FaultCode.Usual : FaultCode.SEGV_ACCERR;
  }

  /** The address, with its symbol and library if they are known. */
  protected describe(address: number): string {
    return nameAddress(this.process, address);
  }

  protected functionAt(address: number): string | undefined {
    return nameFunction(this.process, address);
  }

  /** A line that names the current thread, if there are several. */
  protected threadDetails(): string[] {
    const { thread, scheduler } = this.process;
    return scheduler.threads.length > 1 ? [`in thread ${thread.id}, one of ${scheduler.threads.length}`] : [];
  }
}
