import { MipsTrap, Service } from '../../../../assembly/guests/mips/state.js';
import { Trap } from '../../../../assembly/layout.js';
import { AccessError, GuestFault, hex32 } from '../../../machine/errors.js';
import { PAGE_SIZE } from '../../../machine/guest-memory.js';
import type {
  FaultCause,
  InstructionPlace,
  PendingCall,
  Register,
  RequestedCall,
  System,
  Whereabouts,
} from '../../../machine/guest.js';
import { formatReport } from '../../../machine/report.js';
import type { Environment } from '../../../os/environment.js';
import type { MipsProgram } from '../assembler/index.js';
import { argumentsOf, beginCall } from '../calling.js';
import { describeRefusal, describeTrap } from '../causes.js';
import { restoreCpu, saveCpu, type CpuState } from '../cpu-state.js';
import { Gpr, type MipsCpu } from '../cpu.js';
import type { MipsOptions } from '../options.js';
import { CallContext, CallFailure, type CallState } from './call-context.js';
import { Coprocessor0, Exception, type Coprocessor0State } from './coprocessor0.js';
import { AFTER_DEFAULT_HANDLER } from './default-handler.js';
import { Exceptions, isTransfer } from './exceptions.js';
import { Explainer } from './explainer.js';
import { HighMemory } from './high-memory.js';
import { MappedConsole, type ConsoleState } from './mapped-console.js';
import { DEVICES, EXCEPTION_VECTOR, MemoryMap, endOf } from './memory-map.js';
import { hasDefaultHandler, prepareStart, textOrigin } from './start-up.js';
import { nameOfCall, serveSystemCall } from './system-calls.js';
import { disassembleMips } from '../disassembler.js';

/** Warnings in one run. Each statement gets one at most. */
const MAX_WARNINGS = 20;

interface State {
  cpu: CpuState;
  coprocessor0: Coprocessor0State;
  console: ConsoleState;
  calls: CallState;
  break: number;
  usesDefaultHandler: boolean;
  /** MARS's, from DEVICES up. */
  highMemory?: Uint8Array;
}

/** The machine that SPIM or MARS presents around the processor. */
export class SimulatorSystem implements System {
  private readonly coprocessor: Coprocessor0;
  private readonly console: MappedConsole;
  private readonly highMemory?: HighMemory;
  readonly calls: CallContext;
  readonly exceptions: Exceptions;
  private readonly explainer: Explainer;
  private readonly warnedOf = new Set<string>();
  /** Every pc at which there was something to say, so that a loop of exceptions costs one look-up each time. */
  private readonly warnedAt = new Set<number>();
  /** The address after the last instruction of the user's text. */
  readonly textEnd: number;

  constructor(
    readonly cpu: MipsCpu,
    readonly program: MipsProgram,
    readonly options: MipsOptions,
    environment: Environment,
    private readonly report: (message: string) => void,
  ) {
    const mars = options.dialect === 'mars';
    const map = new MemoryMap(cpu.processor, program, mars, textOrigin(options));
    const coprocessor = (this.coprocessor = new Coprocessor0(cpu, mars));
    this.console = new MappedConsole(cpu, coprocessor, environment.console);
    this.highMemory = mars ? new HighMemory(options.mappedIo ? this.console : undefined) : undefined;
    cpu.processor.memory.mapDevice(DEVICES, mars ? HighMemory.SIZE : PAGE_SIZE, this.highMemory ?? this.console);

    const entry = prepareStart(cpu, program, options, environment.args);
    const { delayedBranches } = options;
    const explainer = (this.explainer = new Explainer({
      cpu,
      program,
      entry,
      stackSize: map.stackSize,
      delayedBranches,
    }));
    const warn = this.warn.bind(this);
    this.calls = new CallContext(cpu, mars, map, environment);
    this.exceptions = new Exceptions({
      cpu,
      coprocessor,
      map,
      program,
      explainer,
      mars,
      hasDefaultHandler: hasDefaultHandler(options),
      warn,
    });
    const lastText = program.segments.findLast(({ section }) => section === 'text');
    this.textEnd = lastText ? endOf(lastText) : textOrigin(options);
    for (const mistake of explainer.findMistakes().slice(0, MAX_WARNINGS)) report(formatReport('warning', mistake));
  }

  get exitCode(): number | undefined {
    return this.calls.exitCode;
  }

  get inDelaySlot(): boolean {
    return this.cpu.inDelaySlot;
  }

  get configuration(): System['configuration'] {
    const { dialect, delayedBranches, delayedLoads, mappedIo } = this.options;
    return { guest: 'mips', system: dialect, bigEndian: this.cpu.bigEndian, delayedBranches, delayedLoads, mappedIo };
  }

  get nextEvent(): number {
    if (!this.options.mappedIo) return Infinity;
    // After `advance`, an interrupt can only be waiting for a delay slot.
    if (this.coprocessor.wantsInterrupt) return this.cpu.processor.instructions + 1;
    return Math.min(this.coprocessor.timerDue, this.console.nextInterrupt);
  }

  registers(): Map<string, Register> {
    return new Map([...this.cpu.registers(), ...this.coprocessor.registers()]);
  }

  nameRegister(offset: number): string {
    return this.cpu.nameRegister(offset);
  }

  serve(kind: Service, address: number): void {
    if (kind === Service.SystemCall) this.serveSystemCall();
    else this.serveCoprocessor(address);
    this.cpu.completeLoad();
  }

  trap(trap: Trap | MipsTrap, address: number): void {
    if (!this.isPastText(trap)) return this.exceptions.trap(trap, address);
    // With delayed branches, a last `jr $ra` has its slot here.
    if (this.cpu.inDelaySlot) return this.cpu.skipInstruction();
    this.warn(() =>
      this.textEnd === textOrigin(this.options)
        ? 'the program has no instructions'
        : 'missing exit: the program ran past its last instruction; end it with system call 10',
    );
    this.calls.exitCode = 0;
  }

  describeTrap(trap: Trap | MipsTrap, address: number): FaultCause | undefined {
    const { cpu } = this;
    const isBranchInSlot = trap === MipsTrap.Reserved && cpu.inDelaySlot && isTransfer(cpu.peekWord(cpu.processor.pc)!);
    return isBranchInSlot || this.isPastText(trap) ? undefined : describeTrap(cpu, trap, address);
  }

  systemCall(kind: Service): RequestedCall | undefined {
    if (kind !== Service.SystemCall) return undefined;
    const { cpu } = this;
    const number = cpu.gpr[Gpr.V0];
    const finish = (result?: bigint): void => {
      if (result !== undefined) cpu.gpr[Gpr.V0] = Number(BigInt.asIntN(32, result));
      cpu.completeLoad();
    };
    return { number, name: nameOfCall(number), args: argumentsOf(cpu), finish };
  }

  beginCall(address: number, args: readonly bigint[]): PendingCall {
    return beginCall(this.cpu, address, args);
  }

  save(): State {
    return {
      cpu: saveCpu(this.cpu),
      coprocessor0: this.coprocessor.save(),
      console: this.console.save(),
      calls: this.calls.save(),
      break: this.calls.map.dataEnd,
      usesDefaultHandler: this.exceptions.usesDefaultHandler,
      highMemory: this.highMemory?.save(),
    };
  }

  restore(state: State): void {
    restoreCpu(this.cpu, state.cpu);
    this.coprocessor.restore(state.coprocessor0);
    this.console.restore(state.console);
    this.calls.map.dataEnd = state.break;
    this.exceptions.usesDefaultHandler = state.usesDefaultHandler;
    this.highMemory?.restore(state.highMemory);
    this.calls.restore(state.calls);
  }

  advance(): void {
    if (!this.options.mappedIo) return;
    this.console.advance();
    if (!this.coprocessor.wantsInterrupt || this.cpu.inDelaySlot) return;
    this.exceptions.raise(Exception.Interrupt, () => ({
      kind: 'interrupt',
      message: 'an interrupt, with no handler at 0x80000180',
    }));
  }

  whereabouts(): Whereabouts {
    const { pc } = this.cpu.processor;
    const inDefaultHandler = this.exceptions.usesDefaultHandler && pc >= EXCEPTION_VECTOR && pc < AFTER_DEFAULT_HANDLER;
    return inDefaultHandler ? this.explainer.explain(this.coprocessor.epc) : this.explainer.explain();
  }

  instructionAtPc(): InstructionPlace | undefined {
    const { pc } = this.cpu.processor;
    const word = this.cpu.peekWord(pc);
    return word === undefined ? undefined : { text: disassembleMips(word, pc), line: this.program.lineAt(pc) };
  }

  dispose(): void {
    this.calls.descriptors.closeAll();
    this.calls.environment.clock.cancel();
  }

  private isPastText(trap: Trap | MipsTrap): boolean {
    return (trap === MipsTrap.NoInstruction || trap === Trap.RefusedFetch) && this.cpu.processor.pc === this.textEnd;
  }

  private serveSystemCall(): void {
    try {
      serveSystemCall(this.calls);
    } catch (error) {
      if (!(error instanceof CallFailure || error instanceof AccessError)) throw error;
      const isAccess = error instanceof AccessError;
      const message = isAccess ? this.describeBadBuffer(error) : error.message;
      const cause = { kind: isAccess ? 'bad-address' : 'system-call', message };
      if (!this.calls.mars) throw new GuestFault(cause.kind, message);
      this.cpu.processor.undoService();
      if (!isAccess) return this.exceptions.raise(Exception.SystemCall, () => cause);
      this.exceptions.raise(
        error.access === 'read' ? Exception.LoadAddress : Exception.StoreAddress,
        () => cause,
        error.address,
      );
    }
  }

  private describeBadBuffer({ access, address }: AccessError): string {
    const refusal = describeRefusal(this.cpu, address, access === 'read' ? 'readable' : 'writable');
    return `system call ${this.cpu.gpr[Gpr.V0]} ${access}s ${hex32(address)}, ${refusal}`;
  }

  private serveCoprocessor(address: number): void {
    const { processor } = this.cpu;
    if (this.options.mappedIo) processor.stop();
    if (this.coprocessor.execute(this.cpu.peekWord(address)!)) return;
    processor.undoService();
    this.exceptions.trap(MipsTrap.Reserved, address);
  }

  private warn(message: () => string): void {
    const { pc } = this.cpu.processor;
    if (this.warnedOf.size === MAX_WARNINGS || this.warnedAt.has(pc)) return;
    this.warnedAt.add(pc);
    const address = this.explainer.culprit();
    const statement = this.explainer.statementAt(address);
    if (this.warnedOf.has(statement)) return;
    this.warnedOf.add(statement);
    this.report(formatReport('warning', { message: message(), ...this.explainer.explain(address) }));
  }
}
