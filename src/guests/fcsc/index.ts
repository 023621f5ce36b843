import { builtFile } from '../../jit/assets.js';
import type { Guest } from '../../machine/guest.js';
import { lazily } from '../../machine/lazily.js';
import { sampleOf, scoreSource } from '../../machine/recognition.js';
import { isBytecodeText, parseBytecode } from './bytecode.js';
import { FCSC_OPTIONS, type FcscOptions } from './options.js';

const TYPICAL_STATEMENTS = [
  /STP[ \t]*(?:;|$)/,
  /(?:MOV(?:RR|CW?)|BTL|M?POW|MM1?|FP(?:RR)?|MR|EDIV|GCD|INV|RND)[ \t]+R[\dA-F]\b/,
  /(?:JN?[ZC][AR]|C[AR])[ \t]+[\w#+-]|JR[ \t]*[+-]\d/,
  // Mnemonics that other machines have too count only with operands that they do not.
  /MOV[ \t]+R[\dA-F][ \t]*,[ \t]*[#=]/,
  /(?:ADD|SUB|MUL|AND|X?OR|S[LR]L)[ \t]+R[0-7](?:[ \t]*,[ \t]*R[0-7]){2}\b/,
  /\.word[ \t][\w \t,]*=[a-z]/,
];

const SOURCE = {
  extensions: ['.fcsc'],
  line: new RegExp(`^[ \\t]*(?:\\w+:[ \\t]*)?(?:${TYPICAL_STATEMENTS.map(({ source }) => source).join('|')})`, 'gim'),
};

/** As much as a few typical lines: no other machine's programs are bare hexadecimal text. */
const BYTECODE_SCORE = 4;

export const fcsc: Guest = {
  id: 'fcsc',
  core: () => builtFile('wasm/fcsc.wasm'),
  options: FCSC_OPTIONS,
  resemblance: (file) => (isBytecodeText(sampleOf(file)) ? BYTECODE_SCORE : scoreSource(file, SOURCE)),
  imageOfDigits: (digits) => parseBytecode(digits, 'image'),
  build: async (files, options, context) => (await loadProgram()).buildProgram(files, options as FcscOptions, context),
};

const loadProgram = lazily(() => import('./program.js'));
