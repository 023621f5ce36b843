// What the debugger must know of a guest, beyond what every Machine tells.

import type { SourceLine } from '../../asm/program.js';
import { AccessError } from '../../machine/errors.js';
import type { Span } from '../../machine/hooked-ranges.js';
import type { Machine } from '../../machine/machine.js';
import { fold } from '../numbers.js';
import type { Landmark, RegisterView } from '../views.js';

export type LabelAt = (address: number) => string | undefined;

/** Registers and the stack, as they would be further along a path through the code. Undefined is unknown. */
export interface Walk {
  get(register: string): number | undefined;
  set(register: string, value: number | undefined): void;
  load(stackAddress: number | undefined, size: number): number | undefined;
  store(stackAddress: number | undefined, value: number | undefined): void;
}

export interface Instruction {
  address: number;
  size: number;
  code: string;
  text: string;
  /** A `branch` may also go on, and nothing follows an `end`. */
  flow: 'next' | 'branch' | 'jump' | 'call' | 'return' | 'end';
  /** Undefined if it is in a register or in memory. */
  target?: number;
  /** The instruction after it runs before it takes effect. */
  hasDelaySlot?: boolean;
  /** Bytes of arguments that a return takes off the stack. */
  releases?: number;
  /** It is known to change no floating-point or vector register. */
  sparesFloats?: boolean;
  /** What it does that bears on finding the caller. A return gives its destination. */
  walk?(walk: Walk): number | undefined | void;
}

export abstract class Target {
  abstract readonly wordBytes: number;
  abstract readonly isBigEndian: boolean;
  /** The bytes at one address. */
  readonly unitBytes: number = 1;
  /** In addresses. */
  abstract readonly shortestInstruction: number;
  abstract readonly longestInstruction: number;
  abstract readonly pcName: string;
  abstract readonly stackName: string | undefined;
  abstract readonly frameName: string | undefined;
  /** The register in which a call leaves its return address, if it does not push it. */
  readonly linkName: string | undefined;
  /** Registers that change with time alone. */
  readonly countsByItself?: string[];

  constructor(readonly machine: Machine) {}

  /** Undefined where there is no memory. */
  abstract decode(address: number, labelAt?: LabelAt): Instruction | undefined;
  abstract groupOf(register: string): RegisterView['group'];

  get pc(): number {
    return this.machine.processor.pc;
  }

  /** What is added to a return address on the stack to make an address. */
  get codeBase(): number {
    return 0;
  }

  /** What is added to the stack pointer to make an address. */
  get stackBase(): number {
    return 0;
  }

  get stackPointer(): number {
    return this.stackName === undefined ? 0 : this.stackBase + fold(this.machine.getRegister(this.stackName));
  }

  /** Those to show, in the present mode. */
  shownRegisters(all: string[]): string[] {
    return all;
  }

  /** Calls `hook` before the instruction at an address, until the function that it returns is called. */
  onArrival(address: number, hook: () => void): () => void {
    return this.machine.onInstruction(hook, address);
  }

  /** The machine's name for a register that has several. */
  canonicalName(name: string): string {
    return name.toLowerCase();
  }

  /** For a register that is not a plain integer. */
  explain?(register: string, value: bigint): string | undefined;

  /** Throws AccessError. */
  read(address: number, length: number): Uint8Array {
    return this.machine.readMemory(address * this.unitBytes, length);
  }

  write(address: number, bytes: Uint8Array): void {
    this.machine.writeMemory(address * this.unitBytes, bytes);
  }

  /** As many of the bytes as there are before a gap. */
  readSome(address: number, length: number): Uint8Array {
    try {
      return this.read(address, length);
    } catch (error) {
      if (!(error instanceof AccessError)) throw error;
      const available = error.address - address * this.unitBytes;
      return available > 0 && available < length ? this.readSome(address, available) : new Uint8Array();
    }
  }

  integerOf(bytes: Uint8Array): bigint {
    const append = (value: bigint, byte: number): bigint => (value << 8n) | BigInt(byte);
    return this.isBigEndian ? bytes.reduce(append, 0n) : bytes.reduceRight(append, 0n);
  }

  bytesOf(value: bigint, size: number): Uint8Array {
    const bytes = Uint8Array.from({ length: size }, (_, index) =>
      Number(BigInt.asUintN(8, value >> BigInt(8 * index))),
    );
    return this.isBigEndian ? bytes.reverse() : bytes;
  }

  /** Where hooks see the accesses to some memory. */
  hookedSpans(span: Span): Span[] {
    return [span];
  }

  lineAt(address: number): SourceLine | undefined {
    return this.machine.program.assembled?.lineAt(address);
  }

  /** Where the source has put what may be code. */
  sourceSpans(): Span[] {
    const segments = this.machine.program.assembled?.segments ?? [];
    return segments
      .filter(({ section, address }) => this.holdsCode(section, address))
      .map(({ address, bytes }) => ({ from: address, to: address + Math.ceil(bytes.length / this.unitBytes) }));
  }

  symbols(): readonly { name: string; address: number; global: boolean }[] {
    return this.machine.program.assembled?.symbols ?? [];
  }

  /** The start of each section. */
  landmarks(): Landmark[] {
    const segments = this.machine.program.assembled?.segments ?? [];
    const firsts = segments.filter(
      ({ section }, index) => segments.findIndex((each) => each.section === section) === index,
    );
    return firsts.map(({ section, address }) => ({ name: section.replace(/^\./, ''), address }));
  }

  protected holdsCode(section: string, address: number): boolean;
  protected holdsCode(): boolean {
    return true;
  }
}

/** Unknown stays unknown. */
export function plus(value: number | undefined, offset: number): number | undefined {
  return value === undefined ? undefined : value + offset;
}
