// The host's view of the numbers in a core, and of the kernels that work on them.

import { Flag, Reg } from '../../../assembly/guests/fcsc/instruction-set.js';
import * as state from '../../../assembly/guests/fcsc/state.js';
import { REGISTERS, WINDOW } from '../../../assembly/layout.js';
import type { Processor } from '../../machine/processor.js';
import { abs, bitLength } from './arithmetic/integers.js';

/** What assembly/guests/fcsc/index.ts exports, besides the engine's functions. */
export interface Kernels {
  startTurn(): void;
  execute(instruction: number): number;
  complete(instruction: number, trap: 0): number;
  adoptSlot(register: Reg): void;
  startCoprocessor(bits: number): void;
  startChain(): void;
  continueChain(): number;
  /** Of Reg.Accumulator, where `continuePower` leaves its result. */
  usePowerModulus(): number;
  startPower(): void;
  continuePower(): number;
}

const LIMB_SIZE = 8;
const IN_SLOT = -(2n ** 63n);
/** Room in a slot for its header, for padding, and for the few limbs by which the kernels overshoot. */
const SLOT_SLACK = 256;
/** A column of eight bytes holds 28 bits of a product. */
const COLUMN_BYTES_PER_BIT = 8 / 28;

export class RegisterFile {
  readonly kernels: Kernels;
  readonly slotSize: number;
  private readonly view: DataView;

  constructor(
    private readonly processor: Processor,
    private readonly maxBits: number,
  ) {
    this.kernels = processor.core.exports as unknown as Kernels;
    this.view = processor.core.view;
    this.slotSize = 2 * LIMB_SIZE * Math.ceil(maxBits / 64) + SLOT_SLACK;
    this.reserve(state.SLOTS_AREA, state.SLOT_COUNT * this.slotSize);
    this.reserveColumns(0);
    for (let slot = 0; slot < state.SLOT_COUNT; slot++) {
      this.setWord(state.SLOT_ADDRESSES + 4 * slot, WINDOW + state.SLOTS_AREA + slot * this.slotSize);
    }
  }

  /** For products, and for the coprocessor's with a W of `workingBits`. */
  reserveColumns(workingBits: number): void {
    const bits = this.maxBits + Math.max(this.maxBits, workingBits) + 8 * SLOT_SLACK;
    this.reserve(state.COLUMNS_AREA, Math.ceil(bits * COLUMN_BYTES_PER_BIT));
  }

  reservePowerTable(): void {
    this.reserve(state.POWERS_AREA, state.POWER_SLOTS * this.slotSize);
  }

  word(offset: number): number {
    return this.view.getUint32(REGISTERS + offset, true);
  }

  setWord(offset: number, value: number): void {
    this.view.setUint32(REGISTERS + offset, value, true);
  }

  read(register: Reg): bigint {
    const { view } = this;
    const word = view.getBigInt64(REGISTERS + state.VALUES + LIMB_SIZE * register, true);
    if (word !== IN_SLOT) return word;
    const slot = this.word(state.SLOT_ADDRESSES + 4 * register);
    const magnitude = this.readLimbs(slot + state.NUMBER_LIMBS, view.getUint32(slot + state.NUMBER_LENGTH, true));
    return view.getUint8(slot + state.NUMBER_NEGATIVE) ? -magnitude : magnitude;
  }

  /** Here and in `writeSlot`, the value may be only a few limbs above `maxBits`. */
  write(register: Reg, value: bigint): void {
    this.writeSlot(register, value);
    this.kernels.adoptSlot(register);
  }

  writeSlot(index: number, value: bigint): void {
    const slot = this.word(state.SLOT_ADDRESSES + 4 * index);
    const length = Math.ceil(bitLength(value) / 64);
    this.view.setUint32(slot + state.NUMBER_LENGTH, length, true);
    this.view.setUint8(slot + state.NUMBER_NEGATIVE, Number(value < 0n));
    this.writeLimbs(slot + state.NUMBER_LIMBS, length, abs(value));
  }

  /** Undefined until something has set or cleared it. */
  flag(flag: Flag): boolean | undefined {
    if (!(this.processor.context & flag)) return undefined;
    const isInC = flag === Flag.C || this.processor.context & state.Context.SharedTest;
    const test = this.view.getBigInt64(REGISTERS + (isInC ? state.C_TEST : state.Z_TEST), true);
    return flag === Flag.Z ? test === 0n : test >= 0n;
  }

  setFlag(flag: Flag, isSet: boolean): void {
    const z = flag === Flag.Z ? isSet : this.flag(Flag.Z);
    this.view.setBigInt64(REGISTERS + state.Z_TEST, z ? 0n : 1n, true);
    if (flag === Flag.C) this.view.setBigInt64(REGISTERS + state.C_TEST, isSet ? 0n : -1n, true);
    this.processor.context = (this.processor.context & ~state.Context.SharedTest) | flag;
  }

  /** The pages count as written, and so are limited and later cleared. They stay unmapped, so no job can reach them. */
  private reserve(address: number, length: number): void {
    if (!this.processor.core.exports.prepareWrite(address, length)) throw this.processor.memory.limitReached();
  }

  // Going by halves keeps these two from taking time in the square of the length.

  private readLimbs(address: number, count: number): bigint {
    if (count === 1) return this.view.getBigUint64(address, true);
    const half = count >> 1;
    const high = this.readLimbs(address + LIMB_SIZE * half, count - half);
    return (high << BigInt(64 * half)) | this.readLimbs(address, half);
  }

  private writeLimbs(address: number, count: number, magnitude: bigint): void {
    if (count <= 1) return this.view.setBigUint64(address, magnitude, true);
    const half = count >> 1;
    this.writeLimbs(address, half, BigInt.asUintN(64 * half, magnitude));
    this.writeLimbs(address + LIMB_SIZE * half, count - half, magnitude >> BigInt(64 * half));
  }
}
