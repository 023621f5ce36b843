import * as pc from '../../../../../assembly/guests/x86/pc/state.js';
import { Cr0, Efer, Rights } from '../../../../../assembly/guests/x86/pc/state.js';
import * as user from '../../../../../assembly/guests/x86/state.js';
import { Context, Flag, Segment } from '../../../../../assembly/guests/x86/state.js';
import type { Core } from '../../../../jit/core.js';
import { Rights as PageRights } from '../../../../machine/guest-memory.js';
import type { Processor } from '../../../../machine/processor.js';
import { BaseCpu } from '../../base-cpu.js';

/** What a segment register holds. */
export interface SegmentValue {
  selector: number;
  base: bigint;
  limit: number;
  rights: number;
}

export const RING_SHIFT = 13;
export const DATA_RIGHTS = Rights.Present | Rights.NotSystem | Rights.WritableOrReadable | Rights.Accessed;
export const REAL_LIMIT = 0xffff;
/** The bits that always read as 1. */
export const [DR6_FIXED, DR7_FIXED] = [0xffff_0ff0n, 0x400n];

/** The resume flag is left out, since there are no hardware breakpoints for it to pass. */
const CONTROL_FLAGS = (Flag.OfUser & ~Flag.Arithmetic) | Flag.Interrupt | Flag.IoRing | Flag.Virtual;
const VECTOR_TABLE_LIMIT = 0x3ff;

/** The registers of a PC's processor, as a reset leaves them. After a change to any but the general ones, call `enterMode`. */
export abstract class CpuState extends BaseCpu {
  readonly core: Core;
  /** By Segment. */
  readonly segmentLimits: Uint32Array;
  readonly segmentRights: Uint32Array;
  /** By Table. */
  readonly tableBases: BigUint64Array;
  readonly tableLimits: Uint32Array;
  readonly tableSelectors: Uint32Array;
  /** By number. */
  readonly control: BigUint64Array;
  readonly debug: BigUint64Array;
  /** Those of the task's descriptor. */
  taskRights = 0;
  /** The model-specific registers that only the host reads, by number. */
  modelRegisters = new Map<number, bigint>();
  /** The count at which the instruction that began with the trap flag set is complete. */
  stepEnd: number | undefined;

  constructor(processor: Processor) {
    super(processor, 64);
    this.core = processor.core;
    const { buffer } = processor.registers;
    this.segmentLimits = new Uint32Array(buffer, pc.SEGMENT_LIMITS, Segment.Gs + 1).fill(REAL_LIMIT);
    this.segmentRights = new Uint32Array(buffer, pc.SEGMENT_RIGHTS, Segment.Gs + 1).fill(DATA_RIGHTS);
    this.tableBases = new BigUint64Array(buffer, pc.TABLE_BASES, pc.Table.Task + 1);
    this.tableLimits = new Uint32Array(buffer, pc.TABLE_LIMITS, pc.Table.Task + 1);
    this.tableSelectors = new Uint32Array(buffer, pc.TABLE_SELECTORS, pc.Table.Task + 1);
    this.control = new BigUint64Array(buffer, pc.CONTROL_REGISTERS, 9);
    this.debug = new BigUint64Array(buffer, pc.DEBUG_REGISTERS, 8);

    this.core.setWord(pc.IS_PC, 1);
    processor.memory.map(pc.MODE_TABLE, pc.MODE_COUNT * pc.MODE_SIZE, PageRights.None);
    this.segmentRights[Segment.Cs] |= Rights.Code;
    this.tableLimits[pc.Table.Interrupt] = VECTOR_TABLE_LIMIT;
    this.control[0] = BigInt(Cr0.ExtensionType);
    this.debug.set([DR6_FIXED, DR7_FIXED], 6);
    this.core.setWord(pc.URGENT_FLAGS, Flag.Trap);
    this.flags = 0;
  }

  enterMode(): void {
    this.processor.context = this.kernels.enterMode() | (this.processor.context & Context.Shadow);
  }

  dropHints(): void {
    this.processor.context &= Context.ModeNumber | Context.Shadow;
  }

  /** The instruction at the pc follows `sti` or a load of ss, so that no interrupt comes before it. */
  get isInShadow(): boolean {
    return (this.processor.context & Context.Shadow) !== 0;
  }

  set isInShadow(isIn: boolean) {
    this.processor.context = (this.processor.context & ~Context.Shadow) | (isIn ? Context.Shadow : 0);
  }

  get cr0(): number {
    return this.core.word(pc.CONTROL_REGISTERS);
  }

  get cr4(): number {
    return this.core.word(pc.CONTROL_REGISTERS + 8 * 4);
  }

  get efer(): number {
    return this.core.word(pc.EFER);
  }

  set efer(value: number) {
    this.core.setWord(pc.EFER, value);
  }

  get kernelGsBase(): bigint {
    return this.core.view.getBigUint64(pc.KERNEL_GS_BASE, true);
  }

  set kernelGsBase(base: bigint) {
    this.core.view.setBigUint64(pc.KERNEL_GS_BASE, base, true);
  }

  get ring(): number {
    return this.core.word(pc.RING);
  }

  set ring(ring: number) {
    this.core.setWord(pc.RING, ring);
  }

  get a20(): boolean {
    return this.core.word(pc.IS_A20_OFF) === 0;
  }

  set a20(isOn: boolean) {
    if (isOn === this.a20) return;
    this.core.setWord(pc.IS_A20_OFF, Number(!isOn));
    this.enterMode();
  }

  /** The interrupt controller's line. */
  get interruptRequest(): boolean {
    return (this.core.word(pc.URGENT_FLAGS) & Flag.Interrupt) !== 0;
  }

  set interruptRequest(isRaised: boolean) {
    this.core.setWord(pc.URGENT_FLAGS, Flag.Trap | (isRaised ? Flag.Interrupt : 0));
  }

  /** The flags but for the arithmetic ones, which take longer to read. */
  get controlFlags(): number {
    return this.core.word(user.CONTROL_FLAGS);
  }

  get flags(): number {
    return this.kernels.arithmeticFlags() | this.controlFlags;
  }

  set flags(flags: number) {
    this.setFlags(flags);
    this.enterMode();
  }

  /** Leaves `enterMode` to the caller. */
  setFlags(flags: number): void {
    this.kernels.setArithmeticFlags(flags);
    this.core.setWord(user.CONTROL_FLAGS, (flags & CONTROL_FLAGS) | Flag.AlwaysSet);
  }

  get interruptsEnabled(): boolean {
    return (this.controlFlags & Flag.Interrupt) !== 0;
  }

  get ioRing(): number {
    return (this.controlFlags & Flag.IoRing) >> user.IO_RING_SHIFT;
  }

  get isReal(): boolean {
    return (this.cr0 & Cr0.Protected) === 0;
  }

  get isVirtual(): boolean {
    return !this.isReal && (this.controlFlags & Flag.Virtual) !== 0;
  }

  /** Selectors name descriptors. */
  get isProtected(): boolean {
    return !this.isReal && !this.isVirtual;
  }

  /** 64-bit or compatibility mode. */
  get isLong(): boolean {
    return (this.efer & Efer.LongActive) !== 0;
  }

  get is64Bit(): boolean {
    return this.is64BitCode(this.segmentRights[Segment.Cs]);
  }

  is64BitCode(rights: number): boolean {
    return this.isLong && (rights & Rights.Long) !== 0;
  }

  get isPaging(): boolean {
    return (this.cr0 & Cr0.Paging) !== 0;
  }

  get mode(): 'real' | 'protected' | 'virtual-8086' | 'compatibility' | 'long' {
    if (this.isLong) return this.is64Bit ? 'long' : 'compatibility';
    return this.isReal ? 'real' : this.isVirtual ? 'virtual-8086' : 'protected';
  }

  get codeBits(): 16 | 32 | 64 {
    return this.is64Bit ? 64 : this.segmentRights[Segment.Cs] & Rights.Big ? 32 : 16;
  }

  get linearPc(): bigint {
    const low = BigInt(this.processor.pc);
    return this.is64Bit ? (BigInt(this.core.word(pc.PC_HIGH)) << 32n) | low : low;
  }

  get rip(): bigint {
    return this.is64Bit ? this.linearPc : BigInt((this.processor.pc - this.codeBase) >>> 0);
  }

  set rip(offset: bigint) {
    this.jump(offset);
    this.enterMode();
  }

  /** Once cs is loaded. Leaves `enterMode` to the caller. */
  jump(offset: bigint): void {
    const low = Number(BigInt.asUintN(32, offset));
    const { is64Bit } = this;
    this.processor.pc = is64Bit ? low : low + this.codeBase;
    this.core.setWord(pc.PC_HIGH, is64Bit ? Number(BigInt.asUintN(32, offset >> 32n)) : 0);
  }

  private get codeBase(): number {
    return this.core.word(user.SEGMENT_BASES + 8 * Segment.Cs);
  }

  segment(segment: Segment): SegmentValue {
    return {
      selector: this.selectors[segment],
      base: this.segmentBases[segment],
      limit: this.segmentLimits[segment],
      rights: this.segmentRights[segment],
    };
  }

  setSegment(segment: Segment, { selector, base, limit, rights }: SegmentValue): void {
    this.selectors[segment] = selector;
    this.segmentBases[segment] = base;
    this.segmentLimits[segment] = limit;
    this.segmentRights[segment] = rights;
  }

  /** The low bytes of a general register. */
  read(register: user.Gpr, size: 1 | 2 | 4): number {
    return size === 4 ? this.gprHalves[2 * register] : this.gprHalves[2 * register] & ((1 << (8 * size)) - 1);
  }

  /** Keeps the register's other bytes. */
  write(register: user.Gpr, size: 1 | 2 | 4, value: number): void {
    const mask = size === 4 ? -1 : (1 << (8 * size)) - 1;
    this.gprHalves[2 * register] = (this.gprHalves[2 * register] & ~mask) | (value & mask);
  }

  readOperand(register: user.Gpr, size: number): bigint {
    return size === 8 ? this.gpr[register] : BigInt(this.read(register, size as 1 | 2 | 4));
  }

  /** As an instruction writes a register: four bytes clear the upper half. */
  writeOperand(register: user.Gpr, size: number, value: bigint): void {
    if (size >= 4) this.gpr[register] = size === 8 ? value : BigInt.asUintN(32, value);
    else this.write(register, size as 1 | 2, Number(BigInt.asUintN(16, value)));
  }
}
