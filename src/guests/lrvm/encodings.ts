// One row for each instruction and each alias, read by the assembler and by the disassembler.

import {
  Condition,
  Flag,
  OPCODE_SHIFT,
  Opcode,
  Reg,
  operandShift,
  registerBit,
} from '../../../assembly/guests/lrvm/architecture.js';
import { CONDITIONS, DIVISION_MODES, FLAGS, HARDWARE_INFO, type Constants } from './names.js';

/** A place for a register or, unless `bytes` is 0, for a literal of that many bytes. */
export interface Field {
  bytes: number;
  /** The literal may be written as a negative number. */
  signed?: boolean;
  names?: Constants;
}

export interface Operand {
  isRegister: boolean;
  value: number;
}

/** A way to write an instruction. */
export interface Form {
  mnemonic: string;
  opcode: Opcode;
  /** For each of the opcode's fields, a fixed operand or the place of a written one. */
  sources: readonly (Operand | number)[];
  /** The fields of the written operands. */
  written: readonly Field[];
}

const REGISTER: Field = { bytes: 0 };
const BYTE: Field = { bytes: 1 };
const HALF: Field = { bytes: 2 };
const OFFSET: Field = { bytes: 1, signed: true };
const FLAG: Field = { bytes: 1, names: FLAGS };
const MODE: Field = { bytes: 1, names: DIVISION_MODES };

const FIELDS: Readonly<Record<Opcode, readonly Field[]>> = {
  [Opcode.Cpy]: [REGISTER, HALF],
  [Opcode.Ex]: [REGISTER, REGISTER],
  [Opcode.Add]: [REGISTER, HALF],
  [Opcode.Sub]: [REGISTER, HALF],
  [Opcode.Mul]: [REGISTER, HALF],
  [Opcode.Div]: [REGISTER, BYTE, MODE],
  [Opcode.Mod]: [REGISTER, BYTE, MODE],
  [Opcode.And]: [REGISTER, HALF],
  [Opcode.Bor]: [REGISTER, HALF],
  [Opcode.Xor]: [REGISTER, HALF],
  [Opcode.Shl]: [REGISTER, BYTE],
  [Opcode.Shr]: [REGISTER, BYTE],
  [Opcode.Cmp]: [REGISTER, HALF],
  [Opcode.Jpr]: [{ bytes: 2, signed: true }],
  [Opcode.Lsm]: [HALF],
  [Opcode.Itr]: [BYTE],
  [Opcode.If]: [FLAG],
  [Opcode.Ifn]: [FLAG],
  [Opcode.If2]: [FLAG, FLAG, { bytes: 1, names: CONDITIONS }],
  [Opcode.Lsa]: [REGISTER, BYTE, OFFSET],
  [Opcode.Lea]: [BYTE, OFFSET, OFFSET],
  [Opcode.Wsa]: [BYTE, OFFSET, BYTE],
  [Opcode.Wea]: [BYTE, OFFSET, OFFSET],
  [Opcode.Srm]: [BYTE, OFFSET, REGISTER],
  [Opcode.Push]: [HALF],
  [Opcode.Pop]: [REGISTER],
  [Opcode.Call]: [HALF],
  [Opcode.Hwd]: [REGISTER, BYTE, { bytes: 1, names: HARDWARE_INFO }],
  [Opcode.Cycles]: [REGISTER],
  [Opcode.Halt]: [],
  [Opcode.Reset]: [BYTE],
};

const literal = (value: number): Operand => ({ isRegister: false, value });
const register = (value: number): Operand => ({ isRegister: true, value });

function form(mnemonic: string, opcode: Opcode, ...sources: Form['sources']): Form {
  const written: Field[] = [];
  sources.forEach((source, index) => {
    if (typeof source === 'number') written[source] ??= FIELDS[opcode][index];
  });
  return { mnemonic, opcode, sources, written };
}

const ifBoth = (mnemonic: string, condition: Condition): Form => form(mnemonic, Opcode.If2, 0, 1, literal(condition));

/** The disassembler takes the first that fits, so the more special come first. */
export const FORMS: readonly Form[] = [
  form('zro', Opcode.Xor, 0, 0),
  // The reference's `not` zeroes its register too.
  form('not', Opcode.Xor, 0, 0),
  form('inc', Opcode.Add, 0, literal(1)),
  form('dec', Opcode.Sub, 0, literal(1)),
  form('jp', Opcode.Cpy, register(Reg.Pc), 0),
  form('ret', Opcode.Pop, register(Reg.Pc)),

  form('ifeq', Opcode.If, literal(Flag.Zero)),
  form('ifnq', Opcode.Ifn, literal(Flag.Zero)),
  form('ifls', Opcode.If, literal(Flag.Carry)),
  form('ifge', Opcode.Ifn, literal(Flag.Carry)),
  form('ifgt', Opcode.If2, literal(Flag.Zero), literal(Flag.Carry), literal(Condition.Nor)),
  form('ifle', Opcode.If2, literal(Flag.Zero), literal(Flag.Carry), literal(Condition.Or)),
  ifBoth('ifor', Condition.Or),
  ifBoth('ifand', Condition.And),
  ifBoth('ifxor', Condition.Xor),
  ifBoth('ifnor', Condition.Nor),
  ifBoth('ifnand', Condition.Nand),
  ifBoth('ifleft', Condition.Left),
  ifBoth('ifright', Condition.Right),

  form('div', Opcode.Div, 0, 1, literal(0)),
  form('mod', Opcode.Mod, 0, 1, literal(0)),
  form('lsa', Opcode.Lsa, 0, 1, literal(0)),
  form('wsa', Opcode.Wsa, 0, literal(0), 1),
  // As the reference encodes them: a0 times 0.
  form('lea', Opcode.Lea, 0, register(0), literal(0)),
  form('wea', Opcode.Wea, 0, register(0), literal(0)),
  form('lea', Opcode.Lea, 0, 1, literal(1)),
  form('wea', Opcode.Wea, 0, 1, literal(1)),

  ...Object.entries(FIELDS).map(([code, fields]) => form(mnemonicOf(Number(code)), Number(code), ...fields.keys())),
];

export function mnemonicOf(opcode: Opcode): string {
  return Opcode[opcode].toLowerCase();
}

export function rangeOf({ bytes, signed }: Field): [lowest: number, highest: number] {
  return [signed ? -(256 ** bytes) / 2 : 0, 256 ** bytes - 1];
}

/** The operands must fit their fields. */
export function encode({ opcode, sources }: Form, operands: readonly Operand[]): number {
  let word = opcode << OPCODE_SHIFT;
  sources.forEach((source, index) => {
    const { isRegister, value } = typeof source === 'number' ? operands[source] : source;
    const bytes = isRegister ? 1 : FIELDS[opcode][index].bytes;
    word |= (value & (256 ** bytes - 1)) << operandShift(index + 1, bytes);
    if (isRegister) word |= registerBit(index + 1);
  });
  return word >>> 0;
}

/** The operands as the processor reads them. */
export function operandsOf(word: number): Operand[] {
  return (FIELDS[(word >>> OPCODE_SHIFT) as Opcode] ?? []).map((field, index) => {
    const isRegister = field.bytes === 0 || (word & registerBit(index + 1)) !== 0;
    const bytes = isRegister ? 1 : field.bytes;
    return { isRegister, value: (word >>> operandShift(index + 1, bytes)) & (256 ** bytes - 1) };
  });
}

/** A way to write exactly this word, if there is one. */
export function decode(word: number): { form: Form; operands: Operand[] } | undefined {
  const all = operandsOf(word);
  if (all.some(({ isRegister, value }) => isRegister && value >= Reg.Count)) return undefined;
  for (const form of FORMS) {
    if (form.opcode !== word >>> OPCODE_SHIFT) continue;
    const operands = form.written.map((_, place) => all[form.sources.indexOf(place)]);
    if (encode(form, operands) === word) return { form, operands };
  }
  return undefined;
}
