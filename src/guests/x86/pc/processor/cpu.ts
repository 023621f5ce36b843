import { Access, Cr0, NEXT_IP, PcTrap, ROM_START, Table } from '../../../../../assembly/guests/x86/pc/state.js';
import { Context, Flag, Request, Segment } from '../../../../../assembly/guests/x86/state.js';
import { PAGE_SIZE } from '../../../../../assembly/layout.js';
import { Rights } from '../../../../machine/guest-memory.js';
import type { Register } from '../../../../machine/guest.js';
import { toHex } from '../../../../machine/integer-text.js';
import type { Processor } from '../../../../machine/processor.js';
import { MAX_INSTRUCTION_LENGTH, disassemble, type Disassembled } from '../../disassembler.js';
import type { X86Options } from '../../options.js';
import { SEGMENT_NAMES, nameRegister } from '../../registers.js';
import { Vector } from '../../vector.js';
import type { Bus } from './bus.js';
import { Delivery } from './delivery.js';
import { Descriptor, ringOf } from './descriptors.js';
import { Exception } from './exceptions.js';
import { disassembleHostCall } from './host-call.js';
import { realHandler } from './interrupts.js';
import { Operands } from './operands.js';
import { usePort } from './ports.js';
import { pcRegistersOf } from './registers.js';
import { serveRequest } from './requests.js';
import { codeSegment, enterCode, jumpReal, requireCode, segmentFor } from './segments.js';
import { restoreCpu, saveCpu, type PcCpuState } from './snapshot.js';
import { CpuState, REAL_LIMIT } from './state.js';
import { throwForTrap, type AnyTrap } from './traps.js';

const DR6_SINGLE_STEP = 0x4000n;

/**
 * A PC's processor. An interrupt comes at the same instruction on every engine, because a slice ends wherever one
 * becomes possible: at the machine's own events, and after any instruction that unmasks or raises a request.
 */
export class PcCpu extends CpuState {
  private readonly operands = new Operands(this.core);
  private readonly delivery = new Delivery(this);

  constructor(
    processor: Processor,
    private readonly bus: Bus,
  ) {
    super(processor);
  }

  /** The instruction count at which `advance` must be called, or Infinity. */
  get nextEvent(): number {
    return this.needsAdvance ? this.processor.instructions + 1 : Infinity;
  }

  private get needsAdvance(): boolean {
    return (this.controlFlags & Flag.Trap) !== 0 || (this.interruptRequest && this.interruptsEnabled);
  }

  /** Between slices: delivers the trap that follows a step, and then an interrupt. */
  advance(): void {
    const { instructions } = this.processor;
    if (this.stepEnd !== undefined && instructions >= this.stepEnd) {
      this.stepEnd = undefined;
      if (!this.isInShadow) this.trapStep();
    }
    // Where a slice ends within a repeated instruction depends on the engine.
    const isHeld = (this.processor.context & (Context.Shadow | Context.Repeating)) !== 0;
    while (this.interruptRequest && this.interruptsEnabled && !isHeld)
      this.delivery.interrupt(this.bus.acknowledgeInterrupt());
    if (this.controlFlags & Flag.Trap) this.stepEnd = instructions + 1;
  }

  serve(request: Request): void {
    try {
      if (request < Request.In || request > Request.Outs) {
        serveRequest(this, this.bus, request, this.operands);
        this.enterMode();
      } else if (!usePort(this, this.bus, request, this.operands) && this.stepEnd !== undefined) {
        this.trapStep();
      }
    } catch (error) {
      if (!(error instanceof Exception)) throw error;
      if (!error.isAfterInstruction) this.processor.undoService();
      this.delivery.raise(error, request === Request.Int ? `int ${toHex(this.operands.first)}` : undefined);
    }
    if (this.needsAdvance) this.processor.stop();
  }

  trap(trap: AnyTrap, _address?: number): void {
    if (trap === PcTrap.Finished || trap === PcTrap.FinishedInShadow) {
      this.processor.countInstruction();
      this.isInShadow = trap === PcTrap.FinishedInShadow;
      this.rip = this.core.view.getBigUint64(NEXT_IP, true);
    } else if (trap === PcTrap.ElementDone) {
      this.trapStep();
    } else if (trap === PcTrap.CodeLimit && !this.isProtected && this.rip > REAL_LIMIT) {
      this.rip &= BigInt(REAL_LIMIT);
    } else if (trap < PcTrap.SegmentRead || !this.forgivesLimit((trap - PcTrap.SegmentRead) & 7)) {
      try {
        throwForTrap(this, trap);
      } catch (error) {
        if (!(error instanceof Exception)) throw error;
        this.delivery.raise(error);
      }
    }
  }

  private trapStep(): void {
    this.debug[6] |= DR6_SINGLE_STEP;
    this.delivery.raise(new Exception(Vector.Debug, 'the trap flag is set'));
  }

  /** The BIOS's handler would only return to the same instruction, and many boot sectors were never tried on hardware. */
  private forgivesLimit(segment: Segment): boolean {
    const vector = segment === Segment.Ss ? Vector.StackFault : Vector.GeneralProtection;
    const limit = this.segmentLimits[segment];
    if (!this.isReal || limit !== REAL_LIMIT || !this.isLeftToBios(vector)) return false;
    const name = SEGMENT_NAMES[segment];
    this.bus.warn(
      `an offset beyond 64 KiB in ${name} would fault on a real processor in real mode; going on, as QEMU does`,
    );
    this.segmentLimits[segment] = 0xffff_ffff;
    this.enterMode();
    return true;
  }

  private isLeftToBios(vector: Vector): boolean {
    return succeeds(() => realHandler(this, vector) >>> 16 === ROM_START >> 4);
  }

  /** As a boot loader does. The segment registers have yet to be loaded. */
  enterProtectedMode(gdtBase: number, gdtLimit: number): void {
    this.tableBases[Table.Global] = BigInt(gdtBase);
    this.tableLimits[Table.Global] = gdtLimit;
    this.control[0] |= BigInt(Cr0.Protected);
    this.enterMode();
  }

  /** A load of cs keeps rip, and takes the selector's ring. */
  loadSegment(segment: Segment, selector: number): boolean {
    return succeeds(() => {
      if (segment !== Segment.Cs) {
        this.setSegment(segment, segmentFor(this, segment, selector & 0xffff));
      } else if (this.isProtected) {
        const descriptor = Descriptor.of(this, selector & 0xffff, 'cs');
        requireCode(this, descriptor);
        enterCode(this, codeSegment(descriptor, ringOf(selector)), this.rip);
      } else {
        jumpReal(this, selector & 0xffff, this.rip);
      }
      this.enterMode();
      return true;
    });
  }

  registers(): Map<string, Register> {
    return pcRegistersOf(this);
  }

  nameRegister(offset: number): string {
    return nameRegister(this, offset);
  }

  save(): PcCpuState {
    return saveCpu(this);
  }

  restore(state: PcCpuState): void {
    restoreCpu(this, state);
  }

  /** Like the next two, it needs no rights and marks no page. */
  physicalAddress(linear: bigint): number | undefined {
    const physical = this.kernels.translateLinear(linear, Access.Peek);
    return physical < 0 ? undefined : physical;
  }

  /** Shorter than `length` if it meets a page that is not mapped to memory. */
  peekLinear(linear: bigint, length: number): Uint8Array {
    const pieces = this.piecesOf(linear, length);
    const bytes = new Uint8Array(pieces.reduce((sum, { size }) => sum + size, 0));
    for (const { physical, offset, size } of pieces) bytes.set(this.processor.memory.peek(physical, size), offset);
    return bytes;
  }

  /** Returns false, and writes nothing, unless all is mapped to memory. */
  pokeLinear(linear: bigint, bytes: Uint8Array): boolean {
    const pieces = this.piecesOf(linear, bytes.length);
    if (pieces.reduce((sum, { size }) => sum + size, 0) < bytes.length) return false;
    for (const { physical, offset, size } of pieces)
      this.processor.memory.poke(physical, bytes.subarray(offset, offset + size));
    return true;
  }

  private piecesOf(linear: bigint, length: number): { physical: number; offset: number; size: number }[] {
    const pieces = [];
    for (let offset = 0; offset < length;) {
      const physical = this.physicalAddress(linear + BigInt(offset));
      if (physical === undefined || (this.processor.memory.rightsAt(physical) ?? Rights.None) === Rights.None) break;
      const size = Math.min(length - offset, PAGE_SIZE - (physical % PAGE_SIZE));
      pieces.push({ physical, offset, size });
      offset += size;
    }
    return pieces;
  }

  instructionAtPc(syntax: X86Options['syntax']): Disassembled | undefined {
    const bytes = this.peekLinear(this.linearPc, MAX_INSTRUCTION_LENGTH);
    const hostCall = disassembleHostCall(bytes, Number(this.rip));
    if (hostCall) return hostCall;
    const [first] = bytes.length > 0 ? disassemble(bytes, this.rip, this.codeBits, syntax) : [];
    return first;
  }
}

/** False if `work` raises an exception. */
function succeeds(work: () => boolean): boolean {
  try {
    return work();
  } catch (error) {
    if (error instanceof Exception) return false;
    throw error;
  }
}
