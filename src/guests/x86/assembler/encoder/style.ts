export type Dialect = 'nasm' | 'gas' | 'fasm' | 'masm';

/** `repeat` is the place of `lock` too; `opcode` is a 66h, F2h or F3h that is part of the opcode. */
export type PrefixSlot = 'repeat' | 'segment' | 'operand' | 'address' | 'opcode';

/** Where assemblers choose differently. Forms that only some of them have are marked in the tables. */
export interface Style {
  readonly dialect: Dialect;
  readonly prefixOrder: readonly PrefixSlot[];
  /** An override that names the segment that the address has anyway. */
  readonly keepsDefaultSegment: boolean;
  /** `[rax*3]` becomes `[rax+rax*2]`. */
  readonly splitsIndex: boolean;
  /** It refuses `mov cs`, and a number too large for its field, which the others cut with a warning. */
  readonly isStrict: boolean;
  /** The size of a far pointer in memory counts its segment: `fword`, and not `far dword`. */
  readonly sizesWholePointer: boolean;
  /** Memory whose size nothing gives takes the mode's, with a warning. */
  readonly guessesSize: boolean;
}

export const NASM_STYLE: Style = {
  dialect: 'nasm',
  prefixOrder: ['repeat', 'segment', 'operand', 'address', 'opcode'],
  keepsDefaultSegment: true,
  splitsIndex: true,
  isStrict: false,
  sizesWholePointer: false,
  guessesSize: false,
};

export const GAS_STYLE: Style = {
  dialect: 'gas',
  prefixOrder: ['segment', 'address', 'operand', 'repeat', 'opcode'],
  keepsDefaultSegment: false,
  splitsIndex: false,
  isStrict: false,
  sizesWholePointer: true,
  guessesSize: false,
};

export const ATT_STYLE: Style = { ...GAS_STYLE, guessesSize: true };

export const FASM_STYLE: Style = {
  dialect: 'fasm',
  prefixOrder: ['repeat', 'segment', 'address', 'operand', 'opcode'],
  keepsDefaultSegment: false,
  splitsIndex: true,
  isStrict: true,
  sizesWholePointer: true,
  guessesSize: false,
};

export const MASM_STYLE: Style = { ...FASM_STYLE, dialect: 'masm', splitsIndex: false };
