import {
  Bank,
  Eb,
  Ed,
  Ev,
  Ew,
  Field,
  Form,
  Gb,
  Gv,
  Ib,
  M,
  NO_MODRM,
  R,
  Size,
  Table,
  Trait,
  operand,
} from '../decode/forms';
import { Gpr, HOST_CALL_OPCODE, Request, Segment } from '../state';

/** The first two groups are in the order of their encodings. */
export enum Integer {
  Add,
  Or,
  Adc,
  Sbb,
  And,
  Sub,
  Xor,
  Cmp,

  Rol,
  Ror,
  Rcl,
  Rcr,
  Shl,
  Shr,
  Sal,
  Sar,

  Shld,
  Shrd,

  Test,
  Not,
  Neg,
  Inc,
  Dec,
  Xadd,
  Cmpxchg,
  Cmpxchg8b,

  Mul,
  ImulWide,
  Imul,
  Div,
  Idiv,

  Bt,
  Bts,
  Btr,
  Btc,
  Bsf,
  Bsr,
  Tzcnt,
  Lzcnt,
  Popcnt,
  Bswap,

  Daa,
  Das,
  Aaa,
  Aas,
  Aam,
  Aad,

  Mov,
  Movzx,
  Movsx,
  Lea,
  Xchg,
  Cmovcc,
  Setcc,
  Cbw,
  Cwd,
  Xlat,
  Nop,

  Push,
  Pop,
  Pusha,
  Popa,
  Enter,
  Leave,

  Pushf,
  Popf,
  Lahf,
  Sahf,
  Salc,
  Cmc,
  Clc,
  Stc,
  Cld,
  Std,

  Movs,
  Cmps,
  Stos,
  Lods,
  Scas,

  Jcc,
  Jmp,
  Call,
  Ret,
  Loopne,
  Loope,
  Loop,
  Jcxz,

  MovFromSegment,
  MovToSegment,
  PushSegment,
  PopSegment,
  LoadFarPointer,
  JmpFar,
  CallFar,
  RetFar,
  Iret,

  Arpl,
  Lar,
  Lsl,
  Verr,
  Verw,
  Sgdt,
  Sidt,
  Sldt,
  Str,
  Smsw,

  Int,
  Int1,
  Int3,
  Into,
  Bound,
  Syscall,
  Cpuid,
  Rdtsc,
  Clflush,
  MovSystemRegister,
  Privileged,
  /** With `sysexit`. Like the next, it is undefined in user mode. */
  Sysenter,
  HostCall,
}

const NO = NO_MODRM;

const AL = operand(Field.Fixed, Bank.General, 1, Gpr.Ax);
const CL = operand(Field.Fixed, Bank.General, 1, Gpr.Cx);
const DX = operand(Field.Fixed, Bank.General, 2, Gpr.Dx);
const AX = operand(Field.Fixed, Bank.General, Size.V, Gpr.Ax);
const Zb = operand(Field.Opcode, Bank.General, 1);
const Zv = operand(Field.Opcode, Bank.General, Size.V);
const Ob = operand(Field.Offset, Bank.General, 1);
const Ov = operand(Field.Offset, Bank.General, Size.V);
const Iw = operand(Field.Immediate, Bank.General, 2);
const Iv = operand(Field.Immediate, Bank.General, Size.V);
const Iz = operand(Field.SignedImmediate, Bank.General, Size.Z);
const Is = operand(Field.SignedImmediate, Bank.General, 1);
const Jb = operand(Field.Relative, Bank.General, 1);
const Jz = operand(Field.Relative, Bank.General, Size.Z);
const ONE = operand(Field.One, Bank.General, 1);
const Sw = operand(Field.Reg, Bank.Segment, 2);
const Gw = operand(Field.Reg, Bank.General, 2);
const Mw = operand(Field.RmMemory, Bank.General, 2);
const Rv = operand(Field.RmRegister, Bank.General, Size.V);

/** A bit for each that exists. */
const CONTROL_REGISTERS: u32 = 0b1_0001_1101;
const DEBUG_REGISTERS: u32 = 0xff;

export function addIntegerForms(table: Table): void {
  addArithmetic(table);
  addBitOperations(table);
  addTransfers(table);
  addStackAndFlags(table);
  addStrings(table);
  addControlFlow(table);
  addSegments(table);
  addProtection(table);
  addSystem(table);
}

function addArithmetic(table: Table): void {
  for (let mnemonic = Integer.Add; mnemonic <= Integer.Cmp; mnemonic++) {
    const digit = mnemonic - Integer.Add;
    const traits = mnemonic == Integer.Cmp ? 0 : Trait.Lockable;
    table.add(8 * digit, R, mnemonic, Eb, Gb).having(traits);
    table.add(8 * digit + 1, R, mnemonic, Ev, Gv).having(traits);
    table.add(8 * digit + 2, R, mnemonic, Gb, Eb);
    table.add(8 * digit + 3, R, mnemonic, Gv, Ev);
    table.add(8 * digit + 4, NO, mnemonic, AL, Ib);
    table.add(8 * digit + 5, NO, mnemonic, AX, Iz);
    table.add(0x80, digit, mnemonic, Eb, Ib).having(traits);
    table.add(0x81, digit, mnemonic, Ev, Iz).having(traits);
    table.add(0x82, digit, mnemonic, Eb, Ib).having(traits | Trait.Not64);
    table.add(0x83, digit, mnemonic, Ev, Is).having(traits);
  }
  // The low bit of these opcodes chooses between a byte and the operand size.
  for (let wide = 0; wide < 2; wide++) {
    const E = wide ? Ev : Eb;
    const G = wide ? Gv : Gb;
    const I = wide ? Iz : Ib;
    table.add(0x84 + wide, R, Integer.Test, E, G);
    table.add(0xa8 + wide, NO, Integer.Test, wide ? AX : AL, I);
    table.add(0xf6 + wide, 0, Integer.Test, E, I);
    table.add(0xf6 + wide, 1, Integer.Test, E, I);
    table.add(0xf6 + wide, 2, Integer.Not, E).having(Trait.Lockable);
    table.add(0xf6 + wide, 3, Integer.Neg, E).having(Trait.Lockable);
    table.add(0xf6 + wide, 4, Integer.Mul, E);
    table.add(0xf6 + wide, 5, Integer.ImulWide, E);
    table.add(0xf6 + wide, 6, Integer.Div, E);
    table.add(0xf6 + wide, 7, Integer.Idiv, E);
    table.add(0xfe + wide, 0, Integer.Inc, E).having(Trait.Lockable);
    table.add(0xfe + wide, 1, Integer.Dec, E).having(Trait.Lockable);
    table.add(0x0fb0 + wide, R, Integer.Cmpxchg, E, G).having(Trait.Lockable);
    table.add(0x0fc0 + wide, R, Integer.Xadd, E, G).having(Trait.Lockable);
  }
  table.add(0x40, NO, Integer.Inc, Zv).having(Trait.Not64);
  table.add(0x48, NO, Integer.Dec, Zv).having(Trait.Not64);
  table.add(0x0fc7, 1, Integer.Cmpxchg8b, M).having(Trait.Lockable);
  table.add(0x69, R, Integer.Imul, Gv, Ev, Iz);
  table.add(0x6b, R, Integer.Imul, Gv, Ev, Is);
  table.add(0x0faf, R, Integer.Imul, Gv, Ev);

  table.add(0x27, NO, Integer.Daa).having(Trait.Not64);
  table.add(0x2f, NO, Integer.Das).having(Trait.Not64);
  table.add(0x37, NO, Integer.Aaa).having(Trait.Not64);
  table.add(0x3f, NO, Integer.Aas).having(Trait.Not64);
  table.add(0xd4, NO, Integer.Aam, Ib).having(Trait.Not64);
  table.add(0xd5, NO, Integer.Aad, Ib).having(Trait.Not64);
}

function addBitOperations(table: Table): void {
  for (let mnemonic = Integer.Rol; mnemonic <= Integer.Sar; mnemonic++) {
    for (let wide = 0; wide < 2; wide++) {
      table.add(0xc0 + wide, mnemonic - Integer.Rol, mnemonic, wide ? Ev : Eb, Ib);
      table.add(0xd0 + wide, mnemonic - Integer.Rol, mnemonic, wide ? Ev : Eb, ONE);
      table.add(0xd2 + wide, mnemonic - Integer.Rol, mnemonic, wide ? Ev : Eb, CL);
    }
  }
  table.add(0x0fa4, R, Integer.Shld, Ev, Gv, Ib);
  table.add(0x0fa5, R, Integer.Shld, Ev, Gv, CL);
  table.add(0x0fac, R, Integer.Shrd, Ev, Gv, Ib);
  table.add(0x0fad, R, Integer.Shrd, Ev, Gv, CL);

  for (let mnemonic = Integer.Bt; mnemonic <= Integer.Btc; mnemonic++) {
    const traits = mnemonic == Integer.Bt ? 0 : Trait.Lockable;
    table.add(0x0fa3 + 8 * (mnemonic - Integer.Bt), R, mnemonic, Ev, Gv).having(traits);
    table.add(0x0fba, 4 + mnemonic - Integer.Bt, mnemonic, Ev, Ib).having(traits);
  }
  table.add(0x0fbc, R, Integer.Bsf, Gv, Ev);
  table.add(0x0fbd, R, Integer.Bsr, Gv, Ev);
  table.add(0xf30fb8, R, Integer.Popcnt, Gv, Ev);
  table.add(0xf30fbc, R, Integer.Tzcnt, Gv, Ev);
  table.add(0xf30fbd, R, Integer.Lzcnt, Gv, Ev);
  table.add(0x0fc8, NO, Integer.Bswap, Zv);
}

function addTransfers(table: Table): void {
  table.add(0x88, R, Integer.Mov, Eb, Gb);
  table.add(0x89, R, Integer.Mov, Ev, Gv);
  table.add(0x8a, R, Integer.Mov, Gb, Eb);
  table.add(0x8b, R, Integer.Mov, Gv, Ev);
  table.add(0xa0, NO, Integer.Mov, AL, Ob);
  table.add(0xa1, NO, Integer.Mov, AX, Ov);
  table.add(0xa2, NO, Integer.Mov, Ob, AL);
  table.add(0xa3, NO, Integer.Mov, Ov, AX);
  table.add(0xb0, NO, Integer.Mov, Zb, Ib);
  table.add(0xb8, NO, Integer.Mov, Zv, Iv);
  table.add(0xc6, 0, Integer.Mov, Eb, Ib);
  table.add(0xc7, 0, Integer.Mov, Ev, Iz);
  table.add(0x0fb6, R, Integer.Movzx, Gv, Eb);
  table.add(0x0fb7, R, Integer.Movzx, Gv, Ew);
  table.add(0x0fbe, R, Integer.Movsx, Gv, Eb);
  table.add(0x0fbf, R, Integer.Movsx, Gv, Ew);
  table.add(0x63, R, Integer.Movsx, Gv, Ed).having(Trait.Only64);
  table.add(0x8d, R, Integer.Lea, Gv, M);
  table.add(0x86, R, Integer.Xchg, Eb, Gb).having(Trait.Lockable);
  table.add(0x87, R, Integer.Xchg, Ev, Gv).having(Trait.Lockable);
  table.add(0x90, NO, Integer.Xchg, Zv, AX);
  table.add(0x98, NO, Integer.Cbw);
  table.add(0x99, NO, Integer.Cwd);
  table.add(0xd7, NO, Integer.Xlat);
  for (let condition = 0; condition < 16; condition++) {
    table.add(0x0f40 + condition, R, Integer.Cmovcc, Gv, Ev).detailed(condition);
    table.add(0x0f90 + condition, R, Integer.Setcc, Eb).detailed(condition);
  }

  // With `pause`; then prefetches, long nops and `endbr64`; then the fences.
  table.add(0x90, NO, Integer.Nop);
  table.add(0x0f0d, R, Integer.Nop, M);
  for (let opcode = 0x0f18; opcode <= 0x0f1f; opcode++) table.add(opcode, R, Integer.Nop, Ev);
  for (let digit = 5; digit <= 7; digit++) table.add(0x0fae, digit, Integer.Nop, Rv);
}

function addStackAndFlags(table: Table): void {
  table.add(0x50, NO, Integer.Push, Zv).having(Trait.Default64);
  table.add(0x68, NO, Integer.Push, Iz).having(Trait.Default64);
  table.add(0x6a, NO, Integer.Push, Is).having(Trait.Default64);
  table.add(0xff, 6, Integer.Push, Ev).having(Trait.Default64);
  table.add(0x58, NO, Integer.Pop, Zv).having(Trait.Default64);
  table.add(0x8f, 0, Integer.Pop, Ev).having(Trait.Default64);
  table.add(0x60, NO, Integer.Pusha).having(Trait.Not64);
  table.add(0x61, NO, Integer.Popa).having(Trait.Not64);
  table.add(0xc8, NO, Integer.Enter, Iw, Ib).having(Trait.Default64);
  table.add(0xc9, NO, Integer.Leave).having(Trait.Default64);
  table.add(0x9c, NO, Integer.Pushf).having(Trait.Default64);
  table.add(0x9d, NO, Integer.Popf).having(Trait.Default64);
  table.add(0x9e, NO, Integer.Sahf);
  table.add(0x9f, NO, Integer.Lahf);
  table.add(0xd6, NO, Integer.Salc, AL).having(Trait.Not64);
  table.add(0xf5, NO, Integer.Cmc);
  table.add(0xf8, NO, Integer.Clc);
  table.add(0xf9, NO, Integer.Stc);
  table.add(0xfc, NO, Integer.Cld);
  table.add(0xfd, NO, Integer.Std);
}

/** The accumulator stands in for the operands, to give their size. */
function addStrings(table: Table): void {
  for (let wide = 0; wide < 2; wide++) {
    table.add(0xa4 + wide, NO, Integer.Movs, wide ? AX : AL);
    table.add(0xa6 + wide, NO, Integer.Cmps, wide ? AX : AL);
    table.add(0xaa + wide, NO, Integer.Stos, wide ? AX : AL);
    table.add(0xac + wide, NO, Integer.Lods, wide ? AX : AL);
    table.add(0xae + wide, NO, Integer.Scas, wide ? AX : AL);
  }
}

function addControlFlow(table: Table): void {
  for (let condition = 0; condition < 16; condition++) {
    table
      .add(0x70 + condition, NO, Integer.Jcc, Jb)
      .having(Trait.Force64)
      .detailed(condition);
    table
      .add(0x0f80 + condition, NO, Integer.Jcc, Jz)
      .having(Trait.Force64)
      .detailed(condition);
  }
  for (let mnemonic = Integer.Loopne; mnemonic <= Integer.Jcxz; mnemonic++) {
    table.add(0xe0 + mnemonic - Integer.Loopne, NO, mnemonic, Jb).having(Trait.Force64);
  }
  table.add(0xeb, NO, Integer.Jmp, Jb).having(Trait.Force64);
  table.add(0xe9, NO, Integer.Jmp, Jz).having(Trait.Force64);
  table.add(0xff, 4, Integer.Jmp, Ev).having(Trait.Force64);
  table.add(0xe8, NO, Integer.Call, Jz).having(Trait.Force64);
  table.add(0xff, 2, Integer.Call, Ev).having(Trait.Force64);
  table.add(0xc2, NO, Integer.Ret, Iw).having(Trait.Force64);
  table.add(0xc3, NO, Integer.Ret).having(Trait.Force64);
}

function addSegments(table: Table): void {
  table.add(0x8c, R, Integer.MovFromSegment, Mw, Sw);
  table.add(0x8c, R, Integer.MovFromSegment, Rv, Sw);
  table.add(0x8e, R, Integer.MovToSegment, Sw, Ew);
  for (let segment = Segment.Es; segment <= Segment.Gs; segment++) {
    const opcode = segment < Segment.Fs ? 0x06 + 8 * segment : 0x0fa0 + 8 * (segment - Segment.Fs);
    const traits = segment < Segment.Fs ? Trait.Not64 : Trait.Default64;
    table.add(opcode, NO, Integer.PushSegment).having(traits).detailed(segment);
    if (segment != Segment.Cs)
      table
        .add(opcode + 1, NO, Integer.PopSegment)
        .having(traits)
        .detailed(segment);
  }
  table.add(0xc4, R, Integer.LoadFarPointer, Gv, M).having(Trait.Not64).detailed(Segment.Es);
  table.add(0xc5, R, Integer.LoadFarPointer, Gv, M).having(Trait.Not64).detailed(Segment.Ds);
  table.add(0x0fb2, R, Integer.LoadFarPointer, Gv, M).detailed(Segment.Ss);
  table.add(0x0fb4, R, Integer.LoadFarPointer, Gv, M).detailed(Segment.Fs);
  table.add(0x0fb5, R, Integer.LoadFarPointer, Gv, M).detailed(Segment.Gs);
  table.add(0xea, NO, Integer.JmpFar, Iv, Iw).having(Trait.Not64);
  table.add(0xff, 5, Integer.JmpFar, M);
  table.add(0x9a, NO, Integer.CallFar, Iv, Iw).having(Trait.Not64);
  table.add(0xff, 3, Integer.CallFar, M);
  table.add(0xca, NO, Integer.RetFar, Iw);
  table.add(0xcb, NO, Integer.RetFar);
  table.add(0xcf, NO, Integer.Iret);
}

function addProtection(table: Table): void {
  table.add(0x63, R, Integer.Arpl, Ew, Gw).having(Trait.Not64);
  table.add(0x0f02, R, Integer.Lar, Gv, Ew);
  table.add(0x0f03, R, Integer.Lsl, Gv, Ew);
  table.add(0x0f00, 4, Integer.Verr, Ew);
  table.add(0x0f00, 5, Integer.Verw, Ew);
  table.add(0x0f01, 0, Integer.Sgdt, M);
  table.add(0x0f01, 1, Integer.Sidt, M);
  for (let inMemory = 0; inMemory < 2; inMemory++) {
    table.add(0x0f00, 0, Integer.Sldt, inMemory ? Mw : Rv);
    table.add(0x0f00, 1, Integer.Str, inMemory ? Mw : Rv);
    table.add(0x0f01, 4, Integer.Smsw, inMemory ? Mw : Rv);
  }
}

function addSystem(table: Table): void {
  table.add(0xcc, NO, Integer.Int3);
  table.add(0xcd, NO, Integer.Int, Ib).detailed(Request.Int);
  table.add(0xce, NO, Integer.Into).having(Trait.Not64);
  table.add(0xf1, NO, Integer.Int1);
  table.add(0x62, R, Integer.Bound, Gv, M).having(Trait.Not64);
  table.add(0x0f05, NO, Integer.Syscall).detailed(Request.Syscall);
  table.add(0x0fa2, NO, Integer.Cpuid);
  table.add(0x0f31, NO, Integer.Rdtsc).detailed(Request.Rdtsc);
  table.add(0x0fae, 7, Integer.Clflush, M);

  table.add(0x0f34, NO, Integer.Sysenter).detailed(Request.Sysenter);
  table.add(0x0f35, NO, Integer.Sysenter).detailed(Request.Sysexit);
  table.add(HOST_CALL_OPCODE, NO, Integer.HostCall, Ib).detailed(Request.HostCall);
  for (let index = 0; index < 4; index++) {
    const direction = index >> 1;
    addPrivileged(table, Request.Ins + direction, 0x6c + index, NO, DX);
    addPrivileged(table, Request.In + direction, 0xe4 + index, NO, Ib);
    addPrivileged(table, Request.In + direction, 0xec + index, NO, DX);
    table
      .add(0x0f20 + index, R, Integer.MovSystemRegister, Gv, Rv)
      .having(Trait.IgnoresMod)
      .detailed(index & 1 ? DEBUG_REGISTERS : CONTROL_REGISTERS);
  }
  addPrivileged(table, Request.Hlt, 0xf4);
  addPrivileged(table, Request.Cli, 0xfa);
  addPrivileged(table, Request.Sti, 0xfb);
  addPrivileged(table, Request.Clts, 0x0f06);
  addPrivileged(table, Request.Sysret, 0x0f07);
  addPrivileged(table, Request.Invalidate, 0x0f08);
  addPrivileged(table, Request.Invalidate, 0x0f09);
  addPrivileged(table, Request.Wrmsr, 0x0f30);
  addPrivileged(table, Request.Rdmsr, 0x0f32);
  addPrivileged(table, Request.Rdpmc, 0x0f33);
  addPrivileged(table, Request.Lldt, 0x0f00, 2, Ew);
  addPrivileged(table, Request.Ltr, 0x0f00, 3, Ew);
  addPrivileged(table, Request.Lgdt, 0x0f01, 2, M);
  addPrivileged(table, Request.Lidt, 0x0f01, 3, M);
  addPrivileged(table, Request.Lmsw, 0x0f01, 6, Ew);
  addPrivileged(table, Request.Invalidate, 0x0f01, 7, M);
  addPrivileged(table, Request.Swapgs, 0x0f01, 0xf8).having(Trait.Only64);
}

function addPrivileged(table: Table, request: Request, opcode: u32, modrm: i32 = NO, first: u32 = 0): Form {
  return table.add(opcode, modrm, Integer.Privileged, first).detailed(request);
}
