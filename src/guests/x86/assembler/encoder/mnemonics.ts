import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { didYouMean } from '../../../../asm/nearest-name.js';
import type { Dialect } from './style.js';
import { formsOf, mnemonicNames } from './table.js';

const AVX_ONLY =
  /^v(zero(upper|all)|p?broadcast\w+|(insert|extract)[fi](128|32x\d|64x\d)|perm(2[fi]128|il)?([bwdq]|p[sd])?|fn?m(add|sub)\w+|p?gather\w+|p?maskmov\w+|ps[lr][la]v[wdq]|pblendd|testp[sd]|movdq[au]\d+|pternlog[dq]|cvt(ph2ps|ps2ph))$/;
const BMI = /^(andn|bextr|blsi|blsmsk|blsr|bzhi|mulx|pdep|pext|rorx|sarx|shlx|shrx)[lq]?$/;

/** Names that the book gives to instructions, and that no assembler knows. */
const MISPRINTS = new Map([
  ['jecx', 'jecxz'],
  ['fldld2e', 'fldl2e'],
  ['flln2', 'fldln2'],
  ['flenv', 'fldenv'],
  ['finccstp', 'fincstp'],
]);

function isAvx(name: string): boolean {
  if (name[0] !== 'v') return false;
  const forms = formsOf(name.slice(1), 'gas');
  return forms.some(({ operands }) => operands.some(({ bank }) => bank === 'xmm')) || AVX_ONLY.test(name);
}

/** Whether a lower-case word names an instruction, and so no label. It may be one that is refused, such as AVX's. */
export function isMnemonic(name: string, dialect: Dialect): boolean {
  return formsOf(name, dialect).length > 0 || isAvx(name) || BMI.test(name);
}

/** Whether its operand is a target, and not data. AT&T's names count too. */
export function isBranch(name: string): boolean {
  return name[0] === 'j' || /^(l?call|ljmp|loop(n?[ez])?)[wldq]?$/.test(name);
}

export function unknownMnemonic(name: string): SourceError {
  if (isAvx(name)) return new SourceError(`${quote(name)} is an AVX instruction, and AVX is not supported`);
  if (BMI.test(name)) return new SourceError(`${quote(name)} is a BMI instruction, and BMI is not supported`);
  const meant = MISPRINTS.get(name);
  const hint = meant === undefined ? didYouMean(name, mnemonicNames()) : `; did you mean '${meant}'?`;
  return new SourceError(`unknown instruction ${quote(name)}${hint}`);
}
