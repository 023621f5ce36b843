import { AccessError } from '../../machine/errors.js';
import { type GuestMemory, PAGE_SIZE, Rights } from '../../machine/guest-memory.js';
import { NO_BYTES } from '../byte-queue.js';
import type { ElfTarget } from '../elf/elf.js';
import { MAX_PATH_LENGTH, decodePath } from '../files/path.js';
import { SystemError } from '../system-error.js';
import type { Layout } from './abi.js';

export type Integer = number | bigint;

type Values<Field extends string> = NoInfer<Record<Field, Integer>>;

interface Scratch {
  bytes: Uint8Array;
  view: DataView;
}

/** Values pass through this, because making a buffer and a view would be most of a short call's time. */
const SCRATCH = newScratch(512);

/** The guest's memory in the ABI's types. A bad pointer throws AccessError or EFAULT, and changes nothing. */
export class UserMemory {
  private readonly wordSize: 4 | 8;
  private readonly littleEndian: boolean;

  constructor(
    private readonly memory: GuestMemory,
    target: ElfTarget,
  ) {
    this.wordSize = target.wordSize;
    this.littleEndian = !target.bigEndian;
  }

  /** A view. */
  read(address: number, length: number): Uint8Array {
    if (length === 0) return NO_BYTES;
    this.checkRange(address, length);
    return this.memory.read(address, length);
  }

  write(address: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.checkRange(address, bytes.length);
    this.memory.write(address, bytes);
  }

  /** How many bytes from `address` on can be written, `max` at most. */
  writableLength(address: number, max: number): number {
    const end = Math.min(address + max, this.memory.size);
    let at = address;
    while (at < end && (this.memory.rightsAt(at) ?? Rights.None) & Rights.Write) at += PAGE_SIZE - (at % PAGE_SIZE);
    return Math.max(0, Math.min(at, end) - address);
  }

  checkWritable(address: number, length: number): void {
    if (this.writableLength(address, length) < length) throw new SystemError('EFAULT');
  }

  readPath(address: number): string {
    this.checkRange(address, 1);
    const bytes = this.memory.readString(address, MAX_PATH_LENGTH);
    if (bytes.length >= MAX_PATH_LENGTH) throw new SystemError('ENAMETOOLONG');
    return decodePath(bytes);
  }

  readInt(address: number): number {
    return this.toScratch(address, 4).getInt32(0, this.littleEndian);
  }

  writeInt(address: number, value: number): void {
    this.writeIntegers(address, [value], 4);
  }

  /** An array of unsigned integers, each of `size` bytes. */
  readIntegers(address: number, count: number, size: number = this.wordSize): bigint[] {
    const view = this.toScratch(address, count * size);
    const values = [];
    for (let i = 0; i < count; i++) values.push(this.get(view, i * size, size));
    return values;
  }

  writeIntegers(address: number, values: readonly Integer[], size: number = this.wordSize): void {
    this.write(address, this.integersInScratch(values, size));
  }

  encodeIntegers(values: readonly Integer[], size: number = this.wordSize): Uint8Array {
    return this.integersInScratch(values, size).slice();
  }

  /** The fields as unsigned integers. */
  readStruct<Field extends string>(address: number, { size, fields }: Layout<Field>): Record<Field, bigint> {
    const view = this.toScratch(address, size);
    const values = {} as Record<Field, bigint>;
    for (const name in fields) values[name] = this.get(view, fields[name][0], fields[name][1]);
    return values;
  }

  writeStruct<Field extends string>(address: number, layout: Layout<Field>, values: Values<Field>): void {
    this.write(address, this.structInScratch(layout, values));
  }

  encodeStruct<Field extends string>(layout: Layout<Field>, values: Values<Field>): Uint8Array {
    return this.structInScratch(layout, values).slice();
  }

  private toScratch(address: number, length: number): DataView {
    const bytes = this.read(address, length);
    const { view, bytes: target } = scratchFor(length);
    target.set(bytes);
    return view;
  }

  private integersInScratch(values: readonly Integer[], size: number): Uint8Array {
    const { bytes, view } = scratchFor(values.length * size);
    for (let i = 0; i < values.length; i++) this.set(view, i * size, size, values[i]);
    return bytes.subarray(0, values.length * size);
  }

  private structInScratch<Field extends string>({ size, fields }: Layout<Field>, values: Values<Field>): Uint8Array {
    const { bytes, view } = scratchFor(size);
    bytes.fill(0, 0, size);
    for (const name in fields) this.set(view, fields[name][0], fields[name][1], values[name]);
    return bytes.subarray(0, size);
  }

  private checkRange(address: number, length: number): void {
    if (address + length > this.memory.size) throw new SystemError('EFAULT');
  }

  private get(view: DataView, offset: number, size: number): bigint {
    if (size === 8) return view.getBigUint64(offset, this.littleEndian);
    if (size === 1) return BigInt(view.getUint8(offset));
    return BigInt(size === 4 ? view.getUint32(offset, this.littleEndian) : view.getUint16(offset, this.littleEndian));
  }

  private set(view: DataView, offset: number, size: number, value: Integer): void {
    if (size === 8) return view.setBigUint64(offset, BigInt(value), this.littleEndian);
    const low = typeof value === 'number' ? value : Number(BigInt.asUintN(32, value));
    if (size === 4) view.setUint32(offset, low, this.littleEndian);
    else if (size === 2) view.setUint16(offset, low, this.littleEndian);
    else view.setUint8(offset, low);
  }
}

/** Undefined if the action meets a bad pointer, or fails with any other SystemError. */
export function unlessUnmapped<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof AccessError || error instanceof SystemError) return undefined;
    throw error;
  }
}

function newScratch(length: number): Scratch {
  const buffer = new ArrayBuffer(length);
  return { bytes: new Uint8Array(buffer), view: new DataView(buffer) };
}

function scratchFor(length: number): Scratch {
  return length <= SCRATCH.bytes.length ? SCRATCH : newScratch(length);
}
