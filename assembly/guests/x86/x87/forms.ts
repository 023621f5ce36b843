import { Bank, Field, M, NO_MODRM, Table, operand } from '../decode/forms';

/** A mnemonic also stands for its forms that pop or take an integer: Fadd is `faddp` and `fiadd` too. */
export enum X87 {
  Fadd,
  Fmul,
  Fsub,
  Fsubr,
  Fdiv,
  Fdivr,

  Fld,
  Fst,
  Fisttp,
  Fxch,
  Fcom,
  Fucom,

  // These leave C1 alone.
  Fcomi,
  Fucomi,
  Fcmov,
  Fnop,

  // In the order of their encodings.
  Fld1,
  Fldl2t,
  Fldl2e,
  Fldpi,
  Fldlg2,
  Fldln2,
  Fldz,

  // These replace st0.
  Fchs,
  Fabs,
  Fsqrt,
  Frndint,
  F2xm1,
  Fsin,
  Fcos,

  // These replace st0, and push a second result.
  Fxtract,
  Fsincos,
  Fptan,

  // These combine st0 and st1.
  Fprem,
  Fprem1,
  Fscale,
  Fyl2x,
  Fyl2xp1,
  Fpatan,

  Ftst,
  Fxam,
  Ffree,
  Fdecstp,
  Fincstp,

  // The control instructions. Only the first four wait for a pending exception.
  Wait,
  Fldcw,
  Fldenv,
  Frstor,
  Fnstcw,
  Fnstsw,
  Fnclex,
  Fninit,
  Fnstenv,
  Fnsave,
  Fxsave,
  Fxrstor,
  /** `feni`, `fdisi` and `fsetpm`, which did something only before the 387. */
  Obsolete,
}

/** Of the operand that is not st0. */
export enum Format {
  Register,
  Double,
  Single,
  Extended,
  Decimal,
  Int16,
  Int32,
  Int64,
}

/** The parts of a form's `detail`. */
export enum Detail {
  Format = 7,
  Pops = 8,
  PopsAgain = 16,
  /** The result goes to st(i), and not to st0. */
  ToOther = 32,
  /** An empty st0 is no fault, and is not stored. */
  AllowsEmpty = 64,
}

/** From here the detail of `fcmov` holds its Condition. */
export const CONDITION_SHIFT: u32 = 8;

const ST0 = operand(Field.Fixed, Bank.Stack, 10, 0);
const ST1 = operand(Field.Fixed, Bank.Stack, 10, 1);
const STi = operand(Field.RmRegister, Bank.Stack, 10);
const AX = operand(Field.Fixed, Bank.General, 2, 0);
const Mw = operand(Field.RmMemory, Bank.General, 2);

export function sizeOfFormat(format: Format): u32 {
  if (format == Format.Int16) return 2;
  if (format == Format.Single || format == Format.Int32) return 4;
  return format == Format.Double || format == Format.Int64 ? 8 : 10;
}

/** The first operand of a row is the one that is not st0, whichever way the data goes. */
export function addX87Forms(table: Table): void {
  addArithmetic(table);
  addTransfers(table);
  addFunctions(table);
  addControl(table);
}

function addWithMemory(table: Table, opcode: u32, digit: i32, mnemonic: X87, format: Format, pops: u32 = 0): void {
  table.add(opcode, digit, mnemonic, operand(Field.RmMemory, Bank.Stack, sizeOfFormat(format))).detailed(format | pops);
}

function addWithRegister(table: Table, opcode: u32, digit: i32, mnemonic: X87, detail: u32 = 0): void {
  table.add(opcode, digit, mnemonic, STi, ST0).detailed(detail);
}

function addArithmetic(table: Table): void {
  const mnemonics = [X87.Fadd, X87.Fmul, X87.Fcom, X87.Fcom, X87.Fsub, X87.Fsubr, X87.Fdiv, X87.Fdivr];
  for (let digit = 0; digit < 8; digit++) {
    const mnemonic = mnemonics[digit];
    const pops = digit == 3 ? Detail.Pops : 0;
    addWithMemory(table, 0xd8, digit, mnemonic, Format.Single, pops);
    addWithMemory(table, 0xda, digit, mnemonic, Format.Int32, pops);
    addWithMemory(table, 0xdc, digit, mnemonic, Format.Double, pops);
    addWithMemory(table, 0xde, digit, mnemonic, Format.Int16, pops);
    addWithRegister(table, 0xd8, digit, mnemonic, pops);
    if (mnemonic == X87.Fcom) continue;
    // A digit fixes the order of st0 and st(i), so the name changes with the destination.
    const mirrored = mnemonics[digit < 4 ? digit : digit ^ 1];
    addWithRegister(table, 0xdc, digit, mirrored, Detail.ToOther);
    addWithRegister(table, 0xde, digit, mirrored, Detail.ToOther | Detail.Pops);
  }

  addWithRegister(table, 0xdd, 4, X87.Fucom);
  addWithRegister(table, 0xdd, 5, X87.Fucom, Detail.Pops);
  addWithRegister(table, 0xdb, 5, X87.Fucomi);
  addWithRegister(table, 0xdf, 5, X87.Fucomi, Detail.Pops);
  addWithRegister(table, 0xdb, 6, X87.Fcomi);
  addWithRegister(table, 0xdf, 6, X87.Fcomi, Detail.Pops);
  table.add(0xde, 0xd9, X87.Fcom, ST1, ST0).detailed(Detail.Pops | Detail.PopsAgain);
  table.add(0xda, 0xe9, X87.Fucom, ST1, ST0).detailed(Detail.Pops | Detail.PopsAgain);

  // Undocumented aliases.
  addWithRegister(table, 0xdc, 2, X87.Fcom);
  addWithRegister(table, 0xdc, 3, X87.Fcom, Detail.Pops);
  addWithRegister(table, 0xde, 2, X87.Fcom, Detail.Pops);
}

function addTransfers(table: Table): void {
  const formats = [Format.Single, Format.Int32, Format.Double, Format.Int16];
  for (let index = 0; index < 4; index++) {
    const opcode = 0xd9 + 2 * index;
    addWithMemory(table, opcode, 0, X87.Fld, formats[index]);
    addWithMemory(table, opcode, 2, X87.Fst, formats[index]);
    addWithMemory(table, opcode, 3, X87.Fst, formats[index], Detail.Pops);
  }
  addWithMemory(table, 0xdb, 5, X87.Fld, Format.Extended);
  addWithMemory(table, 0xdf, 4, X87.Fld, Format.Decimal);
  addWithMemory(table, 0xdf, 5, X87.Fld, Format.Int64);
  addWithMemory(table, 0xdb, 7, X87.Fst, Format.Extended, Detail.Pops);
  addWithMemory(table, 0xdf, 6, X87.Fst, Format.Decimal, Detail.Pops);
  addWithMemory(table, 0xdf, 7, X87.Fst, Format.Int64, Detail.Pops);
  addWithMemory(table, 0xdf, 1, X87.Fisttp, Format.Int16, Detail.Pops);
  addWithMemory(table, 0xdb, 1, X87.Fisttp, Format.Int32, Detail.Pops);
  addWithMemory(table, 0xdd, 1, X87.Fisttp, Format.Int64, Detail.Pops);

  addWithRegister(table, 0xd9, 0, X87.Fld);
  addWithRegister(table, 0xd9, 1, X87.Fxch);
  addWithRegister(table, 0xdd, 0, X87.Ffree);
  addWithRegister(table, 0xdf, 0, X87.Ffree, Detail.Pops);
  addWithRegister(table, 0xdd, 2, X87.Fst);
  addWithRegister(table, 0xdd, 3, X87.Fst, Detail.Pops);

  // Below, equal, below or equal, unordered; and their opposites.
  const conditions = [2, 4, 6, 10];
  for (let digit = 0; digit < 4; digit++) {
    addWithRegister(table, 0xda, digit, X87.Fcmov, conditions[digit] << CONDITION_SHIFT);
    addWithRegister(table, 0xdb, digit, X87.Fcmov, (conditions[digit] + 1) << CONDITION_SHIFT);
  }

  // Undocumented aliases.
  addWithRegister(table, 0xdd, 1, X87.Fxch);
  addWithRegister(table, 0xdf, 1, X87.Fxch);
  addWithRegister(table, 0xd9, 3, X87.Fst, Detail.Pops | Detail.AllowsEmpty);
  addWithRegister(table, 0xdf, 2, X87.Fst, Detail.Pops);
  addWithRegister(table, 0xdf, 3, X87.Fst, Detail.Pops);
}

function addFunctions(table: Table): void {
  table.add(0xd9, 0xd0, X87.Fnop);
  table.add(0xd9, 0xe0, X87.Fchs);
  table.add(0xd9, 0xe1, X87.Fabs);
  table.add(0xd9, 0xe4, X87.Ftst);
  table.add(0xd9, 0xe5, X87.Fxam);
  for (let index = 0; index <= X87.Fldz - X87.Fld1; index++) table.add(0xd9, 0xe8 + index, X87.Fld1 + index);
  table.add(0xd9, 0xf0, X87.F2xm1);
  table.add(0xd9, 0xf1, X87.Fyl2x).detailed(Detail.ToOther | Detail.Pops);
  table.add(0xd9, 0xf2, X87.Fptan);
  table.add(0xd9, 0xf3, X87.Fpatan).detailed(Detail.ToOther | Detail.Pops);
  table.add(0xd9, 0xf4, X87.Fxtract);
  table.add(0xd9, 0xf5, X87.Fprem1);
  table.add(0xd9, 0xf6, X87.Fdecstp);
  table.add(0xd9, 0xf7, X87.Fincstp);
  table.add(0xd9, 0xf8, X87.Fprem);
  table.add(0xd9, 0xf9, X87.Fyl2xp1).detailed(Detail.ToOther | Detail.Pops);
  table.add(0xd9, 0xfa, X87.Fsqrt);
  table.add(0xd9, 0xfb, X87.Fsincos);
  table.add(0xd9, 0xfc, X87.Frndint);
  table.add(0xd9, 0xfd, X87.Fscale);
  table.add(0xd9, 0xfe, X87.Fsin);
  table.add(0xd9, 0xff, X87.Fcos);
}

function addControl(table: Table): void {
  table.add(0x9b, NO_MODRM, X87.Wait);
  table.add(0xd9, 4, X87.Fldenv, M);
  table.add(0xd9, 5, X87.Fldcw, Mw);
  table.add(0xd9, 6, X87.Fnstenv, M);
  table.add(0xd9, 7, X87.Fnstcw, Mw);
  table.add(0xdb, 0xe0, X87.Obsolete);
  table.add(0xdb, 0xe1, X87.Obsolete);
  table.add(0xdb, 0xe2, X87.Fnclex);
  table.add(0xdb, 0xe3, X87.Fninit);
  table.add(0xdb, 0xe4, X87.Obsolete);
  table.add(0xdd, 4, X87.Frstor, M);
  table.add(0xdd, 6, X87.Fnsave, M);
  table.add(0xdd, 7, X87.Fnstsw, Mw);
  table.add(0xdf, 0xe0, X87.Fnstsw, AX);
  table.add(0x0fae, 0, X87.Fxsave, M);
  table.add(0x0fae, 1, X87.Fxrstor, M);
}
