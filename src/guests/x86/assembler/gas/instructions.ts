import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { GOT, distance, type Encoder } from '../core/index.js';
import { expressionOf } from '../core/instructions.js';
import {
  encode,
  encodeAtt,
  GAS_STYLE,
  isAttMnemonic,
  isBranch,
  isMnemonic,
  isPrefix,
  unknownMnemonic,
  type Bits,
  type Encoding,
  type Instruction,
  type Operand,
} from '../encoder/index.js';
import { AttOperands } from './att-operands.js';
import type { Cursor } from './cursor.js';
import type { ExpressionParser } from './expressions.js';
import { IntelOperands } from './intel-operands.js';
import type { Names } from './names.js';

const MAX_OPERANDS = 4;
const MAX_REMEMBERED = 20_000;
const BRANCH_HINT = /,p[nt]\b/y;
const USES_STACK = /^(?:call|ret|enter|leave|(?:push|pop)[af]?)$/;
const DISPLACEMENT_SIZES = new Map(Object.entries({ '{disp8}': 1, '{disp16}': 2, '{disp32}': 4 }));
const INTEL_SUFFIXES: Record<string, number> = { b: 1, w: 2, d: 4, q: 8 };

/** Intel syntax also takes a suffix for the size, and AT&T's names for instructions without operands. */
function encodeIntel(instruction: Instruction, bits: Bits): Encoding {
  const { mnemonic, operands } = instruction;
  const movesInteger = mnemonic === 'movq' && !operands.some((one) => 'bank' in one && one.bank !== 'general');
  // A far jump may have its segment and offset as two operands, in AT&T's order.
  if (operands.length === 2 && isBranch(mnemonic)) return encodeAtt(instruction, bits);
  if (mnemonic === '' || (isMnemonic(mnemonic, 'gas') && !movesInteger)) return encode(instruction, bits, GAS_STYLE);
  const [stem, size] = [mnemonic.slice(0, -1), INTEL_SUFFIXES[mnemonic.at(-1)!]];
  if (size && isMnemonic(stem, 'gas')) return encode({ ...instruction, mnemonic: stem, size }, bits, GAS_STYLE);
  if (operands.length === 0 || /^l(?:jmp|call|ret)$/.test(mnemonic)) {
    return encodeAtt(instruction, bits);
  }
  throw unknownMnemonic(mnemonic);
}

/** Reads instructions, in the syntax that is in force. */
export class InstructionReader {
  private operands: AttOperands | IntelOperands;
  /** `.code16gcc`: the stack has 32-bit words. */
  private hasWideStack = false;
  /** The bytes of instructions that name no symbol, by their text. Compilers and macros repeat a few very often. */
  private readonly remembered = new Map<string, readonly number[]>();

  constructor(private readonly names: Names) {
    this.operands = new AttOperands(names);
  }

  get expressions(): ExpressionParser {
    return this.operands;
  }

  get hasNakedRegisters(): boolean {
    return this.operands.naked;
  }

  setSyntax(syntax: 'att' | 'intel', naked: boolean): void {
    this.operands = syntax === 'att' ? new AttOperands(this.names) : new IntelOperands(this.names);
    this.operands.naked = naked;
    this.forget();
  }

  setMode(bits: Bits, hasWideStack = false): void {
    this.names.object.bits = bits;
    this.hasWideStack = hasWideStack;
    this.forget();
  }

  /** To be called when the same text may now mean something else. */
  forget(): void {
    this.remembered.clear();
  }

  /** Emits the statement if it is an instruction that was seen before. */
  repeat(text: string): boolean {
    const bytes = this.remembered.get(text);
    if (bytes !== undefined) this.names.object.bytes(bytes, true);
    return bytes !== undefined;
  }

  /** `word` is its first, from `start`, which the cursor has passed. */
  read(word: string, cursor: Cursor, start: number): void {
    const { names } = this;
    const { uses } = names;
    const encoder: Encoder = this.operands instanceof AttOperands ? encodeAtt : encodeIntel;
    const instruction = this.parse(word.toLowerCase(), cursor);
    let encoding: Encoding | undefined;
    names.object.instruction(instruction, names.uses > uses ? encoder : (...given) => (encoding = encoder(...given)));
    if (encoding?.fixups.length === 0 && !encoding.warning && start === 0 && this.remembered.size < MAX_REMEMBERED) {
      this.remembered.set(cursor.text, encoding.bytes);
    }
  }

  private parse(first: string, cursor: Cursor): Instruction {
    let mnemonic = first;
    const displacementSize = DISPLACEMENT_SIZES.get(first);
    if (displacementSize) mnemonic = cursor.name().toLowerCase();
    let prefixes: string[] | undefined;
    while (isPrefix(mnemonic)) {
      if (!prefixes?.includes(mnemonic)) (prefixes ??= []).push(mnemonic);
      cursor.accept('/');
      mnemonic = cursor.word()?.toLowerCase() ?? '';
    }
    const isAtt = this.operands instanceof AttOperands;
    if (mnemonic !== '' && !isAttMnemonic(mnemonic) && (isAtt || !isMnemonic(mnemonic.slice(0, -1), 'gas'))) {
      throw unknownMnemonic(mnemonic);
    }
    const branches = isBranch(mnemonic);
    const hint = branches ? cursor.take(BRANCH_HINT) : undefined;
    if (hint) (prefixes ??= []).push(hint === ',pt' ? 'ds' : 'cs');

    const operands: Operand[] = [];
    cursor.each(() => {
      if (operands.length === MAX_OPERANDS) throw new SourceError(`${quote(mnemonic)} has too many operands`);
      operands.push(this.operand(cursor, branches));
    });
    cursor.expectEnd();
    for (const operand of displacementSize || branches ? operands : []) {
      if (operand.kind === 'memory') operand.displacementSize = displacementSize;
      if (operand.kind !== 'immediate' || mnemonic[0] !== 'j') continue;
      const usesPlt = /@plt/i.test(cursor.text) && this.names.isReplaceable(expressionOf(operand.value));
      if (displacementSize ? displacementSize > 1 : usesPlt) operand.distance = 'near';
    }
    if (
      this.hasWideStack &&
      USES_STACK.test(mnemonic) &&
      !operands.some((one) => 'bank' in one && one.bank === 'general')
    ) {
      mnemonic += isAtt ? 'l' : 'd';
    }
    return { mnemonic, operands, prefixes, short: true };
  }

  private operand(cursor: Cursor, branches: boolean): Operand {
    const { object } = this.names;
    const start = cursor.position;
    const operand = this.operands.operand(cursor, branches);
    if (operand.kind !== 'immediate' || object.bits === 64 || !cursor.text.includes(GOT, start)) return operand;
    // As an immediate, the table's name means its distance from the instruction.
    return { ...operand, value: object.value(distance(expressionOf(operand.value), object.here())) };
  }
}
