// What can be said of an instruction by itself.

import { Kind, Operation, fixedSizeOf, isDestination, isPlace } from '../../../../assembly/guests/assembly/opcodes.js';
import { Register } from '../../../../assembly/guests/assembly/state.js';
import type { Constant, Operand } from '../assembler/operands.js';
import { isFloatOperation } from '../instruction-set.js';
import type { Finding } from './messages.js';

/** `index` is a place in the statement. */
export type Report = (finding: Finding, index?: number) => void;

const { ADD, SUB, MUL, DIV, DVR, REM, SHL, SHR, AND, ORR, XOR, CMP, MVB, MVW, MVD, MVQ } = Operation;
const { SIGN_DIV, SIGN_DVR, SIGN_REM, SIGN_SHR, SIGN_MVB, SIGN_MVW, SIGN_MVD } = Operation;

const ALL_ONES = (1n << 64n) - 1n;
const MOVES = [MVB, MVW, MVD, MVQ, SIGN_MVB, SIGN_MVW, SIGN_MVD];
const SHIFTS = [SHL, SHR, SIGN_SHR];
const ALLOCATIONS = [Operation.HEAP_ALC, Operation.HEAP_TRY, Operation.HEAP_REA, Operation.HEAP_TRE];
const TAKE_ANY_BITS = [MVQ, Operation.PSH, Operation.CAL, Operation.RET, Operation.ASMX_CAL];

/** What a source of just this value shows. */
const BY_VALUE: [Operation[], bigint, Finding][] = [
  [[DIV, DVR, REM, SIGN_DIV, SIGN_DVR, SIGN_REM], 0n, 'dividesByZero'],
  [ALLOCATIONS, 0n, 'allocatesNothing'],
  [[CMP], 0n, 'compareWithZero'],
  [[...MOVES, AND, MUL], 0n, 'zeroWithXor'],
  [[ADD], 1n, 'addOne'],
  [[SUB], 1n, 'subtractOne'],
  [[ADD], ALL_ONES, 'addMinusOne'],
  [[SUB], ALL_ONES, 'subtractMinusOne'],
  [[ADD, SUB, ORR, XOR, ...SHIFTS], 0n, 'changesNothing'],
  [[MUL, DIV, SIGN_DIV], 1n, 'changesNothing'],
  [[AND], ALL_ONES, 'changesNothing'],
  [[AND], 0xffn, 'maskByte'],
  [[AND], 0xffffn, 'maskWord'],
  [[AND], 0xffff_ffffn, 'maskDoubleWord'],
  [[Operation.EXTD_HLT], 0n, 'haltWithZero'],
];

const BY_DESTINATION: Partial<Record<Register, Finding>> = {
  [Register.rpo]: 'writesRpo',
  [Register.rsf]: 'writesRsf',
  [Register.rsb]: 'writesRsb',
};

function takesUnsigned(operation: Operation): boolean {
  if (operation >= Operation.WCN && operation <= Operation.WFC) return true;
  return (
    operation >= Operation.TERM_CLS ||
    [DIV, DVR, REM, Operation.EXTD_SLP, ...SHIFTS, ...ALLOCATIONS].includes(operation)
  );
}

function takesSigned(operation: Operation): boolean {
  if (operation >= Operation.FSYS_SCT && operation <= Operation.FSYS_SAT) return true;
  return operation === Operation.EXTD_HLT || (Operation[operation].startsWith('SIGN_') && operation !== SIGN_SHR);
}

export function checkInstruction(operation: Operation, operands: Operand[], report: Report): void {
  const [first, second] = operands;
  if (operation === Operation.NOP) report('nop');
  if (operation === Operation.EXTD_MPA && !second.constant && !second.indexRegister) report('plainAddress');
  const isToItself =
    first?.kind === Kind.Register && second?.kind === Kind.Register && first.register === second.register;
  if (isToItself && operation === MVQ) report('changesNothing');

  operands.forEach((operand, place) => {
    const reportHere: Report = (finding) => report(finding, operand.index);
    if (operand.constant) checkConstant(operand.constant, reportHere);
    if (operand.kind === Kind.Literal) checkLiteral(operation, first, operand.constant!, reportHere);
    if (operand.kind === Kind.Pointer) checkPointer(operation, place, operand, reportHere);
    const finding =
      operand.kind === Kind.Register && isDestination(operation, place) && BY_DESTINATION[operand.register!];
    if (finding) reportHere(finding);
  });
}

export function checkConstant({ hasLeadingZeros, displacement }: Constant, report: Report): void {
  if (hasLeadingZeros || displacement?.hasLeadingZeros) report('leadingZeros');
  if (displacement?.isFloat) report('floatDisplacement');
  else if (displacement?.bits === 0n) report('zeroDisplacement');
}

function checkLiteral(operation: Operation, first: Operand, literal: Constant, report: Report): void {
  const { bits, isFloat, isNegative, labels } = literal;
  const narrowBits = MOVES.includes(operation) && operation !== MVQ ? 8 * fixedSizeOf(operation) : 0;
  if (labels) {
    if (narrowBits > 0) report('narrowAddress');
    if (takesSigned(operation)) report('addressAsSigned');
    if (isFloatOperation(operation)) report('addressAsFloat');
    return;
  }
  if (isFloatOperation(operation)) return isFloat ? undefined : report('integerAsFloat');
  if (isFloat) return TAKE_ANY_BITS.includes(operation) ? undefined : report('floatAsInteger');

  if (isNegative && takesUnsigned(operation)) report('negativeAsUnsigned');
  if (!isNegative && bits >> 63n !== 0n && takesSigned(operation)) report('hugeAsSigned');
  if (narrowBits > 0) {
    const kept = isNegative ? BigInt.asUintN(64, BigInt.asIntN(narrowBits, bits)) : BigInt.asUintN(narrowBits, bits);
    if (kept !== bits) report('literalTooWide');
  }
  if (bits >= 64n && SHIFTS.includes(operation)) report('wholeShift');
  if (bits > 15n && (operation === Operation.TERM_SFC || operation === Operation.TERM_SBC)) report('unknownColour');
  if (first.kind >= Kind.Address) return;
  for (const [operations, value, finding] of BY_VALUE)
    if (value === bits && operations.includes(operation)) report(finding);
}

function checkPointer(operation: Operation, place: number, { sizeCode, indexRegister }: Operand, report: Report): void {
  if (sizeCode === 0) report('quadSize');
  if (indexRegister?.shift === 0) report('timesOne');
  if (isPlace(operation, place)) return sizeCode === undefined ? undefined : report('sizeOnPlace');
  const size = 8 >> (sizeCode ?? 0);
  if (size < 8 && isFloatOperation(operation)) report('narrowFloat');
  if (![0, size].includes(fixedSizeOf(operation)))
    report(MOVES.includes(operation) ? 'sizeUnlikeMove' : 'sizeUnlikeByte');
}
