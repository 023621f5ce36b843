// What happens around the processor: exceptions, HALT and RESET.

import { Exception, FROM_SUPERVISOR, Opcode, Reg, WORD, causeOf } from '../../../assembly/guests/lrvm/architecture.js';
import { CAUSE, Context, LrvmTrap, RESET_MODE, Service, VECTOR_AT_ZERO } from '../../../assembly/guests/lrvm/state.js';
import { Trap } from '../../../assembly/layout.js';
import type {
  FaultCause,
  InstructionPlace,
  MemoryLayout,
  PendingCall,
  Register,
  RequestedCall,
  System,
  Whereabouts,
} from '../../machine/guest.js';
import type { Processor } from '../../machine/processor.js';
import type { Bus } from './board/bus.js';
import { layoutOf } from './board/layout.js';
import type { BoardState, Motherboard } from './board/motherboard.js';
import { beginCall } from './calling.js';
import { LrvmCpu } from './cpu.js';
import { describeException, unhandled } from './exceptions.js';
import { Explainer, type ExplainedProgram } from './explainer.js';

/** By the low four bits of RESET's operand: whether to reset device `id`. Other values reset none. */
const RESET_SELECTORS: readonly ((id: number, avr: number) => boolean)[] = [
  () => true,
  (id, avr) => id === avr,
  (id, avr) => id !== avr,
  (id, avr) => id <= avr,
  (id, avr) => id >= avr,
];
const ONE_DEVICE = 1;
const SELECTOR_BITS = 0x0f;
/** The processor is reset if these are all clear. */
const SPARE_PROCESSOR_BITS = 0xf0;

interface State {
  exitCode?: number;
  registers: Record<string, number>;
  cycles: number;
  board: BoardState;
}

export class LrvmSystem implements System {
  exitCode: number | undefined;
  readonly nextEvent = Infinity;
  readonly memory: Bus;
  readonly layout: MemoryLayout;
  readonly fixedMemory = 'its memories and devices are those of the option board';
  readonly cpu: LrvmCpu;
  readonly explainer: Explainer;
  /** Set once an exception has ended the run, as the registers then show the handler's entry. */
  private fault?: Whereabouts;

  constructor(
    private readonly processor: Processor,
    readonly board: Motherboard,
    program: ExplainedProgram,
    private readonly vectorAtZero: boolean,
  ) {
    processor.settings.setUint32(VECTOR_AT_ZERO, Number(vectorAtZero), true);
    this.memory = board.bus;
    this.layout = layoutOf(board.bus.slots);
    this.cpu = new LrvmCpu(processor);
    this.explainer = new Explainer(this.cpu, board, program);
  }

  get configuration(): System['configuration'] {
    return { guest: 'lrvm', board: this.board.summary, vectorAtZero: this.vectorAtZero };
  }

  registers(): Map<string, Register> {
    return this.cpu.registers();
  }

  nameRegister(offset: number): string {
    return this.cpu.nameRegister(offset);
  }

  serve(kind: Service): void {
    if (kind === Service.Halt) this.exitCode = 0;
    else this.reset(this.cpu.word(RESET_MODE));
  }

  trap(kind: number, address: number): void {
    if (kind === LrvmTrap.Fetched) return void (this.processor.context |= Context.Fetched);
    const cause = this.causeOf(kind, address);
    if (cause === undefined) this.memory.mapEmptyPagesAround(address);
    else this.raise(cause, this.memory.refusal?.message);
  }

  describeTrap(kind: number, address: number): FaultCause | undefined {
    const cause = this.causeOf(kind, address);
    if (cause === undefined) return undefined;
    const isOfAccess = kind < Trap.FirstOfGuest;
    const description = describeException(cause, this.memory.refusal?.message);
    return { ...description, address: isOfAccess ? this.layout.addressOf(address) : undefined };
  }

  systemCall(kind: Service): RequestedCall {
    const isHalt = kind === Service.Halt;
    const args = isHalt ? [] : [BigInt(this.cpu.word(RESET_MODE))];
    return { number: isHalt ? Opcode.Halt : Opcode.Reset, name: isHalt ? 'halt' : 'reset', args, finish() {} };
  }

  beginCall(address: number, args: readonly bigint[]): PendingCall {
    return beginCall(this.cpu, this.memory, address, args);
  }

  save(): State {
    const { exitCode, cpu, board } = this;
    return { exitCode, registers: cpu.saveRegisters(), cycles: cpu.cycles, board: board.save() };
  }

  restore({ exitCode, registers, cycles, board }: State): void {
    this.exitCode = exitCode;
    this.fault = undefined;
    this.cpu.restoreRegisters(registers);
    this.cpu.cycles = cycles;
    this.board.restore(board);
  }

  advance(): void {
    this.memory.refusal = this.fault = undefined;
    this.cpu.updateCycles();
  }

  whereabouts(): Whereabouts {
    return this.fault ?? this.explainer.whereabouts(this.inUserland);
  }

  instructionAtPc(): InstructionPlace | undefined {
    return this.explainer.instructionAtPc(this.inUserland);
  }

  dispose(): void {
    this.board.dispose();
  }

  /** The mode in which the instruction began, which an EX that raises may have left. */
  get inUserland(): boolean {
    return (this.processor.context & Context.Userland) !== 0;
  }

  /** Undefined for a trap that is no exception. */
  // prettier-ignore
  private causeOf(kind: number, address: number): number | undefined {
    switch (kind) {
      case LrvmTrap.Exception: return this.cpu.word(CAUSE);
      case LrvmTrap.DivisionByZero: return causeOf(Exception.DivisionByZero, 0);
      case LrvmTrap.DivisionOverflow: return causeOf(Exception.DivisionOverflow, 0);
      case Trap.UnalignedLoad: case Trap.UnalignedStore: return causeOf(Exception.Unaligned, address % WORD);
      default: return this.memory.refusal && causeOf(Exception.Hardware, this.memory.refusal.data);
    }
  }

  /** Enters the handler for an exception of the instruction at the pc. */
  private raise(cause: number, detail?: string): void {
    const { cpu, processor } = this;
    const isHandled = cpu.get(Reg.Ev) !== 0 || this.vectorAtZero;
    if (!isHandled) this.fault = this.explainer.whereabouts(this.inUserland, cause);
    const userland = cpu.get(Reg.Smt) === 0;
    cpu.set(Reg.Et, userland ? cause : cause | FROM_SUPERVISOR);
    cpu.set(Reg.Era, processor.pc);
    processor.pc = cpu.get(Reg.Ev);
    cpu.set(Reg.Smt, 1);
    if (!isHandled) throw unhandled(cause, userland, detail);
    processor.countInstruction();
  }

  private reset(mode: number): void {
    const { cpu, board, processor } = this;
    const selector = mode & SELECTOR_BITS;
    const avr = cpu.get(Reg.Avr);
    // Both ways out of here change counts that the core takes in only between slices.
    processor.stop();
    if (selector === ONE_DEVICE && avr >= board.deviceCount) {
      processor.undoService();
      return this.raise(causeOf(Exception.UnknownDevice, avr));
    }
    board.reset((id) => RESET_SELECTORS[selector]?.(id, avr) ?? false);
    if ((mode & SPARE_PROCESSOR_BITS) === 0) cpu.reset();
  }
}
