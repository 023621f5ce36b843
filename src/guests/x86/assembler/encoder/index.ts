export { addressRegisters, type AddressTerm } from './address.js';
export { encodeAtt, isAttMnemonic } from './att.js';
export { encode } from './encode.js';
export type * from './instruction.js';
export { isBranch, isMnemonic, unknownMnemonic } from './mnemonics.js';
export { isPrefix } from './prefixes.js';
export * from './registers.js';
export { FASM_STYLE, GAS_STYLE, MASM_STYLE, NASM_STYLE } from './style.js';
export { mnemonicNames } from './table.js';
