// One row for each instruction, read by the assembler and by the disassembler.

import { FORM_SHIFT, Form, Opcode, isBranch, isRelative } from '../../../assembly/guests/fcsc/instruction-set.js';

/** A register in a word. A branch's is `target`, and MOV's source is `value`: those two may also be constants. */
export interface Field {
  shift: number;
  registers: 8 | 16;
  constant?: 'value' | 'address' | 'offset';
}

export interface Encoding {
  mnemonic: string;
  /** With every register 0. */
  bits: number;
  fields: readonly Field[];
}

const rj: Field = { shift: 0, registers: 16 };
const ri: Field = { shift: 4, registers: 16 };
const [ro, rm, rn] = [0, 3, 6].map((shift): Field => ({ shift, registers: 8 }));

function fieldsOf(code: Opcode): Field[] {
  if (code >= Opcode.AND) return [ro, rm, rn];
  if (code === Opcode.RET || code === Opcode.STP) return [];
  if (isBranch(code)) return [{ ...ri, constant: isRelative(code) ? 'offset' : 'address' }];
  if (code === Opcode.MOV) return [rj, { ...ri, constant: 'value' }];
  return [Opcode.RND, Opcode.MOVCW, Opcode.MR, Opcode.MOVRR].includes(code) ? [rj] : [rj, ri];
}

export const ENCODINGS: ReadonlyMap<string, Encoding> = new Map(
  Object.values(Opcode)
    .filter((code): code is Opcode => typeof code === 'number' && code !== Opcode.Invalid)
    .map((code) => {
      const mnemonic = Opcode[code];
      return [mnemonic, { mnemonic, bits: code << (code >= Opcode.AND ? 9 : 8), fields: fieldsOf(code) }];
    }),
);

export const SECOND_WORD_FORM = Form.SecondWord << FORM_SHIFT;
export const OFFSET_FORM = Form.Offset << FORM_SHIFT;

export const REGISTER_NAMES: readonly string[] = [...'0123456789ABCDEF'].map((digit) => `R${digit}`);
