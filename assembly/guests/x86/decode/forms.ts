// What a row of the decode table is. Tests import the tables too, so they use nothing that only AssemblyScript has.

/** Which part of the front end lowers a form. Each has its own mnemonics. */
export enum Unit {
  Integer,
  X87,
  Vector,
}

/** Where an operand comes from. The letters are those of the manuals' opcode maps. */
export enum Field {
  None,
  /** G, P, V, S: the reg field. */
  Reg,
  /** E, Q, W: the r/m field. */
  Rm,
  /** M */
  RmMemory,
  /** R, N, U */
  RmRegister,
  /** Z: the opcode's low three bits. */
  Opcode,
  /** A register that the opcode implies. */
  Fixed,
  /** O */
  Offset,
  /** I, zero-extended. */
  Immediate,
  /** I, sign-extended to the operand size. */
  SignedImmediate,
  /** J */
  Relative,
  One,
}

export enum Bank {
  General,
  Segment,
  Stack,
  Mmx,
  Xmm,
}

/** Any other size is a number of bytes; 0 is for memory that the instruction reaches in its own way. */
export enum Size {
  /** The operand size. */
  V = 253,
  /** The same, but four bytes at most. */
  Z,
  /** Eight bytes with REX.W, and otherwise four. */
  Y,
}

/** For a general register in an r/m field, `size` is that of the memory form, and the register has it too. */
export function operand(field: Field, bank: Bank, size: u32, index: u32 = 0): u32 {
  return field | (bank << 4) | (size << 8) | (index << 16);
}

export function fieldOf(spec: u32): Field {
  return spec & 15;
}

export function bankOf(spec: u32): Bank {
  return (spec >> 4) & 15;
}

export function sizeOf(spec: u32): u32 {
  return (spec >> 8) & 255;
}

export function fixedIndexOf(spec: u32): u32 {
  return spec >> 16;
}

export const Eb = operand(Field.Rm, Bank.General, 1);
export const Ew = operand(Field.Rm, Bank.General, 2);
export const Ed = operand(Field.Rm, Bank.General, 4);
export const Ev = operand(Field.Rm, Bank.General, Size.V);
export const Ey = operand(Field.Rm, Bank.General, Size.Y);
export const Gb = operand(Field.Reg, Bank.General, 1);
export const Gd = operand(Field.Reg, Bank.General, 4);
export const Gv = operand(Field.Reg, Bank.General, Size.V);
export const Gy = operand(Field.Reg, Bank.General, Size.Y);
export const M = operand(Field.RmMemory, Bank.General, 0);
export const Ib = operand(Field.Immediate, Bank.General, 1);

// A form's `modrm` is one of these, a digit that the reg field must hold, or a whole byte from C0h up.
export const NO_MODRM: i32 = -2;
export const R: i32 = -1;

export enum Trait {
  Lockable = 1,
  Not64 = 2,
  Only64 = 4,
  /** In 64-bit mode the operand size is eight bytes unless it is two. */
  Default64 = 8,
  /** In 64-bit mode it is always eight. */
  Force64 = 16,
  /** The r/m field is a register, whatever the mod field says. */
  IgnoresMod = 32,
}

export class Form {
  traits: u32 = 0;
  /** Whatever the unit's lowering wants to be told. */
  detail: u32 = 0;
  next: Form | null = null;

  /** `prefix` is 66h, F2h, F3h or 0. */
  constructor(
    readonly unit: Unit,
    readonly prefix: u32,
    readonly opcode: u32,
    readonly modrm: i32,
    readonly mnemonic: i32,
    readonly first: u32,
    readonly second: u32,
    readonly third: u32,
  ) {}

  having(traits: u32): Form {
    this.traits |= traits;
    return this;
  }

  detailed(detail: u32): Form {
    this.detail = detail;
    return this;
  }
}

/** One byte, 0F, 0F 38, 0F 3A, and 0F 0F with its suffix. */
const OPCODE_SLOTS: i32 = 5 * 256;

export function slotOf(opcode: u32): u32 {
  const escape = opcode >> 8;
  const map = escape == 0 ? 0 : escape == 0x0f ? 1 : escape == 0x0f38 ? 2 : escape == 0x0f3a ? 3 : 4;
  return map * 256 + (opcode & 255);
}

export class Table {
  /** Of the rows being added. */
  unit: Unit = Unit.Integer;
  /** The forms of each slot, the last added first. That is the order in which they are tried. */
  readonly slots: Array<Form | null> = new Array<Form | null>(OPCODE_SLOTS).fill(null);

  /** `bytes` are the opcode as the manuals write it, with any prefix that belongs to it: 0x660f3800. */
  add(bytes: u32, modrm: i32, mnemonic: i32, first: u32 = 0, second: u32 = 0, third: u32 = 0): Form {
    const shift = bytes > 0xffffff ? 24 : bytes > 0xffff ? 16 : 8;
    const prefix = bytes >>> shift == 0x0f ? 0 : bytes >>> shift;
    const opcode = bytes ^ (prefix << shift);
    const form = new Form(this.unit, prefix, opcode, modrm, mnemonic, first, second, third);
    const slot = slotOf(opcode);
    form.next = this.slots[slot];
    // A form with a register in its opcode is the first of its eight slots, so they share the list.
    const count = fieldOf(first) == Field.Opcode ? 8 : 1;
    for (let index = 0; index < count; index++) this.slots[slot + index] = form;
    return form;
  }
}
