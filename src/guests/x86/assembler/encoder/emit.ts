// Writes the bytes of an instruction whose form is chosen.
import { SourceError } from '../../../../asm/diagnostics.js';
import { addressSizeOf, defaultSegmentOf, layOutAddress } from './address.js';
import { V, Z, type Form, type Spec } from './form.js';
import type { Bits, Encoding, Fixup, Instruction, Memory, Operand, Value } from './instruction.js';
import { asSigned, fitsField, survivesExtension } from './numbers.js';
import { REX, REX_W, SEGMENT_PREFIXES, readPrefixes, type Prefixes } from './prefixes.js';
import type { Register } from './registers.js';
import type { Style } from './style.js';

const [REX_B, REX_X, REX_R] = [REX | 1, REX | 2, REX | 4];
const FWAIT = 0x9b;
const [ES, FS, DI] = [0, 4, 7];

export class Emitter implements Encoding {
  readonly bytes: number[] = [];
  readonly fixups: Fixup[] = [];
  relaxable = false;
  warning: string | undefined = undefined;
  private readonly prefixes: Prefixes;

  constructor(
    private readonly instruction: Instruction,
    private readonly bits: Bits,
    private readonly style: Style,
  ) {
    this.prefixes = readPrefixes(instruction.prefixes, bits);
  }

  prefixesAlone(): this {
    this.writePrefixes(0);
    return this;
  }

  /** `size` is the operand size, or 0. */
  write(form: Form, size: number): this {
    const { operands } = this.instruction;
    const { prefixes, bytes } = this;
    let reg = form.digit;
    let inOpcode = 0;
    let rm: Operand | undefined;
    for (let i = 0; i < operands.length; i++) {
      const operand = operands[i];
      const { field } = form.operands[i];
      if (operand.kind === 'memory') {
        this.prefixAddress(operand, form.operands[i], form);
        if (field !== 'offset' && field !== 'string') rm = operand;
      } else if (operand.kind === 'register' && field !== 'fixed') {
        if (field === 'opcode') inOpcode = this.lowBits(operand, REX_B);
        if (field === 'reg' || field === 'both') reg = this.lowBits(operand, REX_R);
        if (field !== 'reg' && field !== 'opcode') rm = operand;
      }
    }
    const rmRegister = rm?.kind === 'register' ? this.lowBits(rm, REX_B) : 0;
    if (form.addressSize !== 0) prefixes.addressSize = form.addressSize;
    this.prefixSize(form, size);
    if (prefixes.lock !== 0 && !(form.lock && rm?.kind === 'memory')) this.misplacedLock();
    if (prefixes.rex !== 0) this.refuseHighBytes();

    if (form.wait) bytes.push(FWAIT);
    this.writePrefixes(form.prefix);
    for (const byte of form.opcode) bytes.push(byte);
    bytes[bytes.length - 1] += inOpcode;
    if (rm?.kind === 'memory') this.writeAddress(rm, reg);
    else if (rm !== undefined) bytes.push(0xc0 | (reg << 3) | rmRegister);
    for (let i = 0; i < operands.length; i++) this.writeNumbers(form.operands[i], operands[i], size);
    if (form.suffix >= 0) bytes.push(form.suffix);
    return this;
  }

  private lowBits({ number, size, only64 }: Register, extension: number): number {
    if (number > 7) this.prefixes.rex |= extension;
    else if (size === 1 && only64) this.prefixes.rex |= REX;
    return number & 7;
  }

  private prefixSize(form: Form, size: number): void {
    if (size === 8 && !form.d64 && !form.noW && !form.quiet) this.prefixes.rex |= REX_W;
    if ((size === 2 || size === 4) && !form.no66 && !form.quiet) this.prefixes.operandSize ||= size;
  }

  private prefixAddress(memory: Memory, spec: Spec, form: Form): void {
    const { prefixes, bits, style } = this;
    const { base, index, segment } = memory;
    prefixes.addressSize = addressSizeOf(memory, bits, prefixes.addressSize || form.addressSize);
    if (base !== undefined && base.number > 7) prefixes.rex |= REX_B;
    if (index !== undefined && index.number > 7) prefixes.rex |= REX_X;
    if (segment === undefined) return;
    if (segment.bank !== 'segment') throw new SourceError(`${segment.name} is not a segment register`);
    if (spec.field === 'string' && spec.number === DI) {
      if (segment.number !== ES) throw new SourceError("a string instruction's destination is always in es");
      return;
    }
    if (!style.keepsDefaultSegment && segment.number === defaultSegmentOf(memory)) return;
    if (style.dialect === 'fasm' && bits === 64 && segment.number < FS) return;
    const prefix = SEGMENT_PREFIXES[segment.number];
    if (prefixes.segment !== 0 && prefixes.segment !== prefix) throw new SourceError('two segments are named');
    prefixes.segment = prefix;
  }

  private misplacedLock(): void {
    const message = `'lock' needs an instruction that reads and then writes memory`;
    if (this.style.dialect === 'gas' || this.style.dialect === 'masm') throw new SourceError(message);
    this.warning = message;
  }

  private refuseHighBytes(): void {
    for (const operand of this.instruction.operands) {
      if (operand.kind !== 'register' || !operand.highByte) continue;
      throw new SourceError(
        `${operand.name} cannot be used in an instruction that needs a REX prefix, ` +
          'as 64-bit operands, r8 to r15, spl, bpl, sil and dil do',
      );
    }
  }

  private writePrefixes(ofOpcode: number): void {
    const { bytes, bits } = this;
    const { lock, repeat, segment, operandSize, addressSize, rex } = this.prefixes;
    const changesOperands = operandSize !== 0 && (operandSize === 2) !== (bits === 16);
    const changesAddresses = addressSize !== 0 && addressSize !== bits / 8;
    if (lock + repeat + segment + ofOpcode !== 0 || changesOperands || changesAddresses) {
      for (const slot of this.style.prefixOrder) {
        if (slot === 'repeat' && repeat !== 0) bytes.push(repeat);
        if (slot === 'repeat' && lock !== 0) bytes.push(lock);
        if (slot === 'segment' && segment !== 0) bytes.push(segment);
        if (slot === 'operand' && changesOperands) bytes.push(0x66);
        if (slot === 'address' && changesAddresses) bytes.push(0x67);
        if (slot === 'opcode' && ofOpcode !== 0) bytes.push(ofOpcode);
      }
    }
    if (rex !== 0) bytes.push(rex);
  }

  private writeAddress(memory: Memory, reg: number): void {
    const { addressSize } = this.prefixes;
    const { modrm, sib, displacementSize, relative } = layOutAddress(memory, addressSize, this.bits);
    this.bytes.push(modrm | (reg << 3));
    if (sib >= 0) this.bytes.push(sib);
    if (relative) this.leaveField(memory.displacement, 4, true, true, false);
    else if (displacementSize > 0) this.writeField(memory.displacement, displacementSize, addressSize);
  }

  private writeNumbers(spec: Spec, operand: Operand, size: number): void {
    if (operand.kind === 'far') {
      this.writeField(operand.offset, size, size);
      this.writeField(operand.segment, 2, 2);
    } else if (operand.kind === 'memory') {
      const { addressSize } = this.prefixes;
      if (spec.field === 'offset') this.writeField(operand.displacement, addressSize, addressSize);
    } else if (operand.kind === 'immediate' && spec.field !== 'literal') {
      const width = spec.size === V ? size : spec.size === Z ? Math.min(size, 4) : spec.size;
      if (spec.field === 'relative') this.leaveField(operand.value, width, true, width === 1 || size === 8, true);
      else this.writeField(operand.value, width, spec.field === 'signed' || spec.size === Z ? size : width);
    }
  }

  /** The processor sign-extends the field's `size` bytes to `width`. */
  private writeField(value: Value, size: number, width: number): void {
    if (value.state !== 'constant') return this.leaveField(value, size, false, width > size, false);
    const { number } = value;
    const fits = fitsField(number, width) && (size === width || survivesExtension(number, size, width));
    if (!fits) this.overflow(number, size, width);
    const low = asSigned(number, 4);
    for (let i = 0; i < size && i < 4; i++) this.bytes.push((low >> (8 * i)) & 0xff);
    if (size < 8) return;
    const high = asSigned(number >> 32n, 4);
    for (let i = 0; i < 4; i++) this.bytes.push((high >> (8 * i)) & 0xff);
  }

  private overflow(number: bigint, size: number, width: number): void {
    const room = size === width ? `${8 * size} bits` : `${8 * size} bits with a sign`;
    const message = `the number ${number} does not fit in ${room}`;
    if (this.style.isStrict || (width === 8 && this.style.dialect === 'gas')) throw new SourceError(message);
    this.warning = `${message}, and is cut`;
  }

  private leaveField(value: Value, size: number, relative: boolean, signed: boolean, branch: boolean): void {
    this.fixups.push({ offset: this.bytes.length, size, value, relative, signed, branch });
    for (let i = 0; i < size; i++) this.bytes.push(0);
  }
}
