import { MAJOR_VERSION, MINOR_VERSION } from '../../../../assembly/guests/assembly/state.js';
import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import type { AssemblyOptions } from '../options.js';
import type { Word } from './statement.js';

type Operator = (variable: bigint, value: bigint) => bigint | boolean;

export const COMPARISONS: Record<string, Operator> = {
  EQ: (a, b) => a === b,
  NEQ: (a, b) => a !== b,
  GT: (a, b) => a > b,
  GTE: (a, b) => a >= b,
  LT: (a, b) => a < b,
  LTE: (a, b) => a <= b,
};

export const OPERATORS: Record<string, Operator> = {
  ADD: (a, b) => a + b,
  SUB: (a, b) => a - b,
  MUL: (a, b) => a * b,
  DIV: (a, b) => a / divisor(b),
  REM: (a, b) => a % divisor(b),
  BIT_AND: (a, b) => a & b,
  BIT_OR: (a, b) => a | b,
  BIT_XOR: (a, b) => a ^ b,
  BIT_NOT: (_, b) => ~b,
  AND: (a, b) => a !== 0n && b !== 0n,
  OR: (a, b) => a !== 0n || b !== 0n,
  XOR: (a, b) => (a === 0n) !== (b === 0n),
  NOT: (_, b) => b === 0n,
  SHL: (a, b) => (b < 64n ? a << b : 0n),
  SHR: (a, b) => (b < 64n ? a >> b : 0n),
  ...Object.fromEntries(Object.entries(COMPARISONS).map(([name, compare]) => [`CMP_${name}`, compare])),
};

function divisor(value: bigint): bigint {
  if (value === 0n) throw new SourceError('division by zero');
  return value;
}

const EXTENSION_SETS = [
  ...['SIGNED', 'FLOATING_POINT', 'EXTENDED_BASE', 'EXTERNAL_ASM'],
  ...['HEAP_ALLOCATE', 'FILE_SYSTEM', 'TERMINAL'],
];

/** The constants that do not change during an assembly. */
export function staticConstants(options: AssemblyOptions): Record<string, number | boolean> {
  return {
    ASSEMBLER_VERSION_MAJOR: MAJOR_VERSION,
    ASSEMBLER_VERSION_MINOR: MINOR_VERSION,
    ASSEMBLER_VERSION_PATCH: 0,
    V1_FORMAT: options.v1Format,
    V1_CALL_STACK: options.v1CallStack || options.v1Format,
    FULL_BASE_OPCODES: options.fullBaseOpcodes,
    OBSOLETE_DIRECTIVES: options.allowOldDirectives,
    ESCAPE_SEQUENCES: !options.disableEscapes,
    FILE_PATH_MACROS: !options.disableFileMacros,
    DISPLACEMENT_AVAIL: true,
    ...Object.fromEntries(EXTENSION_SETS.map((set) => [`EXTENSION_SET_${set}_AVAIL`, true])),
  };
}

export class Variables {
  readonly values = new Map<string, bigint>();

  /** `constants` is read at each use, so it may have getters. */
  constructor(private readonly constants: Record<string, number | boolean>) {}

  has(name: Word): boolean {
    return name.text[0] === '!' ? Object.hasOwn(this.constants, name.text.slice(1)) : this.values.has(checked(name));
  }

  get(name: Word): bigint {
    const value = this.values.get(checked(name));
    if (value !== undefined) return value;
    throw new SourceError(
      `there is no variable ${quote(name.text)}${didYouMean(name.text, this.values.keys())}`,
      name.index,
    );
  }

  set(name: Word, value: bigint | boolean): void {
    this.values.set(checked(name), BigInt.asUintN(64, BigInt(value)));
  }

  remove(name: Word): void {
    this.get(name);
    this.values.delete(name.text);
  }

  /** Puts its value in place of each `@name` and `@!NAME`. */
  insertInto(text: string): string {
    if (!text.includes('@')) return text;
    return text.replace(/\\[^]|@(!?)(\w*)/g, (whole, mark: string | undefined, name: string, index: number) => {
      if (mark === undefined) return whole;
      const value = mark === '' ? this.values.get(name) : this.constant(name);
      if (value !== undefined) return String(value);
      const known = mark === '' ? this.values.keys() : Object.keys(this.constants);
      const cause =
        name === '' ? '@ has no name after it' : `there is no ${mark ? 'constant' : 'variable'} ${quote(name)}`;
      throw new SourceError(`${cause}${didYouMean(name, known) || '; write \\@ for an at sign'}`, index);
    });
  }

  private constant(name: string): number | undefined {
    return Object.hasOwn(this.constants, name) ? Number(this.constants[name]) : undefined;
  }
}

function checked({ text, index }: Word): string {
  if (/^\w+$/.test(text)) return text;
  if (text[0] === '!') throw new SourceError(`${quote(text)} is a constant, and cannot be changed`, index);
  throw new SourceError(`${quote(text)} is not a variable's name, which has ASCII letters, digits and _`, index);
}
