import {
  base,
  bitPosition,
  branchTarget,
  comparedFlag,
  coprocessorRd,
  coprocessorRt,
  extractedSize,
  fd,
  fr,
  fs,
  ft,
  insertedSize,
  jumpTarget,
  memory,
  movedFpr,
  rd,
  rdTwice,
  rs,
  rt,
  rtWritten,
  shiftAmount,
  signedImmediate,
  testedFlag,
  unsigned,
  unsignedImmediate,
  type Field,
} from './fields.js';

export interface Encoding {
  mnemonic: string;
  /** The word with every operand 0. */
  bits: number;
  /** The bits that no operand changes. */
  fixed: number;
  operands: readonly Field[];
}

const primary = (opcode: number): number => opcode << 26;
const special = (funct: number): number => funct;
const regimm = (code: number): number => primary(0x01) | (code << 16);
const special2 = (funct: number): number => primary(0x1c) | funct;
const special3 = (funct: number): number => primary(0x1f) | funct;
const bshfl = (code: number): number => special3(0x20) | (code << 6);
const cop = (unit: number, code: number): number => primary(0x10 + unit) | (code << 21);
const cop0 = (funct: number): number => cop(0, 0x10) | funct;
const cop1x = (funct: number): number => primary(0x13) | funct;

const FORMATS = { s: cop(1, 0x10), d: cop(1, 0x11), w: cop(1, 0x14), l: cop(1, 0x15) };
const CONDITIONS = 'f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt'.split(' ');
const ON_TRUE = 1 << 16;
const HAZARD_BARRIER = 1 << 10;
const LINK_IN_RA = 31 << 11;

const code = unsigned('code', 6, 20);
const trapCode = unsigned('code', 6, 10);
/** As in GNU's assembler, a small code of `break` goes in the upper half of the field. */
const breakCode = unsigned('code', 16, 10);
const hint = unsigned('hint', 16, 5);
const select = unsigned('select', 0, 3);

const rows: Encoding[] = [];

/** Adds a row for each mnemonic and each list of operands, to `bits` made from the mnemonic's number. */
function family(bits: (code: number) => number, codes: Record<string, number>, ...operandLists: Field[][]): void {
  for (const operands of operandLists) {
    let fixed = -1;
    for (const { mask } of operands) fixed &= ~mask;
    for (const mnemonic in codes) rows.push({ mnemonic, bits: bits(codes[mnemonic]), fixed, operands });
  }
}

// Where rows overlap, as when an operand may be left out, the disassembler takes the first.
family(special, { nop: 0x00, ssnop: 0x40, ehb: 0xc0, pause: 0x140 }, []);
family(special, { add: 0x20, addu: 0x21, sub: 0x22, subu: 0x23, slt: 0x2a, sltu: 0x2b }, [rd, rs, rt]);
family(special, { and: 0x24, or: 0x25, xor: 0x26, nor: 0x27, movz: 0x0a, movn: 0x0b }, [rd, rs, rt]);
family(special, { sll: 0x00, srl: 0x02, sra: 0x03, rotr: 0x02 | (1 << 21) }, [rd, rt, shiftAmount]);
family(special, { sllv: 0x04, srlv: 0x06, srav: 0x07, rotrv: 0x06 | (1 << 6) }, [rd, rt, rs]);
family(special, { mult: 0x18, multu: 0x19, div: 0x1a, divu: 0x1b }, [rs, rt]);
family(special, { mfhi: 0x10, mflo: 0x12 }, [rd]);
family(special, { mthi: 0x11, mtlo: 0x13 }, [rs]);
family(special, { movf: 0x01, movt: 0x01 | ON_TRUE }, [rd, rs], [rd, rs, testedFlag]);
family(special2, { mul: 0x02 }, [rd, rs, rt]);
family(special2, { madd: 0x00, maddu: 0x01, msub: 0x04, msubu: 0x05 }, [rs, rt]);
family(special2, { clz: 0x20, clo: 0x21 }, [rdTwice, rs]);
family(special3, { ext: 0x00 }, [rtWritten, rs, bitPosition, extractedSize]);
family(special3, { ins: 0x04 }, [rt, rs, bitPosition, insertedSize]);
family(bshfl, { wsbh: 0x02, seb: 0x10, seh: 0x18 }, [rd, rt]);
family(primary, { addi: 0x08, addiu: 0x09, slti: 0x0a, sltiu: 0x0b }, [rtWritten, rs, signedImmediate]);
family(primary, { andi: 0x0c, ori: 0x0d, xori: 0x0e }, [rtWritten, rs, unsignedImmediate]);
family(primary, { lui: 0x0f }, [rtWritten, unsignedImmediate]);

family(primary, { j: 0x02, jal: 0x03 }, [jumpTarget]);
family(special, { jr: 0x08, 'jr.hb': 0x08 | HAZARD_BARRIER }, [rs]);
family(special, { jalr: 0x09 | LINK_IN_RA, 'jalr.hb': 0x09 | LINK_IN_RA | HAZARD_BARRIER }, [rs]);
family(special, { jalr: 0x09, 'jalr.hb': 0x09 | HAZARD_BARRIER }, [rd, rs]);
family(primary, { beq: 0x04, bne: 0x05, beql: 0x14, bnel: 0x15 }, [rs, rt, branchTarget]);
family(primary, { blez: 0x06, bgtz: 0x07, blezl: 0x16, bgtzl: 0x17 }, [rs, branchTarget]);
family(regimm, { bltz: 0x00, bgez: 0x01, bltzl: 0x02, bgezl: 0x03 }, [rs, branchTarget]);
family(regimm, { bltzal: 0x10, bgezal: 0x11, bltzall: 0x12, bgezall: 0x13 }, [rs, branchTarget]);

family(primary, { lb: 0x20, lh: 0x21, lw: 0x23, lbu: 0x24, lhu: 0x25, ll: 0x30 }, [rtWritten, memory]);
family(primary, { lwl: 0x22, lwr: 0x26, swl: 0x2a, swr: 0x2e }, [rt, memory]);
family(primary, { sb: 0x28, sh: 0x29, sw: 0x2b, sc: 0x38 }, [rt, memory]);
family(primary, { lwc1: 0x31, ldc1: 0x35, swc1: 0x39, sdc1: 0x3d }, [ft, memory]);
family(primary, { lwc2: 0x32, ldc2: 0x36, swc2: 0x3a, sdc2: 0x3e }, [coprocessorRt, memory]);
family(primary, { cache: 0x2f, pref: 0x33 }, [hint, memory]);
family(regimm, { synci: 0x1f }, [memory]);
family(special, { sync: 0x0f }, [], [unsigned('type', 6, 5)]);
family(cop1x, { lwxc1: 0x00, ldxc1: 0x01, luxc1: 0x05 }, [fd, rt, base]);
family(cop1x, { swxc1: 0x08, sdxc1: 0x09, suxc1: 0x0d }, [fs, rt, base]);
family(cop1x, { prefx: 0x0f }, [unsigned('hint', 11, 5), rt, base]);

family(special, { syscall: 0x0c }, [], [code]);
family(special, { break: 0x0d }, [], [breakCode], [breakCode, trapCode], [code]);
family(special2, { sdbbp: 0x3f }, [], [code]);
family(special, { tge: 0x30, tgeu: 0x31, tlt: 0x32, tltu: 0x33, teq: 0x34, tne: 0x36 }, [rs, rt], [rs, rt, trapCode]);
family(regimm, { tgei: 0x08, tgeiu: 0x09, tlti: 0x0a, tltiu: 0x0b, teqi: 0x0c, tnei: 0x0e }, [rs, signedImmediate]);

const whole = (word: number): number => word;
family(cop0, { tlbr: 0x01, tlbwi: 0x02, tlbwr: 0x06, tlbp: 0x08, rfe: 0x10, eret: 0x18, deret: 0x1f, wait: 0x20 }, []);
family(whole, { di: cop(0, 0x0b) | 0x6000, ei: cop(0, 0x0b) | 0x6020 }, [], [rtWritten]);
family(whole, { rdpgpr: cop(0, 0x0a), wrpgpr: cop(0, 0x0e) }, [rd, rt]);
family(special3, { rdhwr: 0x3b }, [rtWritten, coprocessorRd]);
family(whole, { mfc0: cop(0, 0), mfc2: cop(2, 0) }, [rtWritten, coprocessorRd], [rtWritten, coprocessorRd, select]);
family(whole, { mtc0: cop(0, 4), mtc2: cop(2, 4) }, [rt, coprocessorRd], [rt, coprocessorRd, select]);
family(whole, { cfc0: cop(0, 2), cfc1: cop(1, 2), cfc2: cop(2, 2), mfhc2: cop(2, 3) }, [rtWritten, coprocessorRd]);
family(whole, { ctc0: cop(0, 6), ctc1: cop(1, 6), ctc2: cop(2, 6), mthc2: cop(2, 7) }, [rt, coprocessorRd]);
family(whole, { mfc1: cop(1, 0), mfhc1: cop(1, 3) }, [rtWritten, movedFpr]);
family(whole, { mtc1: cop(1, 4), mthc1: cop(1, 7) }, [rt, movedFpr]);
family(whole, { cop2: cop(2, 0x10) }, [unsigned('function', 0, 25)]);

for (const unit of [1, 2]) {
  const branches = { [`bc${unit}f`]: 0, [`bc${unit}t`]: 1, [`bc${unit}fl`]: 2, [`bc${unit}tl`]: 3 };
  family((kind) => cop(unit, 0x08) | (kind << 16), branches, [branchTarget], [testedFlag, branchTarget]);
}

/** Like `family`, for each of the floating-point formats, whose letter ends the mnemonic. */
function floatingFamily(
  formats: (keyof typeof FORMATS)[],
  codes: Record<string, number>,
  ...operandLists: Field[][]
): void {
  for (const format of formats) {
    const first = rows.length;
    family((funct) => FORMATS[format] | funct, codes, ...operandLists);
    for (let i = first; i < rows.length; i++) rows[i].mnemonic += `.${format}`;
  }
}

floatingFamily(['s', 'd'], { add: 0x00, sub: 0x01, mul: 0x02, div: 0x03 }, [fd, fs, ft]);
floatingFamily(['s', 'd'], { sqrt: 0x04, abs: 0x05, mov: 0x06, neg: 0x07, recip: 0x15, rsqrt: 0x16 }, [fd, fs]);
floatingFamily(['s', 'd'], { 'round.l': 0x08, 'trunc.l': 0x09, 'ceil.l': 0x0a, 'floor.l': 0x0b, 'cvt.l': 0x25 }, [
  fd,
  fs,
]);
floatingFamily(['s', 'd'], { 'round.w': 0x0c, 'trunc.w': 0x0d, 'ceil.w': 0x0e, 'floor.w': 0x0f, 'cvt.w': 0x24 }, [
  fd,
  fs,
]);
floatingFamily(['d', 'w', 'l'], { 'cvt.s': 0x20 }, [fd, fs]);
floatingFamily(['s', 'w', 'l'], { 'cvt.d': 0x21 }, [fd, fs]);
floatingFamily(['s', 'd'], { movf: 0x11, movt: 0x11 | ON_TRUE }, [fd, fs], [fd, fs, testedFlag]);
floatingFamily(['s', 'd'], { movz: 0x12, movn: 0x13 }, [fd, fs, rt]);
floatingFamily(
  ['s', 'd'],
  Object.fromEntries(CONDITIONS.map((name, i) => [`c.${name}`, 0x30 + i])),
  [fs, ft],
  [comparedFlag, fs, ft],
);
family(cop1x, { 'madd.s': 0x20, 'madd.d': 0x21, 'msub.s': 0x28, 'msub.d': 0x29 }, [fd, fr, fs, ft]);
family(cop1x, { 'nmadd.s': 0x30, 'nmadd.d': 0x31, 'nmsub.s': 0x38, 'nmsub.d': 0x39 }, [fd, fr, fs, ft]);

/** MIPS32 release 2, read by both the assembler and the disassembler. */
export const ENCODINGS: readonly Encoding[] = rows;

/** The rows for each primary opcode, gathered when it is first met. */
const byOpcode: Encoding[][] = [];

/** The row that the word is an instance of. A word with a bit set in an unused field has none. */
export function decode(word: number): Encoding | undefined {
  const opcode = word >>> 26;
  byOpcode[opcode] ??= ENCODINGS.filter(({ bits }) => bits >>> 26 === opcode);
  return byOpcode[opcode].find(({ bits, fixed }) => (word & fixed) === bits);
}
