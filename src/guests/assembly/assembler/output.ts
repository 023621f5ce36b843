// The program's bytes, and how instructions are encoded into them.

import {
  EXTENSION_PREFIX,
  Kind,
  POINTER_HAS_CONSTANT,
  POINTER_HAS_INDEX,
  POINTER_SUBTRACTS_INDEX,
  opcodeOf,
} from '../../../../assembly/guests/assembly/opcodes.js';
import { Feature } from '../../../../assembly/guests/assembly/state.js';
import type { Budget } from '../../../asm/budget.js';
import type { Constant, Operand } from './operands.js';

const FEATURE_OF_SET = [
  ...[0, Feature.Signed, Feature.FloatingPoint, Feature.Extended],
  ...[Feature.External, Feature.Heap, Feature.FileSystem, Feature.Terminal],
];

export class Output {
  length = 0;
  /** The Features that the instructions need. */
  features = 0;
  private buffer = new Uint8Array(1024);
  private view = new DataView(this.buffer.buffer);

  /** `later` is given each constant that has labels, with the address of its eight bytes. */
  constructor(
    private readonly budget: Budget,
    private readonly later: (constant: Constant, address: number, index: number) => void,
  ) {}

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** Adds zeros, and gives the address of the first. */
  pad(count: number): number {
    this.budget.store(count);
    this.budget.reserve(count);
    const start = this.length;
    if (start + count > this.buffer.length) {
      const larger = new Uint8Array(Math.max(start + count, 2 * this.buffer.length));
      larger.set(this.bytes);
      this.buffer = larger;
      this.view = new DataView(larger.buffer);
    }
    this.length += count;
    return start;
  }

  addBytes(bytes: ArrayLike<number>): void {
    const start = this.pad(bytes.length);
    this.buffer.set(bytes, start);
  }

  addByte(byte: number): void {
    const address = this.pad(1);
    this.buffer[address] = byte;
  }

  addConstant(constant: Constant, index: number): void {
    const address = this.pad(8);
    this.setQuad(address, constant.bits);
    if (constant.labels?.length) this.later(constant, address, index);
  }

  setQuad(address: number, value: bigint): void {
    this.view.setBigUint64(address, value, true);
  }

  addInstruction(form: number, operands: Operand[], fullOpcode: boolean): void {
    const set = opcodeOf(form) >> 8;
    if (set !== 0 || fullOpcode) this.addBytes([EXTENSION_PREFIX, set]);
    this.addByte(opcodeOf(form) & 0xff);
    this.features |= FEATURE_OF_SET[set];
    for (const operand of operands) {
      if (operand.kind === Kind.Register) this.addByte(operand.register!);
      else if (operand.kind === Kind.Pointer) this.addPointer(operand);
      else this.addConstant(operand.constant!, operand.index);
    }
  }

  private addPointer({ register, sizeCode = 0, constant, indexRegister, index }: Operand): void {
    const shape = (constant ? POINTER_HAS_CONSTANT : 0) | (indexRegister ? POINTER_HAS_INDEX : 0) | (sizeCode << 4);
    if (shape !== 0) this.features |= Feature.Displacement;
    this.addByte(shape | register!);
    if (constant) this.addConstant(constant, index);
    if (!indexRegister) return;
    const { subtracts, shift = 0 } = indexRegister;
    this.addByte((subtracts ? POINTER_SUBTRACTS_INDEX : 0) | (shift << 4) | indexRegister.register);
  }
}
