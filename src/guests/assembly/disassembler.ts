// Source that assembles to the same bytes. What control can reach from the entry is code; the rest is guessed.

import { Kind } from '../../../assembly/guests/assembly/opcodes.js';
import { printable } from '../../asm/excerpt.js';
import type { ProgramSymbol } from '../../asm/program.js';
import { toHex } from '../../machine/integer-text.js';
import { decodeText } from '../../os/bytes.js';
import { escapeString } from './assembler/literals.js';
import { decode, formatInstruction, type Instruction } from './decode.js';
import type { Executable } from './formats/aap.js';
import { endsFlow, hasTarget } from './instruction-set.js';
import type { AssemblyOptions } from './options.js';

const INDENT = '    ';
const MIN_STRING_BYTES = 4;
const MAX_STRING_BYTES = 64;

/** What is known of a byte. */
enum Mark {
  Start = 1,
  InInstruction = 2,
  /** An item of the output begins here, if an instruction does not cover it. */
  Boundary = 4,
  InString = 8,
}

export function disassemble(
  executable: Executable,
  symbols: ProgramSymbol[],
  options: AssemblyOptions,
): Iterable<string> {
  return new Disassembly(executable, symbols, options).lines();
}

class Disassembly {
  private readonly bytes: Uint8Array;
  /** One more than there are bytes, for a label at the end. */
  private readonly marks: Uint8Array;
  private readonly labels = new Map<number, string>();
  private readonly names = new Set<string>();

  constructor(
    private readonly executable: Executable,
    symbols: ProgramSymbol[],
    private readonly options: AssemblyOptions,
  ) {
    this.bytes = executable.bytes;
    this.marks = new Uint8Array(this.bytes.length + 1);
    if (executable.entry !== 0n) this.addLabel(Number(executable.entry), 'ENTRY');
    for (const { name, address } of symbols) if (/^(?!entry$)[a-z_]\w*$/i.test(name)) this.addLabel(address, name);
    this.follow(Number(executable.entry));
    this.guessRest();
  }

  *lines(): Iterable<string> {
    const { entry, v1CallStack } = this.executable;
    if (v1CallStack) yield '; Assemble and run this with the option v1CallStack.';
    if (entry > this.bytes.length) yield* [':ENTRY', `%LABEL_OVERRIDE ${toHex(entry)}`];
    const labelAt = (address: number): string | undefined =>
      this.marks[address] & Mark.Start ? this.labels.get(address) : undefined;
    const notation = { ...this.options, labelAt };

    for (let address = 0; ; address = this.endOfItem(address)) {
      if (labelAt(address)) yield `:${labelAt(address)}`;
      if (address === this.bytes.length) return;
      const instruction = this.marks[address] & Mark.InInstruction ? decode(this.bytes, address) : undefined;
      if (instruction?.isPrefixed && !this.options.fullBaseOpcodes) yield* [`${INDENT}%DAT 0xff`, `${INDENT}%DAT 0`];
      yield INDENT + (instruction ? formatInstruction(instruction, notation) : this.formatData(address));
    }
  }

  private addLabel(address: number, wanted: string): void {
    if (address > this.bytes.length || this.labels.has(address)) return;
    const name = this.names.has(wanted) ? `${wanted}_${this.names.size}` : wanted;
    if (this.names.has(name)) return;
    this.names.add(name);
    this.labels.set(address, name);
    this.marks[address] |= Mark.Boundary;
  }

  private take(address: number, length: number, mark: Mark | 0): void {
    for (let at = address; at < address + length; at++) this.marks[at] |= mark;
    this.marks[address] |= Mark.Start;
  }

  private takeInstruction(address: number, { length, operands }: Instruction): void {
    this.take(address, length, Mark.InInstruction);
    for (const { kind, constant } of operands) {
      if (kind === Kind.Address) this.addLabel(Number(constant!.bits), `L_${constant!.bits.toString(16)}`);
    }
  }

  private follow(entry: number): void {
    for (const pending = [entry]; pending.length > 0;) {
      const address = pending.pop()!;
      const instruction = address < this.bytes.length ? decode(this.bytes, address) : undefined;
      if (!instruction) continue;
      const { operation, operands, length } = instruction;
      if (this.marks.subarray(address, address + length).some((mark) => mark & Mark.InInstruction)) continue;
      this.takeInstruction(address, instruction);
      if (hasTarget(operation) && operands[0].kind === Kind.Address) pending.push(Number(operands[0].constant!.bits));
      if (!endsFlow(operation)) pending.push(address + length);
    }
  }

  /** The bytes from the address that `belongs` accepts, up to a label or an instruction. */
  private runLength(address: number, most: number, belongs: (byte: number) => boolean): number {
    const end = Math.min(address + most, this.bytes.length);
    let at = address;
    while (at < end && belongs(this.bytes[at]) && (at === address || this.marks[at] === 0)) at++;
    return at - address;
  }

  private guessRest(): void {
    const { bytes, marks, options } = this;
    marks[bytes.length] |= Mark.Start;
    for (let address = 0; address < bytes.length;) {
      if (!(marks[address] & Mark.InInstruction)) {
        const text = options.guessStrings ? this.stringLength(address) : 0;
        const zeros = options.guessPads ? this.runLength(address, Infinity, (byte) => byte === 0) : 0;
        const instruction = text > 0 || zeros > 1 ? undefined : decode(bytes, address);
        if (instruction && this.runLength(address, instruction.length, () => true) === instruction.length) {
          this.takeInstruction(address, instruction);
        } else {
          const length = text || zeros || 1;
          this.take(address, length, text > 0 ? Mark.InString : 0);
          address += length;
          continue;
        }
      }
      address += decode(bytes, address)!.length;
    }
  }

  /** With its terminator; 0 if there is no string. */
  private stringLength(address: number): number {
    const isAscii = (byte: number): boolean => (byte >= 0x20 && byte < 0x7f) || (byte >= 0x09 && byte <= 0x0d);
    let length = this.runLength(address, MAX_STRING_BYTES, (byte) => isAscii(byte) || byte >= 0x80);
    if (length >= MIN_STRING_BYTES && this.quoted(address, length) === undefined) {
      length = this.runLength(address, MAX_STRING_BYTES, isAscii);
    }
    if (length < MIN_STRING_BYTES) return 0;
    return this.bytes[address + length] === 0 && this.marks[address + length] === 0 ? length + 1 : length;
  }

  /** Undefined unless the bytes are UTF-8 that is safe to show. */
  private quoted(address: number, length: number): string | undefined {
    const decoded = decodeText(this.bytes.subarray(address, address + length));
    // A number sign may begin a predefined macro.
    const text = escapeString(decoded).replaceAll('#F', '\\u0023F');
    return text.includes('\ufffd') || printable(text) !== text ? undefined : `"${text}"`;
  }

  private endOfItem(address: number): number {
    do address++;
    while (!(this.marks[address] & Mark.Start));
    return address;
  }

  private formatData(address: number): string {
    const length = this.endOfItem(address) - address;
    if (this.marks[address] & Mark.InString) return `%DAT ${this.quoted(address, length)}`;
    return length > 1 ? `%PAD ${length}` : `%DAT ${this.bytes[address]}`;
  }
}
