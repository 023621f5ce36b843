// From bytes to an instruction, and from an instruction to its text.

import {
  EXTENSION_PREFIX,
  Kind,
  Operation,
  POINTER_HAS_CONSTANT,
  POINTER_HAS_INDEX,
  POINTER_SUBTRACTS_INDEX,
  findForm,
  operationOf,
} from '../../../assembly/guests/assembly/opcodes.js';
import { REGISTER_COUNT } from '../../../assembly/guests/assembly/state.js';
import { toHex } from '../../machine/integer-text.js';
import type { Operand } from './assembler/operands.js';
import { floatOfBits } from './float-bits.js';
import { READ_SIZES, REGISTER_NAMES, isFloatOperation, kindsOf } from './instruction-set.js';

/** A call with two fully displaced pointers, and the prefix. */
export const MAX_INSTRUCTION_LENGTH = 23;

export interface Instruction {
  operation: Operation;
  operands: Operand[];
  length: number;
  /** A base instruction with the prefix FF 00, which it does not need. */
  isPrefixed: boolean;
}

export interface Notation {
  labelAt(address: number): string | undefined;
  guessFloats: boolean;
  guessNegatives: boolean;
}

/** Undefined unless a whole, valid instruction is at the offset. */
export function decode(bytes: Uint8Array, offset: number): Instruction | undefined {
  let end = offset;
  const byte = (): number => bytes[end++] ?? 0;
  const quad = (): bigint => {
    let value = 0n;
    for (let shift = 0n; shift < 64n; shift += 8n) value |= BigInt(byte()) << shift;
    return value;
  };
  const operand = (kind: Kind, index: number): Operand => {
    if (kind === Kind.Register) return { kind, index, register: byte() };
    if (kind !== Kind.Pointer) return { kind, index, constant: { bits: quad() } };
    const first = byte();
    const constant = first & POINTER_HAS_CONSTANT ? { bits: quad() } : undefined;
    const pointer = { kind, index, register: first & 15, sizeCode: (first >> 4) & 3, constant };
    if (!(first & POINTER_HAS_INDEX)) return pointer;
    const last = byte();
    const subtracts = (last & POINTER_SUBTRACTS_INDEX) !== 0;
    return { ...pointer, indexRegister: { register: last & 15, shift: (last >> 4) & 7, subtracts } };
  };

  const first = byte();
  const opcode = first === EXTENSION_PREFIX ? (byte() << 8) | byte() : first;
  const form = findForm(opcode);
  if (form < 0) return undefined;
  const operands = kindsOf(form).map(operand);
  if (end > bytes.length || operands.some(({ register = 0 }) => register >= REGISTER_COUNT)) return undefined;
  const isPrefixed = first === EXTENSION_PREFIX && opcode <= 0xff;
  return { operation: operationOf(form), operands, length: end - offset, isPrefixed };
}

export function formatInstruction({ operation, operands }: Instruction, notation: Notation): string {
  const texts = operands.map((operand) => formatOperand(operation, operand, notation));
  return `${Operation[operation]} ${texts.join(', ')}`.trimEnd();
}

function formatOperand(operation: Operation, operand: Operand, notation: Notation): string {
  const { kind, register, constant, sizeCode, indexRegister } = operand;
  if (kind === Kind.Register) return REGISTER_NAMES[register!];
  if (kind === Kind.Literal) return formatLiteral(operation, constant!.bits, notation);
  if (kind === Kind.Address) return `:${notation.labelAt(Number(constant!.bits)) ?? toHex(constant!.bits)}`;

  let displacement = constant ? String(BigInt.asIntN(64, constant.bits)) : '';
  if (indexRegister) {
    const { subtracts, shift } = indexRegister;
    const scaled = `${subtracts ? '-' : ''}${REGISTER_NAMES[indexRegister.register]}${shift ? ` * ${1 << shift}` : ''}`;
    displacement = scaled + displacement.replace(/^-?(?=\d)/, (minus) => ` ${minus || '+'} `);
  }
  return `${sizeCode ? READ_SIZES[sizeCode] : ''}*${REGISTER_NAMES[register!]}${displacement && `[${displacement}]`}`;
}

/** Numbers beyond these are shown in hexadecimal. */
const DECIMAL_BOUND = 1n << 48n;
/** Outside float instructions, bits are taken for a float only if it is as short as people write them. */
const MAX_GUESSED_FLOAT_LENGTH = 12;

function formatLiteral(operation: Operation, bits: bigint, { guessFloats, guessNegatives }: Notation): string {
  const isFloat = isFloatOperation(operation);
  const float = floatOfBits(bits);
  const text = Object.is(float, -0) ? '-0' : String(float);
  const isLikely = isFloat || (float !== 0 && text.length <= MAX_GUESSED_FLOAT_LENGTH);
  if (guessFloats && isLikely && /^[-\d.]+$/.test(text)) return text.includes('.') ? text : `${text}.0`;
  const signed = BigInt.asIntN(64, bits);
  if (guessNegatives && signed < 0n && -signed < DECIMAL_BOUND) return String(signed);
  return bits < DECIMAL_BOUND ? String(bits) : toHex(bits);
}
