import { PAGE_SIZE, Page } from '../../../layout';
import { pageFlags } from '../../../memory/page-map';
import { ipAt, ir, is16BitMode, is64BitMode } from '../builder';
import { Gpr, Segment } from '../state';
import { DWORD, QWORD, WORD, Width } from '../width';
import {
  Bank,
  Field,
  Form,
  NO_MODRM,
  R,
  Size,
  Trait,
  Unit,
  bankOf,
  fieldOf,
  fixedIndexOf,
  sizeOf,
  slotOf,
} from './forms';
import { Instruction, NO_REGISTER, Operand, Place, memoryOperand } from './instruction';
import { buildTable } from './table';

export const MAX_LENGTH: u32 = 15;

enum Rex {
  B = 1,
  X = 2,
  R = 4,
  W = 8,
}

const NO_OVERRIDE = -1;
const NOP: u32 = 0x90;
const THREE_D_NOW: u32 = 0x0f0f;
const FEMMS: u32 = 0x0f0e;
/** The fences, `fxsave` and their kin. */
const GROUP_15: u32 = 0x0fae;
const FIRST_REGISTER_MODRM: u32 = 0xc0;

const table = buildTable();

export class Decoder {
  readonly insn: Instruction = new Instruction();
  /** If it is not, its length is what was read of it. */
  isDefined: bool = false;
  private code: u32 = 0;
  /** Bytes that can be fetched. Any beyond them read as zero, and the caller finds the length too great. */
  private available: u32 = 0;
  private rex: u32 = 0;
  private segment: Segment = NO_OVERRIDE;
  private isLocked: bool = false;
  private hasSizePrefix: bool = false;
  private hasAddressPrefix: bool = false;
  private isRipRelative: bool = false;
  private opcode: u32 = 0;
  private modrm: u32 = 0;

  /** The bytes that the processor fetches. */
  get length(): u32 {
    return min(this.insn.length, MAX_LENGTH);
  }

  /** Decodes the instruction for `ir.pc`, whose bytes are at `code` in the core's memory. */
  decode(code: u32, available: u32): void {
    this.code = code;
    this.available = available;
    this.isDefined = this.readInstruction();
  }

  private readInstruction(): bool {
    const insn = this.insn;
    insn.length = 0;
    this.readOpcode(this.readPrefixes());
    memoryOperand.clear(this.addressWidth());
    this.isRipRelative = false;

    const is3DNow = this.opcode == THREE_D_NOW;
    if (is3DNow) {
      this.readModrm(this.byte());
      this.opcode = (THREE_D_NOW << 8) | this.byte();
    }
    const forms = table.slots[slotOf(this.opcode)];
    if (!forms) return false;
    if (forms.modrm != NO_MODRM && !is3DNow)
      this.readModrm(this.byte() | (forms.traits & Trait.IgnoresMod ? FIRST_REGISTER_MODRM : 0));
    let form: Form | null = forms;
    while (form && !this.matches(form)) form = form.next;
    if (!form) return false;

    insn.form = form;
    insn.hasRexW = (this.rex & Rex.W) != 0;
    insn.width = this.operandWidth(form);
    this.readOperand(insn.first, form.first);
    this.readOperand(insn.second, form.second);
    this.readOperand(insn.third, form.third);
    if (this.isRipRelative) memoryOperand.displacement += ipAt(ir.pc + insn.length);
    insn.dataSegment = this.segment == NO_OVERRIDE ? Segment.Ds : this.segment;
    if (this.segment != NO_OVERRIDE) memoryOperand.segment = this.segment;
    return !this.isLocked || ((form.traits & Trait.Lockable) != 0 && insn.first.isMemory);
  }

  private byte(): u32 {
    const offset = this.insn.length++;
    return offset < this.available ? load<u8>(this.code + offset) : 0;
  }

  private signed(size: u32): i64 {
    let value: u64 = 0;
    for (let index: u32 = 0; index < size; index++) value |= u64(this.byte()) << (8 * index);
    return i64(value << (64 - 8 * size)) >> (64 - 8 * size);
  }

  /** Returns the first byte that is not a prefix. */
  private readPrefixes(): u32 {
    this.rex = this.insn.repeatPrefix = 0;
    this.segment = NO_OVERRIDE;
    this.isLocked = this.hasSizePrefix = this.hasAddressPrefix = false;
    while (true) {
      const byte = this.byte();
      const isRex = byte >> 4 == 4 && is64BitMode();
      if (!isRex && !this.notePrefix(byte)) return byte;
      // REX counts only if it is the last prefix.
      this.rex = isRex ? byte : 0;
    }
  }

  private notePrefix(byte: u32): bool {
    if (byte == 0x66) this.hasSizePrefix = true;
    else if (byte == 0x67) this.hasAddressPrefix = true;
    else if (byte == 0xf0) this.isLocked = true;
    else if (byte == 0xf2 || byte == 0xf3) this.insn.repeatPrefix = byte;
    else if (byte == 0x64 || byte == 0x65) this.segment = Segment.Fs + (byte & 1);
    else if ((byte & 0xe7) != 0x26) return false;
    else if (!is64BitMode()) this.segment = (byte >> 3) & 3;
    return true;
  }

  private readOpcode(first: u32): void {
    let opcode = first;
    if (opcode == 0x0f) opcode = (opcode << 8) | this.byte();
    if (opcode == 0x0f38 || opcode == 0x0f3a) opcode = (opcode << 8) | this.byte();
    this.opcode = opcode;
  }

  private addressWidth(): Width {
    if (is64BitMode()) return this.hasAddressPrefix ? DWORD : QWORD;
    return is16BitMode() != this.hasAddressPrefix ? WORD : DWORD;
  }

  private operandWidth(form: Form): Width {
    const isSwitched = this.hasSizePrefix && form.prefix != 0x66;
    if (!is64BitMode()) return is16BitMode() != isSwitched ? WORD : DWORD;
    if (this.rex & Rex.W || form.traits & Trait.Force64) return QWORD;
    return isSwitched ? WORD : form.traits & Trait.Default64 ? QWORD : DWORD;
  }

  private matches(form: Form): bool {
    if (form.traits & (is64BitMode() ? Trait.Not64 : Trait.Only64)) return false;
    const prefix = this.insn.repeatPrefix != 0 ? this.insn.repeatPrefix : this.hasSizePrefix ? 0x66 : 0;
    if (form.prefix != prefix && (form.prefix != 0 || refusesOtherPrefixes(form))) return false;
    // With REX.B, 90h exchanges r8 like any other register.
    if (form.modrm == NO_MODRM) return !(form.opcode == NOP && form.first == 0 && this.rex & Rex.B);
    if (form.modrm > 7) return form.modrm == this.modrm;
    if (form.modrm != R && form.modrm != ((this.modrm >> 3) & 7)) return false;
    const excluded = this.modrm >= FIRST_REGISTER_MODRM ? Field.RmMemory : Field.RmRegister;
    return fieldOf(form.first) != excluded && fieldOf(form.second) != excluded;
  }

  private extended(field: u32, bit: Rex): u32 {
    return (field & 7) | (this.rex & bit ? 8 : 0);
  }

  private readModrm(modrm: u32): void {
    this.modrm = modrm;
    if (modrm >= FIRST_REGISTER_MODRM) return;
    const memory = memoryOperand;
    const fullSize = min<u32>(memory.width.size, 4);
    if (fullSize == 2) this.readRegisters16(modrm);
    else this.readRegisters32(modrm);
    if (modrm >> 6 == 1) memory.displacement = this.signed(1);
    else if (modrm >> 6 == 2 || memory.base == NO_REGISTER) memory.displacement = this.signed(fullSize);
    if (memory.base == Gpr.Sp || memory.base == Gpr.Bp) memory.segment = Segment.Ss;
  }

  private readRegisters16(modrm: u32): void {
    const rm = modrm & 7;
    if (rm < 4) {
      memoryOperand.base = rm < 2 ? Gpr.Bx : Gpr.Bp;
      memoryOperand.index = Gpr.Si + (rm & 1);
    } else if (modrm >> 6 != 0 || rm != 6) {
      memoryOperand.base = rm < 6 ? Gpr.Si + (rm & 1) : rm == 6 ? Gpr.Bp : Gpr.Bx;
    }
  }

  private readRegisters32(modrm: u32): void {
    const hasSib = (modrm & 7) == Gpr.Sp;
    const base = hasSib ? this.byte() : modrm;
    if (hasSib && this.extended(base >> 3, Rex.X) != Gpr.Sp) {
      memoryOperand.index = this.extended(base >> 3, Rex.X);
      memoryOperand.scaleShift = base >> 6;
    }
    if (modrm >> 6 != 0 || (base & 7) != Gpr.Bp) memoryOperand.base = this.extended(base, Rex.B);
    else this.isRipRelative = !hasSib && is64BitMode();
  }

  private resolveSize(size: u32): u32 {
    if (size == Size.V) return this.insn.width.size;
    if (size == Size.Z) return min<u32>(this.insn.width.size, 4);
    return size == Size.Y ? (this.insn.hasRexW ? 8 : 4) : size;
  }

  private readOperand(operand: Operand, spec: u32): void {
    operand.bank = bankOf(spec);
    operand.size = this.resolveSize(sizeOf(spec));
    operand.place = Place.Immediate;
    switch (fieldOf(spec)) {
      case Field.None:
        operand.place = Place.None;
        return;
      case Field.Reg:
        return this.setRegister(operand, this.extended(this.modrm >> 3, Rex.R));
      case Field.Opcode:
        return this.setRegister(operand, this.extended(this.opcode, Rex.B));
      case Field.Fixed:
        return this.setRegister(operand, fixedIndexOf(spec));
      case Field.Offset:
        memoryOperand.displacement = this.signed(memoryOperand.width.size);
        operand.place = Place.Memory;
        return;
      case Field.Immediate:
        operand.value = this.signed(operand.size) & operand.width.mask;
        return;
      case Field.SignedImmediate:
        operand.value = this.signed(operand.size);
        operand.size = this.insn.width.size;
        return;
      case Field.Relative: {
        const distance = this.signed(operand.size);
        operand.value = (distance + ipAt(ir.pc + this.insn.length)) & this.insn.width.mask;
        return;
      }
      case Field.One:
        operand.value = 1;
        return;
      default:
        if (this.modrm < FIRST_REGISTER_MODRM) operand.place = Place.Memory;
        else this.setRegister(operand, this.extended(this.modrm, Rex.B));
    }
  }

  private setRegister(operand: Operand, index: u32): void {
    const isHighByte = operand.bank == Bank.General && operand.size == 1 && this.rex == 0 && index >= 4;
    operand.place = isHighByte ? Place.HighByte : Place.Register;
    operand.index = isHighByte
      ? index - 4
      : operand.bank == Bank.General || operand.bank == Bank.Xmm
        ? index
        : index & 7;
  }
}

/** Whether 66h, F2h or F3h would make it another instruction. */
function refusesOtherPrefixes(form: Form): bool {
  if (form.unit != Unit.Vector) return form.opcode == GROUP_15;
  return form.opcode != FEMMS && form.opcode >> 8 != THREE_D_NOW;
}

export function fetchableBytes(address: u32): u32 {
  if ((pageFlags(address) & Page.Execute) == 0) return 0;
  return pageFlags(address + MAX_LENGTH - 1) & Page.Execute ? MAX_LENGTH : PAGE_SIZE - (address & (PAGE_SIZE - 1));
}
