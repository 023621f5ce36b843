// Every opcode. AssemblyScript and TypeScript both compile this file, so it imports nothing.

/** The names are the mnemonics. Code compares ranges of them, so they stay in the order of their opcodes. */
export enum Operation {
  HLT,
  NOP,
  JMP,
  JEQ,
  JNE,
  JLT,
  JLE,
  JGT,
  JGE,
  ADD,
  ICR,
  SUB,
  DCR,
  MUL,
  DIV,
  DVR,
  REM,
  SHL,
  SHR,
  AND,
  ORR,
  XOR,
  NOT,
  RNG,
  TST,
  CMP,
  MVB,
  MVW,
  MVD,
  MVQ,
  PSH,
  POP,
  CAL,
  RET,
  WCN,
  WCB,
  WCX,
  WCC,
  WFN,
  WFB,
  WFX,
  WFC,
  OFL,
  CFL,
  DFL,
  FEX,
  FSZ,
  RCC,
  RFC,

  SIGN_JLT,
  SIGN_JLE,
  SIGN_JGT,
  SIGN_JGE,
  SIGN_JSI,
  SIGN_JNS,
  SIGN_JOV,
  SIGN_JNO,
  SIGN_DIV,
  SIGN_DVR,
  SIGN_REM,
  SIGN_SHR,
  SIGN_MVB,
  SIGN_MVW,
  SIGN_MVD,
  SIGN_WCN,
  SIGN_WCB,
  SIGN_WFN,
  SIGN_WFB,
  SIGN_EXB,
  SIGN_EXW,
  SIGN_EXD,
  SIGN_NEG,

  FLPT_ADD,
  FLPT_SUB,
  FLPT_MUL,
  FLPT_DIV,
  FLPT_DVR,
  FLPT_REM,
  FLPT_SIN,
  FLPT_ASN,
  FLPT_COS,
  FLPT_ACS,
  FLPT_TAN,
  FLPT_ATN,
  FLPT_PTN,
  FLPT_POW,
  FLPT_LOG,
  FLPT_WCN,
  FLPT_WFN,
  FLPT_EXH,
  FLPT_EXS,
  FLPT_SHS,
  FLPT_SHH,
  FLPT_NEG,
  FLPT_UTF,
  FLPT_STF,
  FLPT_FTS,
  FLPT_FCS,
  FLPT_FFS,
  FLPT_FNS,
  FLPT_CMP,

  EXTD_BSW,
  EXTD_QPF,
  EXTD_QPV,
  EXTD_CSS,
  EXTD_HLT,
  EXTD_MPA,
  EXTD_SLP,

  ASMX_LDA,
  ASMX_LDF,
  ASMX_CLA,
  ASMX_CLF,
  ASMX_AEX,
  ASMX_FEX,
  ASMX_CAL,

  HEAP_ALC,
  HEAP_TRY,
  HEAP_REA,
  HEAP_TRE,
  HEAP_FRE,

  FSYS_CWD,
  FSYS_GWD,
  FSYS_CDR,
  FSYS_DDR,
  FSYS_DDE,
  FSYS_DEX,
  FSYS_CPY,
  FSYS_MOV,
  FSYS_BDL,
  FSYS_GNF,
  FSYS_GND,
  FSYS_GCT,
  FSYS_GMT,
  FSYS_GAT,
  FSYS_SCT,
  FSYS_SMT,
  FSYS_SAT,

  TERM_CLS,
  TERM_AEE,
  TERM_AED,
  TERM_SCY,
  TERM_SCX,
  TERM_GCY,
  TERM_GCX,
  TERM_GSY,
  TERM_GSX,
  TERM_BEP,
  TERM_SFC,
  TERM_SBC,
  TERM_RSC,
}

/** What an operand is. The values combine, and the opcodes of an operation count through them in this order. */
export enum Kind {
  None = 0,
  Register = 1,
  Literal = 2,
  Address = 4,
  Pointer = 8,
}

export const MAX_OPERANDS: u32 = 3;

/** A first byte that an extension set's number and a code follow. */
export const EXTENSION_PREFIX: u32 = 0xff;

// A pointer's first byte is MMSSRRRR (mode, size, base), and the byte of its index register SMMMRRRR (sign, shift, index).
export const POINTER_HAS_CONSTANT: u32 = 0x40;
export const POINTER_HAS_INDEX: u32 = 0x80;
export const POINTER_SUBTRACTS_INDEX: u32 = 0x80;

/** A form is one opcode with its operation and its operands' kinds, packed into a number. These ascend by opcode. */
export const FORMS: u32[] = [];

/** The extension set in bits 8 to 10, and below it the instruction code. */
export function opcodeOf(form: u32): u32 {
  return form >> 20;
}

export function operationOf(form: u32): Operation {
  return (form >> 12) & 0xff;
}

export function kindOf(form: u32, operand: u32): Kind {
  return (form >> (4 * operand)) & 15;
}

/** Gives -1 if there is no such opcode. */
export function findForm(opcode: u32): i32 {
  let low = 0;
  let high = FORMS.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (opcodeOf(FORMS[middle]) < opcode) low = middle + 1;
    else high = middle;
  }
  return opcodeOf(FORMS[low]) == opcode ? FORMS[low] : -1;
}

export function isConditionalJump(operation: Operation): bool {
  if (operation >= Operation.JEQ && operation <= Operation.JGE) return true;
  return operation >= Operation.SIGN_JLT && operation <= Operation.SIGN_JNO;
}

/** The bytes that the operation takes from its source whatever a pointer's read size says; 0 if it obeys that size. */
export function fixedSizeOf(operation: Operation): u32 {
  switch (operation) {
    case Operation.MVQ:
      return 8;
    case Operation.MVD:
    case Operation.SIGN_MVD:
      return 4;
    case Operation.MVW:
    case Operation.SIGN_MVW:
      return 2;
    case Operation.MVB:
    case Operation.SIGN_MVB:
    case Operation.WCB:
    case Operation.WCX:
    case Operation.WCC:
    case Operation.WFB:
    case Operation.WFX:
    case Operation.WFC:
    case Operation.SIGN_WCB:
    case Operation.SIGN_WFB:
      return 1;
    default:
      return 0;
  }
}

/** Whether an address or a pointer stands for a place (a target, a path, a destination), not for the number there. */
export function isPlace(operation: Operation, operand: u32): bool {
  if (operation == Operation.JMP || isConditionalJump(operation) || operation == Operation.EXTD_MPA) return true;
  if (operation == Operation.CAL || (operation >= Operation.MVB && operation <= Operation.MVQ)) return operand == 0;
  if (operation >= Operation.OFL && operation <= Operation.FSZ) return true;
  if (operation >= Operation.ASMX_LDA && operation <= Operation.ASMX_FEX) return true;
  return operation >= Operation.FSYS_CWD && operation <= Operation.FSYS_SAT;
}

/** Whether the operation writes to a register that is given as this operand. */
export function isDestination(operation: Operation, operand: u32): bool {
  const divides = operation == Operation.DVR || operation == Operation.SIGN_DVR || operation == Operation.FLPT_DVR;
  if (divides || operation == Operation.EXTD_QPV) return operand < 2;
  if (operand > 0 || operation == Operation.PSH) return false;
  if (operation == Operation.TST || operation == Operation.CMP || operation == Operation.FLPT_CMP) return false;
  if (operation >= Operation.RET && operation <= Operation.WFC) return false;
  if (operation >= Operation.SIGN_WCN && operation <= Operation.SIGN_WFB) return false;
  if (operation == Operation.FLPT_WCN || operation == Operation.FLPT_WFN) return false;
  if (operation == Operation.EXTD_HLT || operation == Operation.EXTD_SLP) return false;
  if (operation == Operation.ASMX_CAL || operation == Operation.HEAP_FRE) return false;
  return operation < Operation.TERM_CLS || (operation >= Operation.TERM_GCY && operation <= Operation.TERM_GSX);
}

/** Gives consecutive opcodes to each combination of the kinds, and returns the next that is free. */
function define(operation: Operation, opcode: u32, first: u32 = 0, second: u32 = 0, third: u32 = 0): u32 {
  if (hasChoice(first)) {
    return define(operation, define(operation, opcode, lowest(first), second, third), rest(first), second, third);
  }
  if (hasChoice(second)) {
    return define(operation, define(operation, opcode, first, lowest(second), third), first, rest(second), third);
  }
  if (hasChoice(third)) {
    return define(operation, define(operation, opcode, first, second, lowest(third)), first, second, rest(third));
  }
  FORMS.push((opcode << 20) | (operation << 12) | (third << 8) | (second << 4) | first);
  return opcode + 1;
}

function rest(kinds: u32): u32 {
  return kinds & (kinds - 1);
}

function lowest(kinds: u32): u32 {
  return kinds - rest(kinds);
}

function hasChoice(kinds: u32): bool {
  return rest(kinds) != 0;
}

const REGISTER: u32 = Kind.Register;
const IMMEDIATE: u32 = Kind.Register | Kind.Literal;
const MEMORY: u32 = Kind.Address | Kind.Pointer;
const ANY: u32 = IMMEDIATE | MEMORY;

define(Operation.HLT, 0x000);
define(Operation.NOP, 0x001);
define(Operation.JMP, 0x002, MEMORY);
define(Operation.JEQ, 0x004, MEMORY);
define(Operation.JNE, 0x006, MEMORY);
define(Operation.JLT, 0x008, MEMORY);
define(Operation.JLE, 0x00a, MEMORY);
define(Operation.JGT, 0x00c, MEMORY);
define(Operation.JGE, 0x00e, MEMORY);
define(Operation.ADD, 0x010, REGISTER, ANY);
define(Operation.ICR, 0x014, REGISTER);
define(Operation.SUB, 0x020, REGISTER, ANY);
define(Operation.DCR, 0x024, REGISTER);
define(Operation.MUL, 0x030, REGISTER, ANY);
define(Operation.DIV, 0x040, REGISTER, ANY);
define(Operation.DVR, 0x044, REGISTER, REGISTER, ANY);
define(Operation.REM, 0x048, REGISTER, ANY);
define(Operation.SHL, 0x050, REGISTER, ANY);
define(Operation.SHR, 0x054, REGISTER, ANY);
define(Operation.AND, 0x060, REGISTER, ANY);
define(Operation.ORR, 0x064, REGISTER, ANY);
define(Operation.XOR, 0x068, REGISTER, ANY);
define(Operation.NOT, 0x06c, REGISTER);
define(Operation.RNG, 0x06d, REGISTER);
define(Operation.TST, 0x070, REGISTER, ANY);
define(Operation.CMP, 0x074, REGISTER, ANY);
define(Operation.MVB, 0x080, REGISTER, ANY);
define(Operation.MVB, 0x084, MEMORY, IMMEDIATE);
define(Operation.MVW, 0x088, REGISTER, ANY);
define(Operation.MVW, 0x08c, MEMORY, IMMEDIATE);
define(Operation.MVD, 0x090, REGISTER, ANY);
define(Operation.MVD, 0x094, MEMORY, IMMEDIATE);
define(Operation.MVQ, 0x098, REGISTER, ANY);
define(Operation.MVQ, 0x09c, MEMORY, IMMEDIATE);
define(Operation.PSH, 0x0a0, ANY);
define(Operation.POP, 0x0a4, REGISTER);
define(Operation.CAL, 0x0b0, MEMORY);
define(Operation.CAL, 0x0b2, MEMORY, ANY);
define(Operation.RET, 0x0ba);
define(Operation.RET, 0x0bb, ANY);
define(Operation.WCN, 0x0c0, ANY);
define(Operation.WCB, 0x0c4, ANY);
define(Operation.WCX, 0x0c8, ANY);
define(Operation.WCC, 0x0cc, ANY);
define(Operation.WFN, 0x0d0, ANY);
define(Operation.WFB, 0x0d4, ANY);
define(Operation.WFX, 0x0d8, ANY);
define(Operation.WFC, 0x0dc, ANY);
define(Operation.OFL, 0x0e0, MEMORY);
define(Operation.CFL, 0x0e2);
define(Operation.DFL, 0x0e3, MEMORY);
define(Operation.FEX, 0x0e5, REGISTER, MEMORY);
define(Operation.FSZ, 0x0e7, REGISTER, MEMORY);
define(Operation.RCC, 0x0f0, REGISTER);
define(Operation.RFC, 0x0f1, REGISTER);

define(Operation.SIGN_JLT, 0x100, MEMORY);
define(Operation.SIGN_JLE, 0x102, MEMORY);
define(Operation.SIGN_JGT, 0x104, MEMORY);
define(Operation.SIGN_JGE, 0x106, MEMORY);
define(Operation.SIGN_JSI, 0x108, MEMORY);
define(Operation.SIGN_JNS, 0x10a, MEMORY);
define(Operation.SIGN_JOV, 0x10c, MEMORY);
define(Operation.SIGN_JNO, 0x10e, MEMORY);
define(Operation.SIGN_DIV, 0x110, REGISTER, ANY);
define(Operation.SIGN_DVR, 0x114, REGISTER, REGISTER, ANY);
define(Operation.SIGN_REM, 0x118, REGISTER, ANY);
define(Operation.SIGN_SHR, 0x120, REGISTER, ANY);
define(Operation.SIGN_MVB, 0x130, REGISTER, ANY);
define(Operation.SIGN_MVW, 0x134, REGISTER, ANY);
define(Operation.SIGN_MVD, 0x140, REGISTER, ANY);
define(Operation.SIGN_WCN, 0x150, ANY);
define(Operation.SIGN_WCB, 0x154, ANY);
define(Operation.SIGN_WFN, 0x160, ANY);
define(Operation.SIGN_WFB, 0x164, ANY);
define(Operation.SIGN_EXB, 0x170, REGISTER);
define(Operation.SIGN_EXW, 0x171, REGISTER);
define(Operation.SIGN_EXD, 0x172, REGISTER);
define(Operation.SIGN_NEG, 0x180, REGISTER);

define(Operation.FLPT_ADD, 0x200, REGISTER, ANY);
define(Operation.FLPT_SUB, 0x210, REGISTER, ANY);
define(Operation.FLPT_MUL, 0x220, REGISTER, ANY);
define(Operation.FLPT_DIV, 0x230, REGISTER, ANY);
define(Operation.FLPT_DVR, 0x234, REGISTER, REGISTER, ANY);
define(Operation.FLPT_REM, 0x238, REGISTER, ANY);
define(Operation.FLPT_SIN, 0x240, REGISTER);
define(Operation.FLPT_ASN, 0x241, REGISTER);
define(Operation.FLPT_COS, 0x242, REGISTER);
define(Operation.FLPT_ACS, 0x243, REGISTER);
define(Operation.FLPT_TAN, 0x244, REGISTER);
define(Operation.FLPT_ATN, 0x245, REGISTER);
define(Operation.FLPT_PTN, 0x246, REGISTER, ANY);
define(Operation.FLPT_POW, 0x250, REGISTER, ANY);
define(Operation.FLPT_LOG, 0x260, REGISTER, ANY);
define(Operation.FLPT_WCN, 0x270, ANY);
define(Operation.FLPT_WFN, 0x280, ANY);
define(Operation.FLPT_EXH, 0x290, REGISTER);
define(Operation.FLPT_EXS, 0x291, REGISTER);
define(Operation.FLPT_SHS, 0x292, REGISTER);
define(Operation.FLPT_SHH, 0x293, REGISTER);
define(Operation.FLPT_NEG, 0x2a0, REGISTER);
define(Operation.FLPT_UTF, 0x2b0, REGISTER);
define(Operation.FLPT_STF, 0x2b1, REGISTER);
define(Operation.FLPT_FTS, 0x2c0, REGISTER);
define(Operation.FLPT_FCS, 0x2c1, REGISTER);
define(Operation.FLPT_FFS, 0x2c2, REGISTER);
define(Operation.FLPT_FNS, 0x2c3, REGISTER);
define(Operation.FLPT_CMP, 0x2d0, REGISTER, ANY);

define(Operation.EXTD_BSW, 0x300, REGISTER);
define(Operation.EXTD_QPF, 0x310, REGISTER);
define(Operation.EXTD_QPV, 0x311, REGISTER);
define(Operation.EXTD_QPV, 0x312, REGISTER, REGISTER);
define(Operation.EXTD_CSS, 0x313, REGISTER);
define(Operation.EXTD_HLT, 0x320, ANY);
define(Operation.EXTD_MPA, 0x330, REGISTER | MEMORY, Kind.Pointer);
define(Operation.EXTD_SLP, 0x340, ANY);

define(Operation.ASMX_LDA, 0x400, MEMORY);
define(Operation.ASMX_LDF, 0x402, MEMORY);
define(Operation.ASMX_CLA, 0x410);
define(Operation.ASMX_CLF, 0x411);
define(Operation.ASMX_AEX, 0x420, REGISTER, MEMORY);
define(Operation.ASMX_FEX, 0x422, REGISTER, MEMORY);
define(Operation.ASMX_CAL, 0x430);
define(Operation.ASMX_CAL, 0x431, ANY);

define(Operation.HEAP_ALC, 0x500, REGISTER, ANY);
define(Operation.HEAP_TRY, 0x504, REGISTER, ANY);
define(Operation.HEAP_REA, 0x510, REGISTER, ANY);
define(Operation.HEAP_TRE, 0x514, REGISTER, ANY);
define(Operation.HEAP_FRE, 0x520, REGISTER);

define(Operation.FSYS_CWD, 0x600, MEMORY);
define(Operation.FSYS_GWD, 0x602, MEMORY);
define(Operation.FSYS_CDR, 0x610, MEMORY);
define(Operation.FSYS_DDR, 0x620, MEMORY);
define(Operation.FSYS_DDE, 0x622, MEMORY);
define(Operation.FSYS_DEX, 0x630, REGISTER, MEMORY);
define(Operation.FSYS_CPY, 0x640, MEMORY, MEMORY);
define(Operation.FSYS_MOV, 0x644, MEMORY, MEMORY);
define(Operation.FSYS_BDL, 0x650);
define(Operation.FSYS_BDL, 0x651, MEMORY);
define(Operation.FSYS_GNF, 0x660, MEMORY);
define(Operation.FSYS_GND, 0x662, MEMORY);
define(Operation.FSYS_GCT, 0x670, REGISTER, MEMORY);
define(Operation.FSYS_GMT, 0x672, REGISTER, MEMORY);
define(Operation.FSYS_GAT, 0x674, REGISTER, MEMORY);
define(Operation.FSYS_SCT, 0x680, MEMORY, IMMEDIATE);
define(Operation.FSYS_SMT, 0x684, MEMORY, IMMEDIATE);
define(Operation.FSYS_SAT, 0x688, MEMORY, IMMEDIATE);

define(Operation.TERM_CLS, 0x700);
define(Operation.TERM_AEE, 0x710);
define(Operation.TERM_AED, 0x711);
define(Operation.TERM_SCY, 0x720, ANY);
define(Operation.TERM_SCX, 0x724, ANY);
define(Operation.TERM_GCY, 0x730, REGISTER);
define(Operation.TERM_GCX, 0x731, REGISTER);
define(Operation.TERM_GSY, 0x732, REGISTER);
define(Operation.TERM_GSX, 0x733, REGISTER);
define(Operation.TERM_BEP, 0x740);
define(Operation.TERM_SFC, 0x750, ANY);
define(Operation.TERM_SBC, 0x754, ANY);
define(Operation.TERM_RSC, 0x758);
