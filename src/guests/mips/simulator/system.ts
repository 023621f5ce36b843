import { MipsTrap, Service } from '../../../../assembly/guests/mips/state.js';
import { Trap } from '../../../../assembly/layout.js';
import { AccessError, GuestFault, hex32 } from '../../../machine/errors.js';
import { PAGE_SIZE } from '../../../machine/guest-memory.js';
import type { InstructionPlace, Register, System, Whereabouts } from '../../../machine/guest.js';
import { formatReport } from '../../../machine/report.js';
import type { Environment } from '../../../os/environment.js';
import type { MipsProgram } from '../assembler/index.js';
import { describeRefusal } from '../causes.js';
import { Gpr, type MipsCpu } from '../cpu.js';
import type { MipsOptions } from '../options.js';
import { CallContext, CallFailure } from './call-context.js';
import { Coprocessor0, Exception } from './coprocessor0.js';
import { AFTER_DEFAULT_HANDLER } from './default-handler.js';
import { Exceptions } from './exceptions.js';
import { Explainer } from './explainer.js';
import { HighMemory, MappedConsole } from './mapped-console.js';
import { DEVICES, EXCEPTION_VECTOR, MemoryMap, endOf } from './memory-map.js';
import { hasDefaultHandler, prepareStart, textOrigin } from './start-up.js';
import { serveSystemCall } from './system-calls.js';
import { disassembleMips } from '../disassembler.js';

/** Warnings in one run. Each statement gets one at most. */
const MAX_WARNINGS = 20;

/** The machine that SPIM or MARS presents around the processor. */
export class SimulatorSystem implements System {
  private readonly coprocessor: Coprocessor0;
  private readonly console: MappedConsole;
  private readonly calls: CallContext;
  private readonly exceptions: Exceptions;
  private readonly explainer: Explainer;
  private readonly warnedOf = new Set<string>();
  /** Every pc at which there was something to say, so that a loop of exceptions costs one look-up each time. */
  private readonly warnedAt = new Set<number>();
  /** The address after the last instruction of the user's text. */
  private readonly textEnd: number;

  constructor(
    private readonly cpu: MipsCpu,
    private readonly program: MipsProgram,
    private readonly options: MipsOptions,
    environment: Environment,
    private readonly report: (message: string) => void,
  ) {
    const mars = options.dialect === 'mars';
    const map = new MemoryMap(cpu.processor, program, mars, textOrigin(options));
    const coprocessor = (this.coprocessor = new Coprocessor0(cpu, mars));
    this.console = new MappedConsole(cpu, coprocessor, environment.console);
    if (mars)
      cpu.processor.memory.mapDevice(
        DEVICES,
        HighMemory.SIZE,
        new HighMemory(options.mappedIo ? this.console : undefined),
      );
    else cpu.processor.memory.mapDevice(DEVICES, PAGE_SIZE, this.console);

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
    const hasNoCode = trap === MipsTrap.NoInstruction || trap === Trap.RefusedFetch;
    if (!hasNoCode || this.cpu.processor.pc !== this.textEnd) return this.exceptions.trap(trap, address);
    // With delayed branches, a last `jr $ra` has its slot here.
    if (this.cpu.inDelaySlot) return this.cpu.skipInstruction();
    this.warn(() =>
      this.textEnd === textOrigin(this.options)
        ? 'the program has no instructions'
        : 'missing exit: the program ran past its last instruction; end it with system call 10',
    );
    this.calls.exitCode = 0;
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
