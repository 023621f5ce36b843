// How much a file looks like an AssEmbly program. Its sources end in .asm, as do those of most machines.

import type { ProgramFile } from '../../machine/guest.js';
import { CERTAIN, sampleOf, scoreSource } from '../../machine/recognition.js';
import { hasAapHeader, hasAapName } from './formats/signature.js';

/** How typical lines start. NASM has %macro, %define and %if too, but with no comma after their first operand. */
const TYPICAL_STARTS = [
  /:[A-Za-z_]\w*[ \t]*(?:;|$)/,
  /%(?:DAT|NUM|PAD|IMP|IBF|ASM_ONCE|VAROP|(?:END)?(?:REPEAT|WHILE)|ELSE_IF|LABEL_OVERRIDE|UNDEFINE|DELMACRO)\b/,
  /%(?:MESSAGE|ANALYZER|STOP|DEBUG)\b/,
  /%(?:MACRO|DEFINE|IF)[ \t]+[^\s,(]+[ \t]*,/,
  /(?:SIGN|FLPT|EXTD|ASMX|HEAP|FSYS|TERM)_[A-Z]{3}\b/,
  /(?:MV[BWDQ]|W[CF][NBXC]|PSH|CAL|OFL|DFL|ICR|DCR)[ \t]+[^\s=]/,
  /[A-Z]{3}[ \t]+(?:[QDWB]?\*)?(?:rg\d|rfp|rrv|rs[obf]|rpo|:\w+)\b/,
];

const SOURCE = {
  extensions: [],
  line: new RegExp(`^[ \\t]*!?(?:${TYPICAL_STARTS.map(({ source }) => source).join('|')})`, 'gim'),
};

const MACRO = /^[ \t]*%MACRO[ \t]/im;
/** After a %MACRO, these are parameters. They must outweigh what they count for as registers of MIPS. */
const PARAMETER = /\$\d/g;

/** Other machines have these too, though seldom in upper case. They decide only if nothing else does. */
const SHARED_LINE = /^[ \t]*(?:HLT|CFL|%MACRO[ \t].*)[ \t]*(?:;|$)/m;
const SHARED_SCORE = 1 / 4;

export function resemblance(file: ProgramFile): number {
  if (hasAapHeader(file) || hasAapName(file.name)) return CERTAIN;
  const sample = sampleOf(file);
  const parameters = MACRO.test(sample) ? (sample.match(PARAMETER)?.length ?? 0) : 0;
  return scoreSource(file, SOURCE) + parameters || (SHARED_LINE.test(sample) ? SHARED_SCORE : 0);
}
