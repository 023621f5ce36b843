import { Rights, Table } from '../../../../../assembly/guests/x86/pc/state.js';
import { toHex } from '../../../../machine/integer-text.js';
import { Vector } from '../../vector.js';
import { Exception, IN_INTERRUPT_TABLE } from './exceptions.js';
import { readLinear, writeLinear } from './memory.js';
import { RING_SHIFT, type CpuState, type SegmentValue } from './state.js';

/** The types of system descriptors. With WIDE, they are those of 32 bits, or in long mode of 64. */
export enum SystemType {
  Tss = 1,
  Ldt = 2,
  BusyTss = 3,
  CallGate = 4,
  TaskGate = 5,
  InterruptGate = 6,
  TrapGate = 7,
}

export const WIDE = 8;
/** In the Rights of a TSS. */
export const BUSY = 0x200;
export const IN_LOCAL_TABLE = 4;
const RING_MASK = 3;
const TABLE_NAMES = ['GDT', 'IDT', 'LDT'];

export function ringOf(selector: number): number {
  return selector & RING_MASK;
}

export function withRing(selector: number, ring: number): number {
  return (selector & ~RING_MASK) | ring;
}

export function isNull(selector: number): boolean {
  return selector <= RING_MASK;
}

/** An entry of the GDT, the LDT or the IDT. */
export class Descriptor {
  private readonly low: number;
  private readonly high: number;
  /** Of a system descriptor in long mode, once `widen` has read it. */
  private upperAddress = 0n;

  private constructor(
    private readonly cpu: CpuState,
    private readonly table: Table,
    /** In the IDT, this is the error code that names the gate. */
    readonly selector: number,
    private readonly place: bigint,
    private readonly bits: bigint,
  ) {
    this.low = Number(bits & 0xffff_ffffn);
    this.high = Number(bits >> 32n);
  }

  /** Undefined if it lies beyond its table. */
  static find(cpu: CpuState, selector: number): Descriptor | undefined {
    return Descriptor.at(cpu, tableOf(selector), selector, selector & ~7, 8);
  }

  /** `role` says what the selector is for. A null one, or one beyond its table, raises `vector`. */
  static of(cpu: CpuState, selector: number, role: string, vector = Vector.GeneralProtection): Descriptor {
    if (isNull(selector)) throw new Exception(vector, `the selector for ${role} is null`);
    const descriptor = Descriptor.find(cpu, selector);
    if (descriptor) return descriptor;
    const reason = `the selector ${toHex(selector)}, for ${role}, lies beyond ${extentOf(cpu, tableOf(selector))}`;
    throw new Exception(vector, reason, withRing(selector, 0));
  }

  static gate(cpu: CpuState, vector: number): Descriptor {
    const size = cpu.isLong ? 16 : 8;
    const code = 8 * vector + IN_INTERRUPT_TABLE;
    const gate = Descriptor.at(cpu, Table.Interrupt, code, size * vector, size);
    if (gate) return gate;
    throw new Exception(Vector.GeneralProtection, `gate ${vector} lies beyond ${extentOf(cpu, Table.Interrupt)}`, code);
  }

  private static at(
    cpu: CpuState,
    table: Table,
    selector: number,
    offset: number,
    size: number,
  ): Descriptor | undefined {
    if (offset + size - 1 > cpu.tableLimits[table]) return undefined;
    const place = cpu.tableBases[table] + BigInt(offset);
    return new Descriptor(cpu, table, selector, place, readLinear(cpu, place, 8));
  }

  /** In long mode, reads the second half of a system descriptor. */
  widen(): void {
    const { cpu, table } = this;
    if (!cpu.isLong) return;
    if (table !== Table.Interrupt && (this.selector | 7) + 8 > cpu.tableLimits[table])
      throw this.fault(`but its second half lies beyond ${extentOf(cpu, table)}`);
    this.upperAddress = readLinear(cpu, this.place + 8n, 4) << 32n;
  }

  get rights(): number {
    return this.high & Rights.All;
  }

  get ring(): number {
    return (this.high & Rights.Ring) >> RING_SHIFT;
  }

  /** A SystemType, perhaps with WIDE; for code or data, a greater number. */
  get type(): number {
    return (this.high >> 8) & 0x1f;
  }

  /** A SystemType, if the mode has the descriptor's form of it. */
  get systemType(): SystemType | undefined {
    const { type } = this;
    const plain = type & ~WIDE;
    if (plain === 0 || plain > SystemType.TrapGate) return undefined;
    if (plain === SystemType.Ldt) return type & WIDE ? undefined : plain;
    if (plain === SystemType.TaskGate) return type & WIDE || this.cpu.isLong ? undefined : plain;
    return type & WIDE || !this.cpu.isLong ? plain : undefined;
  }

  private has(mask: number, bits = mask): boolean {
    return (this.high & mask) === bits;
  }

  get isSegment(): boolean {
    return this.has(Rights.NotSystem);
  }

  get isCode(): boolean {
    return this.has(Rights.NotSystem | Rights.Code);
  }

  get isConforming(): boolean {
    return this.isCode && this.has(Rights.ConformingOrDown);
  }

  get isReadable(): boolean {
    return this.isSegment && (!this.isCode || this.has(Rights.WritableOrReadable));
  }

  get isWritable(): boolean {
    return this.isSegment && !this.isCode && this.has(Rights.WritableOrReadable);
  }

  get base(): bigint {
    return (
      this.upperAddress | BigInt(((this.low >>> 16) | ((this.high & 0xff) << 16) | (this.high & 0xff00_0000)) >>> 0)
    );
  }

  get limit(): number {
    const limit = (this.low & 0xffff) | (this.high & 0xf_0000);
    return this.has(Rights.LimitInPages) ? ((limit << 12) | 0xfff) >>> 0 : limit;
  }

  /** What `lar` loads. */
  get accessRights(): number {
    return this.high & 0xff_ff00;
  }

  // Of a gate.

  get target(): number {
    return this.low >>> 16;
  }

  /** The bytes of each value that it pushes. */
  get slotSize(): number {
    return this.cpu.isLong ? 8 : this.type & WIDE ? 4 : 2;
  }

  get offset(): bigint {
    const upper = this.type & WIDE ? this.high & 0xffff_0000 : 0;
    return this.upperAddress | BigInt((upper | (this.low & 0xffff)) >>> 0);
  }

  get parameterCount(): number {
    return this.high & 0x1f;
  }

  get stackIndex(): number {
    return this.high & 7;
  }

  /** `flaw` follows the descriptor's bits in the explanation. */
  fault(flaw: string, vector = Vector.GeneralProtection): Exception {
    const isGate = this.table === Table.Interrupt;
    const name = isGate ? `gate ${this.selector >> 3}` : `the descriptor for ${toHex(this.selector)}`;
    const bits = `0x${this.bits.toString(16).padStart(16, '0')}`;
    const reason = `${name}, in the ${TABLE_NAMES[this.table]} at ${toHex(this.place)}, is ${bits}, ${flaw}`;
    return new Exception(vector, reason, isGate ? this.selector : withRing(this.selector, 0));
  }

  /** Whether code in the current ring may name it with its selector. */
  get isInReach(): boolean {
    return this.isConforming || this.ring >= Math.max(this.cpu.ring, ringOf(this.selector));
  }

  requireInReach(vector?: Vector): void {
    const ring = Math.max(this.cpu.ring, ringOf(this.selector));
    if (!this.isInReach) throw this.fault(`which is of ring ${this.ring}, and not for ring ${ring}`, vector);
  }

  requirePresent(vector = Vector.NotPresent): void {
    if (!this.has(Rights.Present)) throw this.fault('not present', vector);
  }

  /** Changes the type's bits in the table. */
  rewrite(set: number, clear = 0): void {
    const byte = ((this.high | set) & ~clear) >>> 8;
    writeLinear(this.cpu, this.place + 5n, 1, BigInt(byte & 0xff));
  }

  /** Marks a segment as accessed, and gives what its register is to hold. */
  use(selector = this.selector): SegmentValue {
    if (!this.has(Rights.Accessed)) this.rewrite(Rights.Accessed);
    return { selector, base: this.base, limit: this.limit, rights: this.rights | Rights.Accessed };
  }
}

function tableOf(selector: number): Table {
  return selector & IN_LOCAL_TABLE ? Table.Local : Table.Global;
}

function extentOf(cpu: CpuState, table: Table): string {
  if (table === Table.Local && isNull(cpu.tableSelectors[table])) return 'the LDT, since none is loaded';
  return `the ${TABLE_NAMES[table]} (base ${toHex(cpu.tableBases[table])}, limit ${toHex(cpu.tableLimits[table])})`;
}
