import { hex, rows } from './form.js';

function withMemory(name: string, digit: number): string[] {
  return rows(`
    f${name} Md : D8 /${digit} | f${name} Mq : DC /${digit} | fi${name} Mw : DE /${digit} | fi${name} Md : DA /${digit}
  `);
}

function arithmetic(name: string, digit: number): string[] {
  // A digit fixes the order of st0 and st(i), so it changes with the destination.
  const mirrored = digit < 4 ? digit : digit ^ 1;
  const popping = `DE ${hex(0xc1 + 8 * mirrored)}`;
  return [
    ...withMemory(name, digit),
    ...rows(`
      f${name} T,st0 : DC /${mirrored} +nasm | f${name} st0,T : D8 /${digit} | f${name} T,st0 : DC /${mirrored}
      f${name} T : D8 /${digit} -fasm | f${name} : ${popping} -fasm
      f${name}p T,st0 : DE /${mirrored} | f${name}p T : DE /${mirrored} -fasm | f${name}p : ${popping}
    `),
  ];
}

/** One that takes st(i), which is st1 if it is left out. */
function withRegister(name: string, opcode: string, digit: number, namesTop: string): string[] {
  return [
    `${name} T : ${opcode} /${digit}`,
    `${name} st0,T : ${opcode} /${digit}${namesTop}`,
    `${name} : ${opcode} ${hex(0xc1 + 8 * digit)}${name.includes('i') ? ' -fasm' : ''}`,
  ];
}

function conditionalMove(condition: string, index: number): string[] {
  const encoding = `${index < 4 ? 'DA' : 'DB'} /${index & 3}`;
  return [`fcmov${condition} st0,T : ${encoding}`, `fcmov${condition} T : ${encoding} +nasm`];
}

/** Each of these also has a name without the `n`, which waits first. */
const CONTROL = `
  fnstenv M : D9 /6 | fnstcw Mw : D9 /7 | fnsave M : DD /6 | fnstsw Mw : DD /7 | fnstsw ax : DF E0 | fnstsw : DF E0 +gas
  fneni : DB E0 | fndisi : DB E1 | fnclex : DB E2 | fninit : DB E3
`;

const OTHERS = `
  fld Md : D9 /0 | fld Mq : DD /0 | fld Mt : DB /5 | fld T : D9 /0
  fst Md : D9 /2 | fst Mq : DD /2 | fst T : DD /2
  fstp Md : D9 /3 | fstp Mq : DD /3 | fstp Mt : DB /7 | fstp T : DD /3
  fild Mw : DF /0 | fild Md : DB /0 | fild Mq : DF /5 | fist Mw : DF /2 | fist Md : DB /2
  fistp Mw : DF /3 | fistp Md : DB /3 | fistp Mq : DF /7 | fisttp Mw : DF /1 | fisttp Md : DB /1 | fisttp Mq : DD /1
  fbld Mt : DF /4 | fbstp Mt : DF /6
  fxch T,st0 : D9 /1 +nasm | ffree T : DD /0 | ffreep T : DF /0 | fcompp : DE D9 | fucompp : DA E9
  fnop : D9 D0 | fchs : D9 E0 | fabs : D9 E1 | ftst : D9 E4 | fxam : D9 E5
  wait : 9B | fwait : 9B | fsetpm : DB E4 -gas | fsetpm : DB E4 wait +gas | fnsetpm : DB E4 +gas
  fldenv M : D9 /4 | fldcw Mw : D9 /5 | frstor M : DD /4
  fxsave M : 0F AE /0 | fxrstor M : 0F AE /1 | fxsave64 M : 0F AE /0 o64 | fxrstor64 M : 0F AE /1 o64
`;

const CONSTANTS = 'fld1 fldl2t fldl2e fldpi fldlg2 fldln2 fldz';
const FUNCTIONS =
  'f2xm1 fyl2x fptan fpatan fxtract fprem1 fdecstp fincstp fprem fyl2xp1 fsqrt fsincos frndint fscale fsin fcos';

export function x87Rows(): string[] {
  return [
    ...Object.entries({ add: 0, mul: 1, sub: 4, subr: 5, div: 6, divr: 7 }).flatMap((entry) => arithmetic(...entry)),
    ...withMemory('com', 2),
    ...withMemory('comp', 3),
    ...withRegister('fcom', 'D8', 2, ' +nasm'),
    ...withRegister('fcomp', 'D8', 3, ' +nasm'),
    ...withRegister('fucom', 'DD', 4, ' +nasm'),
    ...withRegister('fucomp', 'DD', 5, ' +nasm'),
    ...withRegister('fxch', 'D9', 1, ' +nasm'),
    ...withRegister('fucomi', 'DB', 5, ''),
    ...withRegister('fucomip', 'DF', 5, ''),
    ...withRegister('fcomi', 'DB', 6, ''),
    ...withRegister('fcomip', 'DF', 6, ''),
    ...['b', 'e', 'be', 'u', 'nb', 'ne', 'nbe', 'nu'].flatMap(conditionalMove),
    ...CONSTANTS.split(' ').map((name, index) => `${name} : D9 ${hex(0xe8 + index)}`),
    ...FUNCTIONS.split(' ').map((name, index) => `${name} : D9 ${hex(0xf0 + index)}`),
    ...rows(CONTROL).flatMap((row) => [row, `f${row.slice(2)} wait`]),
    ...rows(OTHERS),
  ];
}
