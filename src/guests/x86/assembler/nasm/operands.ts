// Instructions: their prefixes and operands, as the encoder takes them.
import { SourceError } from '../../../../asm/diagnostics.js';
import { add, type Encoder } from '../core/index.js';
import type { OperandValue } from '../core/instructions.js';
import { NASM_STYLE, addressRegisters, encode, findRegister } from '../encoder/index.js';
import type { AddressTerm, Distance, Instruction, Memory, Operand, Register } from '../encoder/index.js';
import { SIZES, WithRegisters, type ExpressionReader, type Parsed } from './expressions.js';
import type { Scope } from './scope.js';
import type { Cursor } from './tokens.js';

/** The words before an operand. */
interface Qualifiers {
  size: number | undefined;
  distance: Distance | undefined;
  strict: boolean;
  to: boolean;
}

const NO_QUALIFIERS: Qualifiers = { size: undefined, distance: undefined, strict: false, to: false };
const MAX_OPERANDS = 5;
const [FS, GS] = [4, 5];

/** Only an address of the program can be reached from RIP, so a number under `rel` is absolute after all. */
export const encodeNasm: Encoder = (instruction, bits) => {
  const isNumber = (operand: Operand): operand is Memory =>
    operand.kind === 'memory' && operand.relative === true && operand.displacement.state === 'constant';
  if (bits !== 64 || !instruction.operands.some(isNumber)) return encode(instruction, bits, NASM_STYLE);
  const operands = instruction.operands.map((operand) =>
    isNumber(operand) ? { ...operand, relative: false } : operand,
  );
  return encode({ ...instruction, operands }, bits, NASM_STYLE);
};

/** Before the 386, a conditional jump that is out of reach becomes the opposite one over a `jmp`. */
export const encodeForOldProcessor: Encoder = (instruction, bits) => {
  const encoding = encodeNasm(instruction, bits);
  if (!encoding.relaxable || instruction.short || instruction.mnemonic === 'jmp') return encoding;
  const [opcode] = encodeNasm({ ...instruction, short: true }, bits).bytes.slice(-2);
  const jump = encodeNasm({ ...instruction, mnemonic: 'jmp' }, bits);
  const fixups = jump.fixups.map((fixup) => ({ ...fixup, offset: fixup.offset + 2 }));
  return { ...jump, bytes: [opcode ^ 1, jump.bytes.length, ...jump.bytes], fixups };
};

export class InstructionReader {
  private prefixes: string[] | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly expressions: ExpressionReader,
  ) {}

  /** From a prefix or a mnemonic to the end of the line. */
  read(cursor: Cursor): Instruction {
    this.prefixes = undefined;
    while (cursor.peek().word?.role === 'prefix') (this.prefixes ??= []).push(cursor.next().word!.lower);
    const mnemonic = cursor.atEnd ? '' : cursor.expect('name', 'an instruction').word!.lower;
    const operands: Operand[] = [];
    while (!cursor.atEnd) {
      const qualifiers = this.qualifiers(cursor);
      operands.push(this.operand(cursor, qualifiers));
      if (qualifiers.to) operands.push(findRegister('st0')!);
      if (operands.length > MAX_OPERANDS) throw new SourceError('this instruction has too many operands');
      if (!cursor.atEnd && !cursor.take(','))
        throw cursor.unexpected("',' or the end of the line", adviceOn(mnemonic, cursor));
    }
    return { mnemonic, operands, prefixes: this.prefixes, short: true };
  }

  private qualifiers(cursor: Cursor): Qualifiers {
    let found = NO_QUALIFIERS;
    for (let word = cursor.keyword; word !== undefined; word = cursor.keyword) {
      const size = word === 'long' ? 4 : SIZES.get(word);
      if (size !== undefined) found = { ...found, size: found.size ?? size };
      else if (word === 'short' || word === 'near' || word === 'far') found = { ...found, distance: word };
      else if (word === 'strict' || word === 'to') found = { ...found, [word]: true };
      else break;
      cursor.position++;
    }
    return found;
  }

  private operand(cursor: Cursor, qualifiers: Qualifiers): Operand {
    const { object } = this.scope;
    const { size, strict, distance } = qualifiers;
    const first = cursor.peek();
    if (first.is('[')) return this.memory(cursor, qualifiers, undefined, 0n);
    const register = first.word?.register;
    if (register !== undefined && (cursor.position + 1 === cursor.tokens.length || cursor.peek(1).is(','))) {
      cursor.position++;
      return this.sized(register, size);
    }
    const segment = this.segment(cursor);
    if (segment !== undefined)
      return this.memory(cursor, qualifiers, segment, cursor.sees('[') ? 0n : this.expressions.read(cursor));
    if (size !== undefined && cursor.keyword === 'ptr' && object.symbols.get(first.text)?.value === undefined) {
      throw new SourceError("NASM has no 'ptr': write the size alone, as in dword [x]", first.index);
    }

    this.expressions.isRelative = false;
    const value = this.expressions.readWithRegisters(cursor);
    if (cursor.sees('[')) return this.memory(cursor, qualifiers, undefined, value);
    if (value instanceof WithRegisters) {
      const [term, ...others] = value.terms;
      if (others.length === 0 && term.factor === 1 && value.rest === 0n) return this.sized(term.register, size);
      throw new SourceError(
        'an operand cannot compute with a register, except in an address in square brackets',
        first.index,
      );
    }
    if (!cursor.take(':')) return { kind: 'immediate', value: object.value(value), size, strict, distance };
    const offsetSize = this.qualifiers(cursor).size ?? size;
    return {
      kind: 'far',
      segment: object.value(value),
      offset: object.value(this.expressions.read(cursor)),
      size: offsetSize,
    };
  }

  private sized(register: Register, size: number | undefined): Register {
    if (size !== undefined && register.bank === 'general' && size !== register.size) {
      this.scope.object.warn(`${register.name} has a size of its own, so the one before it is ignored`);
    }
    return register;
  }

  private segment(cursor: Cursor): Register | undefined {
    const register = cursor.peek().word?.register;
    if (register?.bank !== 'segment' || !cursor.peek(1).is(':')) return undefined;
    cursor.position += 2;
    return register;
  }

  /** `before` is what stands before the bracket, as in `table[ebx]`. */
  private memory(
    cursor: Cursor,
    { size, distance }: Qualifiers,
    segment: Register | undefined,
    before: Parsed,
  ): Memory {
    const { scope, expressions } = this;
    let displacementSize: number | undefined;
    let relative: boolean | undefined;
    let noSplit = false;
    cursor.expectPunctuation('[');
    for (let word = cursor.keyword; word !== undefined; word = cursor.keyword) {
      const override = this.segment(cursor);
      if (override && segment) throw new SourceError('an address may name only one segment');
      if (override) {
        segment = override;
        continue;
      }
      if (SIZES.has(word)) displacementSize = SIZES.get(word);
      else if (word === 'rel' || word === 'abs') relative = word === 'rel';
      else if (word === 'nosplit') noSplit = true;
      else if (word === 'a16' || word === 'a32' || word === 'a64') (this.prefixes ??= []).push(word);
      else break;
      cursor.position++;
    }
    relative ??= scope.relative && segment?.number !== FS && segment?.number !== GS && displacementSize !== 8;
    relative &&= scope.object.bits === 64;
    expressions.isRelative = relative;
    const inside = expressions.readWithRegisters(cursor);
    cursor.expectPunctuation(']');

    let terms: readonly AddressTerm[] = inside instanceof WithRegisters ? inside.terms : [];
    if (before instanceof WithRegisters) terms = [...before.terms, ...terms];
    if (expressions.hasSummed && terms.length > 1) terms = alphabetical(terms);
    const rest = add(
      before instanceof WithRegisters ? before.rest : before,
      inside instanceof WithRegisters ? inside.rest : inside,
    );
    const { base, index, scale } = addressRegisters(terms, NASM_STYLE, noSplit);
    const displacement = scope.object.value(rest);
    // NASM's first pass gives it a full field, which decides whether a jump at the edge of its range is short.
    if (displacement.state === 'unknown') (displacement as OperandValue).state = 'relocatable';
    relative &&= base === undefined && index === undefined;
    return { kind: 'memory', size, segment, base, index, scale, displacement, displacementSize, relative, distance };
  }
}

function alphabetical(terms: readonly AddressTerm[]): AddressTerm[] {
  return terms
    .map(({ register, factor }) => ({ register, factor }))
    .sort((a, b) => (a.register.name < b.register.name ? -1 : 1));
}

function adviceOn(mnemonic: string, { tokens, position }: Cursor): string {
  const previous = tokens[position - 1].word?.lower ?? '';
  if (previous === 'offset') return "; NASM has no 'offset': a label by itself is its address";
  const definesData = /^(?:d[bwdqt]|res[bwdqt]|equ)$/.test(previous);
  return definesData ? `; '${mnemonic}' is an instruction, so as a label it needs a colon` : '';
}
