import type { Register } from '../../../machine/guest.js';
import { WORD, wordRegister, type MipsCpu } from '../cpu.js';
import { functionOf, rdOf, rsOf, rtOf } from '../instruction-word.js';
import { EXCEPTION_VECTOR } from './memory-map.js';

export enum Exception {
  Interrupt = 0,
  LoadAddress = 4,
  StoreAddress,
  InstructionBus,
  DataBus,
  SystemCall,
  Breakpoint,
  ReservedInstruction,
  CoprocessorUnusable,
  Overflow,
  Trap,
  FloatingPoint = 15,
}

/** Bits of Cause. */
export enum Pending {
  Transmitter = 1 << 10,
  Receiver = 1 << 11,
  Timer = 1 << 15,
}

enum Control {
  BadVAddr = 8,
  Count = 9,
  Compare = 11,
  Status = 12,
  Cause = 13,
  Epc = 14,
}

enum Status {
  InterruptsEnabled = 1,
  ExceptionLevel = 2,
}

const INTERRUPT_BITS = 0xff00;
const CODE_BITS = 0x7c;
const IN_DELAY_SLOT = 1 << 31;

export const SPIM = {
  status: 0x3000_ff10,
  statusWritable: 0xf000_ff13,
  statusFixed: 0x3000_0010,
  causeWritable: 0x8000_ff7c,
};
const MARS = { status: 0x0000_ff11, statusWritable: -1, statusFixed: 0, causeWritable: -1 };

/** SPIM steps Count every 10 ms, in which it runs some tens of thousands of instructions. */
const INSTRUCTIONS_PER_COUNT = 10_000;

// The rs field of an instruction, and the function field of those that have its top bit.
const MFC0 = 0;
const CFC0 = 2;
const MTC0 = 4;
const CTC0 = 6;
const DI_EI = 11;
const ENABLES = 0x20;
const FIRST_OPERATION = 16;
const ERET = 0x18;
const WAIT = 0x20;

export interface Coprocessor0State {
  /** By number. Count has its value at the instruction count `countSetAt`. */
  registers: number[];
  controls: number[];
  countSetAt: number;
  timerDue?: number;
}

/** The system coprocessor: exception state, and a timer that runs on the instruction count. */
export class Coprocessor0 {
  /** The instruction count at which Count next steps onto Compare. */
  timerDue = Infinity;
  private readonly values = new Int32Array(32);
  /** For `cfc0` and `ctc0`. As in SPIM, they control nothing. */
  private readonly controls = new Int32Array(32);
  private readonly rules: typeof SPIM;
  /** The instruction count at which Count had the value that is stored. */
  private countSetAt = 0;

  constructor(
    private readonly cpu: MipsCpu,
    private readonly mars: boolean,
  ) {
    this.rules = mars ? MARS : SPIM;
    this.values[Control.Status] = this.rules.status;
  }

  get epc(): number {
    return this.values[Control.Epc] >>> 0;
  }

  get wantsInterrupt(): boolean {
    const status = this.read(Control.Status);
    const open = (status & (Status.InterruptsEnabled | Status.ExceptionLevel)) === Status.InterruptsEnabled;
    return open && (this.read(Control.Cause) & status & INTERRUPT_BITS) !== 0;
  }

  save(): Coprocessor0State {
    const { values, controls, countSetAt, timerDue } = this;
    return {
      registers: [...values],
      controls: [...controls],
      countSetAt,
      timerDue: timerDue < Infinity ? timerDue : undefined,
    };
  }

  restore({ registers, controls, countSetAt, timerDue = Infinity }: Coprocessor0State): void {
    this.values.set(registers);
    this.controls.set(controls);
    this.countSetAt = countSetAt;
    this.timerDue = timerDue;
  }

  setPending(bit: Pending, pending: boolean): void {
    if (pending) this.values[Control.Cause] |= bit;
    else this.values[Control.Cause] &= ~bit;
  }

  runTimer(): void {
    if (this.cpu.processor.instructions < this.timerDue) return;
    this.setPending(Pending.Timer, true);
    this.timerDue += 2 ** 32 * INSTRUCTIONS_PER_COUNT;
  }

  /** Runs a coprocessor 0 instruction. False if there is no such instruction. */
  execute(word: number): boolean {
    const { gpr } = this.cpu;
    const setRt = (value: number): void => void (rtOf(word) !== 0 && (gpr[rtOf(word)] = value));
    const status = this.values[Control.Status];
    if (rsOf(word) === MFC0) {
      setRt(this.read(rdOf(word)));
    } else if (rsOf(word) === MTC0) {
      this.write(rdOf(word), gpr[rtOf(word)]);
    } else if (rsOf(word) === CFC0) {
      setRt(this.controls[rdOf(word)]);
    } else if (rsOf(word) === CTC0) {
      this.controls[rdOf(word)] = gpr[rtOf(word)];
    } else if (rsOf(word) === DI_EI) {
      setRt(status);
      this.values[Control.Status] =
        word & ENABLES ? status | Status.InterruptsEnabled : status & ~Status.InterruptsEnabled;
    } else if (rsOf(word) >= FIRST_OPERATION && functionOf(word) === ERET) {
      this.values[Control.Status] = status & ~Status.ExceptionLevel;
      this.cpu.jump(this.epc);
    } else {
      return rsOf(word) >= FIRST_OPERATION && functionOf(word) === WAIT;
    }
    return true;
  }

  /** Goes to the vector, for the instruction at the pc. */
  enter(exception: Exception, badAddress: number): void {
    const { values, cpu } = this;
    let cause = (this.read(Control.Cause) & ~CODE_BITS) | (exception << 2);
    if (this.mars || !(values[Control.Status] & Status.ExceptionLevel)) {
      // For a delay slot EPC names the branch, so that a handler can run both again.
      values[Control.Epc] = (cpu.processor.pc & ~3) - (cpu.inDelaySlot ? WORD : 0);
      cause = cpu.inDelaySlot ? cause | IN_DELAY_SLOT : cause & ~IN_DELAY_SLOT;
    }
    if (exception >= Exception.LoadAddress && exception <= Exception.DataBus) values[Control.BadVAddr] = badAddress;
    values[Control.Cause] = cause;
    values[Control.Status] |= Status.ExceptionLevel;
    cpu.jump(EXCEPTION_VECTOR);
  }

  registers(): [string, Register][] {
    const names = ['BadVAddr', 'Count', 'Compare', 'Status', 'Cause', 'Epc'] as const;
    return names.map((name) => [
      name.toLowerCase(),
      wordRegister(
        () => this.read(Control[name]),
        (value) => this.write(Control[name], value),
      ),
    ]);
  }

  private get ticks(): number {
    return Math.floor((this.cpu.processor.instructions - this.countSetAt) / INSTRUCTIONS_PER_COUNT);
  }

  private read(register: Control): number {
    this.runTimer();
    return register === Control.Count ? (this.values[register] + this.ticks) | 0 : this.values[register];
  }

  private write(register: Control, value: number): void {
    const { values, rules } = this;
    this.runTimer();
    if (register === Control.Status) values[register] = (value & rules.statusWritable) | rules.statusFixed;
    else values[register] = register === Control.Cause ? value & rules.causeWritable : value;
    if (register === Control.Compare) this.setPending(Pending.Timer, false);
    if (register === Control.Count) this.countSetAt = this.cpu.processor.instructions;
    if (register === Control.Count || register === Control.Compare) {
      const steps = (values[Control.Compare] - this.read(Control.Count)) >>> 0 || 2 ** 32;
      this.timerDue = this.countSetAt + (this.ticks + steps) * INSTRUCTIONS_PER_COUNT;
    }
  }
}
