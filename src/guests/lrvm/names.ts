// LASM's names for registers and for the architecture's constants.

import { Condition, Info, Rule, SIGNED_DIVISION, ZERO_RULE_SHIFT } from '../../../assembly/guests/lrvm/architecture.js';

/** Values by their names. */
export type Constants = Readonly<Record<string, number>>;

const numbered = (prefix: string, count: number): string[] => Array.from({ length: count }, (_, n) => prefix + n);
const countingFrom = (first: number, names: string[]): Constants =>
  Object.fromEntries(names.map((name, index) => [name, first + index]));

/** By their codes. */
export const REGISTER_NAMES: readonly string[] = [
  ...numbered('a', 8),
  ...numbered('c', 2),
  ...numbered('ac', 3),
  ...numbered('rr', 8),
  ...['avr', 'pc', 'af', 'ssp', 'usp', 'et', 'era', 'ev', 'mtt', 'pda', 'smt'],
];

export const FLAGS = countingFrom(0, ['ZF', 'CF', 'OF', 'SF', 'EF', 'ZUF', 'ZLF']);

export const CONDITIONS = countingFrom(
  Condition.Or,
  ['OR', 'AND', 'XOR', 'NOR', 'NAND', 'LEFT', 'RIGHT'].map((name) => `CMP_${name}`),
);

export const DIVISION_MODES: Constants = {
  DIV_USG: 0,
  DIV_SIG: SIGNED_DIVISION,
  DIV_ZRO_FRB: Rule.Forbid << ZERO_RULE_SHIFT,
  DIV_ZRO_MIN: Rule.Minimum << ZERO_RULE_SHIFT,
  DIV_ZRO_ZRO: Rule.Zero << ZERO_RULE_SHIFT,
  DIV_ZRO_MAX: Rule.Maximum << ZERO_RULE_SHIFT,
  ...countingFrom(Rule.Forbid, ['DIV_OFW_FRB', 'DIV_OFW_MIN', 'DIV_OFW_ZRO', 'DIV_OFW_MAX']),
};

export const HARDWARE_INFO: Constants = {
  ...countingFrom(Info.Count, ['HWD_COUNT', 'HWD_UID_UPPER', 'HWD_UID_LOWER']),
  ...countingFrom(Info.NameLength, ['HWD_NAME_LEN', ...numbered('HWD_NAME_W', 9).slice(1)]),
  ...countingFrom(Info.Size, ['HWD_SIZE', 'HWD_CAT', 'HWD_TYPE', 'HWD_MODEL', 'HWD_DATA_UPPER', 'HWD_DATA_LOWER']),
  ...countingFrom(Info.IsMapped, ['HWD_IS_MAPPED', 'HWD_MAP_START', 'HWD_MAP_END']),
};

export const CONSTANTS: ReadonlyMap<string, number> = new Map(
  Object.entries({ ...FLAGS, ...CONDITIONS, ...DIVISION_MODES, ...HARDWARE_INFO }),
);
