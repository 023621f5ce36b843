import { RejectedError } from '../../machine/errors.js';

export function malformed(cause: string): RejectedError {
  return new RejectedError('malformed-elf', `the ELF file is malformed: ${cause}`);
}

/** Reads a record's fields in their order. */
export class Cursor {
  private offset = 0;
  private readonly view: DataView;

  constructor(
    bytes: Uint8Array,
    private readonly wordSize: 4 | 8,
    private readonly littleEndian: boolean,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  u8(): number {
    return this.view.getUint8(this.advance(1));
  }

  u16(): number {
    return this.view.getUint16(this.advance(2), this.littleEndian);
  }

  u32(): number {
    return this.view.getUint32(this.advance(4), this.littleEndian);
  }

  /** An address, offset or size. Above 2^53 it is rounded, and fails every range check all the same. */
  word(): number {
    return this.wordSize === 4 ? this.u32() : Number(this.view.getBigUint64(this.advance(8), this.littleEndian));
  }

  skip(bytes: number): this {
    this.advance(bytes);
    return this;
  }

  private advance(bytes: number): number {
    return (this.offset += bytes) - bytes;
  }
}

/** Checked access to an ELF file's bytes. `what` names the part in an error. */
export class ElfReader {
  constructor(
    readonly bytes: Uint8Array,
    readonly wordSize: 4 | 8,
    readonly bigEndian: boolean,
  ) {}

  contains(offset: number, length: number): boolean {
    return length === 0 || offset + length <= this.bytes.length;
  }

  slice(offset: number, length: number, what: string): Uint8Array {
    if (!this.contains(offset, length)) {
      const cause = `it has ${this.bytes.length} bytes, but needs ${offset + length} for ${what}`;
      throw new RejectedError('truncated-elf', `the ELF file is truncated: ${cause}`);
    }
    return this.bytes.subarray(offset, offset + length);
  }

  cursor(bytes: Uint8Array): Cursor {
    return new Cursor(bytes, this.wordSize, !this.bigEndian);
  }

  /** Parses each whole record of a table. */
  records<T>(table: Uint8Array, recordSize: number, parse: (fields: Cursor) => T): T[] {
    const length = Math.floor(table.length / recordSize);
    return Array.from({ length }, (_, i) => parse(this.cursor(table.subarray(i * recordSize))));
  }
}
