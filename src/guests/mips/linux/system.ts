import { MipsTrap, Service } from '../../../../assembly/guests/mips/state.js';
import { Trap } from '../../../../assembly/layout.js';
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
import { causeOf, describeTrap, showRegisters } from '../causes.js';
import { restoreCpu, saveCpu, type CpuState } from '../cpu-state.js';
import { Gpr, WORD, type MipsCpu } from '../cpu.js';
import { disassembleMips, registersRead } from '../disassembler.js';
import { callTargetOf, rtOf } from '../instruction-word.js';
import type { O32Port } from './port.js';

/** By the kind of a cause. Any other is an illegal instruction. */
const SIGNALS: Record<string, [Fault['signal'], FaultCode] | undefined> = {
  overflow: ['SIGFPE', FaultCode.FPE_INTOVF],
  'division-by-zero': ['SIGFPE', FaultCode.Usual],
  'floating-point': ['SIGFPE', FaultCode.FPE_FLTINV],
  breakpoint: ['SIGTRAP', FaultCode.Usual],
  trap: ['SIGTRAP', FaultCode.Usual],
};

interface State {
  cpu: CpuState;
  process: ProcessState;
}

export class MipsLinuxSystem extends LinuxSystem {
  readonly configuration = { guest: 'mips', system: 'linux' };
  readonly cpu: MipsCpu;

  constructor(
    private readonly port: O32Port,
    process: LinuxProcess,
  ) {
    super(process);
    this.cpu = port.cpu;
    this.cpu.jump(process.entry);
    this.cpu.gpr[Gpr.Sp] = process.stackPointer;
  }

  get inDelaySlot(): boolean {
    return this.cpu.inDelaySlot;
  }

  describeTrap(trap: Trap | MipsTrap, address: number): FaultCause | undefined {
    return describeTrap(this.cpu, trap, address);
  }

  systemCall(kind: Service): RequestedCall | undefined {
    return kind === Service.SystemCall ? this.port.requestedCall(this.process) : undefined;
  }

  beginCall(address: number, args: readonly bigint[]): PendingCall {
    const call = beginCall(this.cpu, address, args);
    // The start-up code may not have run.
    this.cpu.gpr[Gpr.Gp] ||= this.findSymbol('_gp') ?? 0;
    return call;
  }

  save(): State {
    return { cpu: saveCpu(this.cpu), process: saveProcess(this.process) };
  }

  restore({ cpu, process }: State): void {
    restoreCpu(this.cpu, cpu);
    restoreProcess(this.process, process);
  }

  registers(): Map<string, Register> {
    return this.cpu.registers();
  }

  nameRegister(offset: number): string {
    return this.cpu.nameRegister(offset);
  }

  serve(kind: Service, address: number): void {
    if (kind === Service.SystemCall) return this.port.serve(this.process, address);
    this.cpu.processor.undoService();
    const explain: Fault['explain'] = () => ({
      kind: 'illegal-instruction',
      message: 'coprocessor 0 is only for the kernel',
    });
    this.raise({ signal: 'SIGILL', code: FaultCode.Usual, address: BigInt(address), explain });
  }

  trap(trap: Trap | MipsTrap, address: number): void {
    if (trap === MipsTrap.BrokenLink) return this.failStoreConditional();
    const [signal, code, at] = this.signalOf(trap, address);
    this.raise({ signal, code, address: BigInt(at), explain: () => causeOf(this.cpu, trap, address) });
  }

  whereabouts(): Whereabouts {
    const { cpu } = this;
    const { pc } = cpu.processor;
    const word = cpu.peekWord(pc);
    const details = word === undefined ? [] : [`at ${this.describe(pc)}: ${disassembleMips(word, pc)}`];
    if (word !== undefined) details.push(...showRegisters(cpu, registersRead(word)));
    const call = cpu.address(Gpr.Ra) - 2 * WORD;
    if (callTargetOf(cpu.peekWord(call) ?? 0, call) !== undefined)
      details.push(`the last call was at ${this.describe(call)}`);
    else if (cpu.address(Gpr.Ra) === pc) details.push('$ra holds this address: was a return address overwritten?');
    return { details: [...details, ...this.threadDetails()] };
  }

  instructionAtPc(): InstructionPlace | undefined {
    const { pc } = this.cpu.processor;
    const word = this.cpu.peekWord(pc);
    return word === undefined ? undefined : { text: disassembleMips(word, pc), symbol: this.functionAt(pc) };
  }

  private failStoreConditional(): void {
    const { cpu } = this;
    cpu.gpr[rtOf(cpu.peekWord(cpu.processor.pc)!)] = 0;
    cpu.skipInstruction();
  }

  private signalOf(trap: Trap | MipsTrap, address: number): [Fault['signal'], FaultCode, address: number] {
    const { pc } = this.cpu.processor;
    switch (trap) {
      case Trap.RefusedLoad:
      case Trap.RefusedStore:
        return ['SIGSEGV', this.refusalCode(address), address];
      case Trap.RefusedFetch:
        return ['SIGSEGV', this.refusalCode(pc), pc];
      case Trap.UnalignedLoad:
      case Trap.UnalignedStore:
        return ['SIGBUS', FaultCode.Usual, address];
      case MipsTrap.UnalignedFetch:
        return ['SIGBUS', FaultCode.Usual, pc];
      case Trap.Float:
        return ['SIGFPE', floatFaultCode(address), pc];
      default:
        return [...(SIGNALS[causeOf(this.cpu, trap, address).kind] ?? (['SIGILL', FaultCode.Usual] as const)), pc];
    }
  }
}
