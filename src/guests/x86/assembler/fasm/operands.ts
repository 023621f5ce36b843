import { SourceError } from '../../../../asm/diagnostics.js';
import type { Reader } from '../core/word-reader.js';
import { FASM_STYLE, addressRegisters, isBranch } from '../encoder/index.js';
import type { AddressTerm, Distance, Memory, Operand, Register, Value } from '../encoder/index.js';
import { evaluate, readExpression, type Expression } from './expressions.js';
import { readFloat, type Float } from './literals.js';
import type { Pass } from './pass.js';
import type { Symbols } from './symbols.js';
import { anchorIn, numberIn, termsIn, type Quantity } from './values.js';
import { SIZES, registerNamed } from './words.js';

const [SS, DS, FS, BP] = [2, 3, 4, 5];

/** An operand itself if no pass can change it. */
export type OperandMaker = Operand | ((pass: Pass) => Operand);

export class FieldValue implements Value {
  readonly number: bigint;
  readonly state: Value['state'];

  constructor(
    readonly quantity: Quantity,
    isUnknown = false,
  ) {
    this.number = numberIn(quantity);
    this.state = isUnknown ? 'unknown' : anchorIn(quantity) === undefined ? 'constant' : 'relocatable';
  }
}

function valueOf(expression: Expression, pass: Pass): FieldValue {
  pass.beginOperand();
  return new FieldValue(evaluate(expression, pass), pass.sawUnknown);
}

export function readSize(reader: Reader): number | undefined {
  const size = SIZES.get(reader.peekWord());
  if (size !== undefined) reader.position++;
  return size;
}

function readDistance(reader: Reader): Distance | undefined {
  return (['short', 'near', 'far'] as const).find((word) => reader.take(word));
}

/** `first` is the instruction's first operand, and `implied` the size that its mnemonic gives. */
export function readOperand(
  reader: Reader,
  symbols: Symbols,
  mnemonic: string,
  first: OperandMaker | undefined,
  implied: number | undefined,
): OperandMaker {
  const branches = isBranch(mnemonic);
  let distance = branches ? readDistance(reader) : undefined;
  const size = readSize(reader);
  if (branches) distance ??= readDistance(reader);
  if (reader.take('ptr')) return readAddress(reader, symbols, size, distance);
  if (reader.take('[')) {
    const memory = readAddress(reader, symbols, size, distance);
    reader.expect(']');
    return memory;
  }
  const register = registerNamed(reader.peekWord());
  if (register !== undefined) {
    reader.position++;
    if (size === undefined || size === register.size) return register;
    throw new SourceError(
      `the operand sizes disagree: ${register.name} has ${8 * register.size} bits, not ${8 * size}`,
    );
  }
  const float = readFloat(reader);
  if (float !== undefined) return floatOperand(float, size, implied, mnemonic === 'push' ? undefined : first);
  const value = readExpression(reader, symbols);
  if (reader.take(':')) {
    const offset = readExpression(reader, symbols);
    return (pass) => ({
      kind: 'far',
      segment: valueOf(value, pass),
      offset: valueOf(offset, pass),
      size: size && size - 2,
    });
  }
  if (typeof value === 'bigint') return { kind: 'immediate', value: new FieldValue(value), size, distance };
  return (pass) => ({ kind: 'immediate', value: valueOf(value, pass), size, distance });
}

function floatOperand(
  float: Float,
  size: number | undefined,
  implied: number | undefined,
  first: OperandMaker | undefined,
): OperandMaker {
  return (pass) => {
    const destination = typeof first === 'function' ? first(pass) : first;
    const value = new FieldValue(float(size ?? implied ?? destination?.size ?? pass.bits / 8));
    return { kind: 'immediate', value, size };
  };
}

function readAddress(
  reader: Reader,
  symbols: Symbols,
  size: number | undefined,
  distance: Distance | undefined,
): OperandMaker {
  let segment: Register | undefined;
  if (reader.peek(1) === ':') {
    segment = registerNamed(reader.peekWord());
    if (segment === undefined) throw reader.unexpected('a segment register');
    reader.position += 2;
  }
  const displacementSize = readSize(reader);
  const address = readExpression(reader, symbols);
  return (pass) => {
    pass.beginOperand();
    const value = evaluate(address, pass);
    const registers: AddressTerm[] = [];
    const terms = termsIn(value).filter(({ base, factor }) => {
      if (base.kind === 'register') registers.push({ register: base, factor: Number(factor) });
      return base.kind !== 'register';
    });
    const number = numberIn(value);
    const displacement = new FieldValue(terms.length === 0 ? number : { number, terms }, pass.sawUnknown);
    const { base, index, scale } = addressRegisters(registers, FASM_STYLE);
    const memory: Memory = {
      kind: 'memory',
      size: size ?? (pass.labelSize || undefined),
      segment,
      base,
      index,
      scale,
      displacement,
      displacementSize,
      distance,
    };
    if (registers.length === 0) chooseAbsoluteForm(memory, pass);
    else if (scale === 1 && swapsRegisters(memory, pass)) [memory.base, memory.index] = [index, base];
    return memory;
  };
}

function chooseAbsoluteForm(memory: Memory, { bits }: Pass): void {
  if (memory.displacementSize !== undefined) return;
  if (bits === 64) memory.relative = memory.segment === undefined || memory.segment.number < FS;
  else if (bits === 16 && memory.displacement.number > 0xffffn) memory.displacementSize = 4;
}

/** FASM moves ebp between base and index where that saves a segment prefix, or in 64-bit mode a displacement. */
function swapsRegisters({ base, index, segment }: Memory, { bits }: Pass): boolean {
  if (base === undefined || index === undefined || base.size === 2 || base.number === 4) return false;
  if (bits === 64) return base.number === BP;
  return segment?.number === DS ? base.number === BP : segment?.number === SS && index.number === BP;
}
