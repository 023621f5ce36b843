// The registers and the memory, as services and the embedder see them.

import * as state from '../../../../assembly/guests/assembly/state.js';
import { Context, Flag, FlagSource, Helper, Register, Setting } from '../../../../assembly/guests/assembly/state.js';
import { Float } from '../../../../assembly/ir/ops.js';
import { FLOAT_ENVIRONMENT } from '../../../../assembly/layout.js';
import { Rights } from '../../../machine/guest-memory.js';
import type { Processor } from '../../../machine/processor.js';
import { encodeText } from '../../../os/bytes.js';
import { REGISTER_NAMES } from '../instruction-set.js';
import { accessFault, stackFault } from './faults.js';

/** The processor's pc while rpo is too large for it. Nothing can be fetched there. */
const FAR_PC = 0xffff_ffff;

export class Cpu {
  private readonly cells: DataView;
  private farAddress = 0n;

  constructor(
    readonly processor: Processor,
    readonly memorySize: number,
    private readonly settings: number,
  ) {
    this.cells = processor.registers;
    processor.settings.setUint32(state.MEMORY_SIZE, memorySize, true);
    processor.settings.setUint32(state.SETTING_FLAGS, settings, true);
    processor.memory.map(0, memorySize, Rights.Read | Rights.Write | Rights.Execute);
    // The guest has no exception flags, and with this one already raised the host's floating point needs no care.
    this.cells.setUint32(FLOAT_ENVIRONMENT, Float.Inexact, true);
  }

  has(setting: Setting): boolean {
    return (this.settings & setting) !== 0;
  }

  quad(offset: number): bigint {
    return this.cells.getBigUint64(offset, true);
  }

  setQuad(offset: number, value: bigint): void {
    this.cells.setBigUint64(offset, value, true);
  }

  word(offset: number): number {
    return this.cells.getUint32(offset, true);
  }

  get stackLimit(): number {
    return this.word(state.STACK_LIMIT);
  }

  set stackLimit(address: number) {
    this.cells.setUint32(state.STACK_LIMIT, address, true);
  }

  get(register: Register): bigint {
    const { pc, core } = this.processor;
    if (register === Register.rpo) return pc === FAR_PC ? this.farAddress : BigInt(pc);
    if (register === Register.rsf) return BigInt.asUintN(64, core.exports.helper(Helper.ReadFlags, 0n, 0n));
    return this.quad(8 * register);
  }

  /** As the embedder does: with no checks. */
  set(register: Register, value: bigint): void {
    const { processor } = this;
    if (register === Register.rpo) {
      this.farAddress = value;
      processor.pc = value < FAR_PC ? Number(value) : FAR_PC;
      return;
    }
    this.setQuad(8 * register, value);
    if (register === Register.rsf) {
      this.cells.setUint32(state.FLAG_SOURCE, FlagSource.Register, true);
      processor.context &= ~Context.KnownSource;
    }
    if (register === Register.rso && (this.has(Setting.UnmappedStack) || !this.isInStackRoom(value))) {
      processor.context |= Context.LooseStack;
    }
  }

  /** By name. */
  save(): Record<string, bigint> {
    return Object.fromEntries(REGISTER_NAMES.map((name, register) => [name, this.get(register)]));
  }

  restore(registers: Record<string, bigint>): void {
    this.processor.context = 0;
    REGISTER_NAMES.forEach((name, register) => this.set(register, registers[name]));
  }

  /** As an instruction does. */
  write(register: Register, value: bigint): void {
    const movesStack = register === Register.rso && value !== this.get(register);
    if (movesStack && !this.has(Setting.UnmappedStack) && !this.isInStackRoom(value)) throw stackFault(this, value);
    this.set(register, value);
  }

  /** For the flags that are not arithmetic, and so always up to date. */
  isSet(flag: Flag.AutoEcho): boolean {
    return (this.word(8 * Register.rsf) & flag) !== 0;
  }

  setFlag(flag: Flag, isSet: boolean): void {
    this.set(Register.rsf, (this.get(Register.rsf) & ~BigInt(flag)) | BigInt(isSet ? flag : 0));
  }

  /** A service's operand. */
  argument(index: number): bigint {
    return this.quad(state.ARGUMENTS + 8 * index);
  }

  /** Stores a service's result in its first operand. */
  answer(value: bigint | number | boolean): void {
    this.write(this.word(state.SERVICE_REGISTER), BigInt.asUintN(64, BigInt(value)));
  }

  /** The bytes before the next zero, as a view. */
  readString(address: bigint): Uint8Array {
    const room = this.memorySize - Number(address);
    const bytes = room > 0 ? this.processor.memory.readString(Number(address), room) : undefined;
    if (!bytes) throw accessFault(this, 'read', address);
    if (bytes.length === room) throw accessFault(this, 'read', address, 'a string with no 0 byte to end it');
    return bytes;
  }

  writeString(address: bigint, text: string): void {
    const bytes = encodeText(`${text}\0`);
    if (Number(address) + bytes.length > this.memorySize) {
      throw accessFault(this, 'write', address, `a string of ${bytes.length} bytes`);
    }
    this.processor.memory.write(Number(address), bytes);
  }

  private isInStackRoom(top: bigint): boolean {
    return top >= this.stackLimit && top <= this.memorySize;
  }
}
