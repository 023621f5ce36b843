import { Segment } from '../../../assembly/guests/x86/state.js';
import type { BaseCpu } from '../../guests/x86/base-cpu.js';
import { MAX_INSTRUCTION_LENGTH, disassemble } from '../../guests/x86/disassembler.js';
import type { X86Options } from '../../guests/x86/options.js';
import { disassembleHostCall } from '../../guests/x86/pc/processor/host-call.js';
import { AccessError } from '../../machine/errors.js';
import { PAGE_SIZE, Rights } from '../../machine/guest-memory.js';
import type { System } from '../../machine/guest.js';
import type { Span } from '../../machine/hooked-ranges.js';
import { toHex } from '../../machine/integer-text.js';
import { hexBytes } from '../../os/bytes.js';
import { flagNames, floatOf, fold, unfold } from '../numbers.js';
import type { RegisterView } from '../views.js';
import { Target, type Instruction, type LabelAt } from './target.js';
import { analyse } from './x86-flow.js';

const FLAGS = ['CF', '', 'PF', '', 'AF', '', 'ZF', 'SF', 'TF', 'IF', 'DF', 'OF'];
const EXTENDED_BIAS = 16383;

/** A Linux process, or the PC. */
interface X86System extends System {
  cpu: BaseCpu;
  syntax?: X86Options['syntax'];
  physicalAddress?(linear: bigint): number | undefined;
}

/** Its addresses are linear: past the segments, and before the page tables. */
export class X86Target extends Target {
  readonly system = this.machine.system as X86System;
  readonly isBigEndian = false;
  readonly shortestInstruction = 1;
  readonly longestInstruction = MAX_INSTRUCTION_LENGTH;
  readonly pcName = this.machine.registerNames.includes('rip') ? 'rip' : 'eip';

  get wordBytes(): number {
    return this.system.cpu.codeBits / 8;
  }

  get stackName(): string {
    return this.inMode('sp');
  }

  get frameName(): string {
    return this.inMode('bp');
  }

  override get pc(): number {
    return this.system.cpu.codeBits === 64 ? fold(this.system.cpu.rip) : super.pc;
  }

  override get codeBase(): number {
    return this.baseOf(Segment.Cs);
  }

  override get stackBase(): number {
    return this.baseOf(Segment.Ss);
  }

  decode(address: number, labelAt?: LabelAt): Instruction | undefined {
    const bytes = this.readSome(address, MAX_INSTRUCTION_LENGTH);
    if (bytes.length === 0) return undefined;
    const hostCall = this.system.physicalAddress && disassembleHostCall(bytes, address);
    if (hostCall)
      return {
        address,
        size: hostCall.bytes.length,
        code: hexBytes(hostCall.bytes),
        text: hostCall.text,
        flow: 'next',
      };
    const bits = this.system.cpu.codeBits;
    // Outside the present code segment, an address is taken as it is.
    const { codeBase } = this;
    const base = address >= codeBase && address - codeBase < 2 ** bits ? codeBase : address - (address % 2 ** bits);
    const ip = unfold(address - base);
    const facts = analyse(bytes, ip, bits, base);
    const { syntax = 'nasm' } = this.system;
    return {
      address,
      ...facts,
      code: hexBytes(bytes.subarray(0, facts.size)),
      // Few of those who decode want it.
      get text() {
        const [{ text }] = disassemble(bytes, ip, bits, syntax);
        const label = facts.target === undefined ? undefined : labelAt?.(facts.target);
        return label === undefined ? text : `${text} <${label}>`;
      },
    };
  }

  groupOf(register: string): RegisterView['group'] {
    if (/^(xmm|mxcsr)/.test(register)) return 'vector';
    if (/^(st\d|f[cst]w)/.test(register)) return 'float';
    if (/^[c-gs]s$/.test(register)) return this.system.physicalAddress ? 'general' : 'system';
    return /^([re]([a-d]x|[sd]i|[sbi]p|flags)|r\d+)$/.test(register) ? 'general' : 'system';
  }

  /** The PC's registers have 64 bits in every mode. */
  override shownRegisters(all: string[]): string[] {
    if (this.system.cpu.codeBits === 64) return all;
    return all.filter((name) => !/^(r|xmm)([89]|1\d)$/.test(name)).map((name) => name.replace(/^r/, 'e'));
  }

  /** The engine knows an instruction by the low 32 bits of its address. */
  override onArrival(address: number, hook: () => void): () => void {
    return super.onArrival(address % 2 ** 32, () => this.pc === address && hook());
  }

  override canonicalName(name: string): string {
    const lower = name.toLowerCase();
    const [, whole] = /^[er]?(flags|ip)$/.exec(lower) ?? [];
    return whole ? this.pcName[0] + whole : lower;
  }

  override explain(register: string, value: bigint): string | undefined {
    if (register.endsWith('flags')) return flagNames(value, FLAGS);
    if (register.startsWith('st')) return String(extendedOf(value));
    if (!register.startsWith('xmm')) return this.groupOf(register) === 'system' ? toHex(value) : undefined;
    const lanes = (size: 4 | 8): string =>
      Array.from({ length: 16 / size }, (_, lane) => floatOf(value >> BigInt(8 * size * lane), size)).join(' ');
    return value === 0n ? '0' : `doubles ${lanes(8)}, singles ${lanes(4)}`;
  }

  override read(address: number, length: number): Uint8Array {
    if (!this.system.physicalAddress) return super.read(address, length);
    const bytes = new Uint8Array(length);
    this.forEachPage(address, length, 'read', (physical, offset, size) =>
      bytes.set(super.read(physical, size), offset),
    );
    return bytes;
  }

  override write(address: number, bytes: Uint8Array): void {
    if (!this.system.physicalAddress) return super.write(address, bytes);
    // Nothing is written unless all can be.
    this.forEachPage(address, bytes.length, 'write', (physical, _, size) => super.read(physical, size));
    this.forEachPage(address, bytes.length, 'write', (physical, offset, size) =>
      super.write(physical, bytes.subarray(offset, offset + size)),
    );
  }

  override hookedSpans(span: Span): Span[] {
    if (!this.system.physicalAddress) return [span];
    const spans: Span[] = [];
    this.forEachPage(span.from, span.to - span.from, 'read', (from, _, size) => spans.push({ from, to: from + size }));
    return spans;
  }

  baseOf(segment: Segment): number {
    const { cpu } = this.system;
    return cpu.codeBits === 64 && segment < Segment.Fs ? 0 : Number(cpu.segmentBases[segment]);
  }

  protected override holdsCode(_: string, address: number): boolean {
    return !!this.system.physicalAddress || !!((this.machine.processor.memory.rightsAt(address) ?? 0) & Rights.Execute);
  }

  private inMode(register: string): string {
    return { 16: '', 32: 'e', 64: 'r' }[this.system.cpu.codeBits] + register;
  }

  private forEachPage(
    address: number,
    length: number,
    access: 'read' | 'write',
    visit: (physical: number, offset: number, size: number) => void,
  ): void {
    for (let offset = 0, size; offset < length; offset += size) {
      const linear = address + offset;
      const physical = this.system.physicalAddress!(unfold(linear));
      size = Math.min(length - offset, PAGE_SIZE - (linear % PAGE_SIZE));
      try {
        if (physical === undefined) throw new AccessError(linear, access);
        visit(physical, offset, size);
      } catch (error) {
        throw error instanceof AccessError ? new AccessError(linear, access) : error;
      }
    }
  }
}

/** The nearest double to an 80-bit number. */
function extendedOf(bits: bigint): number {
  const exponent = Number((bits >> 64n) & 0x7fffn);
  const significand = BigInt.asUintN(64, bits);
  const sign = bits >> 79n ? -1 : 1;
  if (exponent === 0x7fff) return BigInt.asUintN(63, significand) ? NaN : sign * Infinity;
  return significand === 0n ? sign * 0 : sign * (Number(significand) / 2 ** 63) * 2 ** (exponent - EXTENDED_BIAS);
}
