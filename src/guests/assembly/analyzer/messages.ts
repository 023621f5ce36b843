import { excerpt, printable } from '../../../asm/excerpt.js';
import { MAX_WARNINGS } from '../../../asm/limits.js';
import { describeOrigin, sourceLine, type Origin } from '../../../asm/origin.js';

export type Severity = 'error' | 'warning' | 'suggestion';

export interface Notice {
  severity: Severity;
  /** Each severity has its own codes. 0 is for %MESSAGE. */
  code: number;
  text: string;
}

export interface Message extends Notice {
  origin: Origin;
  /** In the source line, from 0. */
  index: number;
}

const error = (code: number, text: string): Notice => ({ severity: 'error', code, text });
const warning = (code: number, text: string): Notice => ({ severity: 'warning', code, text });
const suggestion = (code: number, text: string): Notice => ({ severity: 'suggestion', code, text });

/** The codes are AssEmbly's own, so that %ANALYZER means the same here. */
export const FINDINGS = {
  writesRpo: error(1, 'rpo cannot be written, so this will fault; jump instead'),
  dividesByZero: error(2, 'this divides by 0, and will fault'),
  entryInV1: error(3, 'the v1 format has no entry point: the program will start at address 0'),
  allocatesNothing: error(4, 'an allocation of 0 bytes always fails'),
  unknownColour: error(5, 'colours run from 0 to 15, so this will fault'),

  fallsIntoData: warning(1, 'execution can fall into this data; halt, jump or return before it'),
  targetIsNotCode: warning(2, 'the target is not the start of an instruction'),
  targetIsEnd: warning(3, 'the target is the end of the program, where there is no code'),
  storesToCode: warning(4, 'this overwrites an instruction'),
  loadsFromCode: warning(5, "this reads an instruction's bytes as data; write :& if the address is meant"),
  unterminatedString: warning(6, 'no 0 byte ends this string'),
  literalTooWide: warning(7, 'the literal is wider than the move, and loses its upper bits'),
  unreachable: warning(8, 'nothing can reach this instruction: it has no label, and control does not fall into it'),
  runsOffEnd: warning(9, 'execution can run off the end of the program; end it with HLT'),
  fallsIntoImport: warning(10, 'execution can fall into this import; halt, jump or return before it'),
  writesRsf: warning(11, 'rsf holds the flags, which most instructions overwrite'),
  writesRsb: warning(12, 'rsb is the base of the stack frame, which CAL and RET manage'),
  targetsItself: warning(13, 'the target is this same instruction'),
  codeAfterData: warning(14, 'this instruction follows data, and has no label to reach it by'),
  fallsOutOfImport: warning(15, 'execution can fall out of the import above into this instruction'),
  narrowAddress: warning(16, 'an address has 64 bits, but this moves fewer; use MVQ'),
  entryIsNotCode: warning(17, 'the program starts at something that is not an instruction'),
  entryAtImport: warning(18, 'the program starts at whatever this import begins with'),
  negativeAsUnsigned: warning(19, 'this instruction is unsigned, and takes a negative literal as a huge number'),
  floatAsInteger: warning(20, "this instruction works on integers, and takes the float's bits as one"),
  integerAsFloat: warning(21, "this instruction works on floats, and takes the integer's bits as one; add a point"),
  hugeAsSigned: warning(22, 'this instruction is signed, and takes a literal of 2^63 or more as negative'),
  addressAsSigned: warning(23, 'an address is unsigned, but this instruction is signed'),
  addressAsFloat: warning(24, 'an address is an integer, but this instruction works on floats'),
  extensionInV1: warning(25, 'AssEmbly 1 has no extension sets, and cannot run this instruction'),
  overridesNothing: warning(26, 'no label stands directly before this override'),
  oddOverride: warning(27, 'a negative number or a float makes a strange address'),
  valueAsName: warning(28, "@ puts the variable's value where its name belongs"),
  floatInVariable: warning(29, "variables are integers, so this takes the float's bits as one"),
  negativeInVariable: warning(30, 'this operation is unsigned, and takes a negative value as a huge number'),
  constantCondition: warning(31, 'both sides are literals, so the condition never changes'),
  sizeOnPlace: warning(32, 'no number is read through this pointer, so its read size does nothing'),
  narrowFloat: warning(33, 'a float has 64 bits, but this pointer reads fewer'),
  floatDisplacement: warning(34, "a displacement is an integer, so this takes the float's bits as one"),
  sizeUnlikeMove: warning(35, "the pointer's read size is not the move's, which is the one that counts"),
  sizeUnlikeByte: warning(36, 'this instruction reads one byte; write the pointer with B*'),

  nop: suggestion(1, 'NOP does nothing, and can go'),
  zerosAsPad: suggestion(2, '%PAD makes a run of zeros in one line'),
  importBeforeCode: suggestion(3, 'imports are safest at the end of the file'),
  dataBeforeCode: suggestion(4, 'data is safest at the end of the file'),
  compareWithZero: suggestion(5, 'TST of the register with itself also sets zero and sign, and is shorter'),
  zeroWithXor: suggestion(6, 'XOR of the register with itself also clears it, and is shorter'),
  addOne: suggestion(7, 'ICR is shorter than adding 1'),
  subtractOne: suggestion(8, 'DCR is shorter than subtracting 1'),
  changesNothing: suggestion(9, 'this leaves the register as it was'),
  wholeShift: suggestion(10, 'a count of 64 or more shifts every bit out'),
  leadingZeros: suggestion(11, 'leading zeros do nothing: the number is still decimal'),
  emptyPad: suggestion(12, '%PAD 0 adds nothing'),
  addMinusOne: suggestion(13, 'DCR is shorter than adding -1'),
  subtractMinusOne: suggestion(14, 'ICR is shorter than subtracting -1'),
  maskByte: suggestion(15, 'MVB of the register to itself keeps the same bits, and is shorter'),
  maskWord: suggestion(16, 'MVW of the register to itself keeps the same bits, and is shorter'),
  maskDoubleWord: suggestion(17, 'MVD of the register to itself keeps the same bits, and is shorter'),
  unusedLabel: suggestion(18, 'nothing refers to this label'),
  secondGuard: suggestion(19, 'this file already has a %ASM_ONCE'),
  haltWithZero: suggestion(20, 'HLT also exits with 0, and is shorter'),
  quadSize: suggestion(21, 'Q* is the same as *'),
  timesOne: suggestion(22, 'a multiplier of 1 can be left out'),
  zeroDisplacement: suggestion(23, 'a displacement of 0 can be left out'),
  plainAddress: suggestion(24, 'with no displacement, MVQ from the register does the same'),
  bytesAsNum: suggestion(25, '%NUM makes eight bytes in one line'),
  moveIntoCall: suggestion(26, 'the CAL or RET that follows can take this value as an operand'),
};

export type Finding = keyof typeof FINDINGS;

function codeText(code: number): string {
  return String(code).padStart(4, '0');
}

export function formatMessages(messages: Message[]): string[] {
  const shown = messages.slice(0, MAX_WARNINGS).map(({ severity, code, text, origin, index }) => {
    const heading = `${describeOrigin(origin)}:${index + 1}: ${severity} ${codeText(code)}: ${text}`;
    return `${printable(heading)}\n${excerpt(sourceLine(origin).text, origin.line, index)}`;
  });
  if (messages.length > shown.length) shown.push(`messages not shown: ${messages.length - shown.length}`);
  return shown;
}
