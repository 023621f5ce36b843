// Of the forms that fit an instruction the first is taken, so the shorter ones come first.
import { hex, rows } from './form.js';

/** In the order of their encodings, each with its aliases. */
const CONDITIONS = 'o no b,c,nae ae,nb,nc e,z ne,nz be,na a,nbe s ns p,pe np,po l,nge ge,nl le,ng g,nle';

function conditional(): string[] {
  return CONDITIONS.split(' ').flatMap((aliases, code) =>
    aliases
      .split(',')
      .flatMap((name) => [
        `j${name} Jb : ${hex(0x70 + code)}`,
        `j${name} Jz : 0F ${hex(0x80 + code)} d64`,
        `set${name} Eb : 0F ${hex(0x90 + code)}`,
        `cmov${name} Gv,Ev : 0F ${hex(0x40 + code)}`,
      ]),
  );
}

function arithmetic(name: string, digit: number): string[] {
  const at = (offset: number): string => hex(8 * digit + offset);
  const lock = name === 'cmp' ? '' : ' lock';
  return [
    `${name} Gb,Rb : ${at(2)} +masm`,
    `${name} Gv,Rv : ${at(3)} +masm`,
    `${name} Eb,Gb : ${at(0)}${lock}`,
    `${name} Ev,Gv : ${at(1)}${lock}`,
    `${name} Gb,Eb : ${at(2)}`,
    `${name} Gv,Ev : ${at(3)}`,
    `${name} al,Ib : ${at(4)}`,
    `${name} Eb,Ib : 80 /${digit}${lock}`,
    `${name} Ev,Hb : 83 /${digit}${lock}`,
    `${name} Av,Iz : ${at(5)}`,
    `${name} Ev,Iz : 81 /${digit}${lock}`,
  ];
}

function shift(name: string, digit: number): string[] {
  return ['b', 'v'].flatMap((size, wide) => [
    `${name} E${size},1 : ${hex(0xd0 + wide)} /${digit}`,
    `${name} E${size},cl : ${hex(0xd2 + wide)} /${digit}`,
    `${name} E${size},Ib : ${hex(0xc0 + wide)} /${digit}`,
    `${name} E${size} : ${hex(0xd0 + wide)} /${digit} +gas`,
  ]);
}

function unary(name: string, opcode: number, rest: string): string[] {
  return [`${name} Eb : ${hex(opcode)} ${rest}`, `${name} Ev : ${hex(opcode + 1)} ${rest}`];
}

function bitTest(name: string, index: number): string[] {
  const lock = name === 'bt' ? '' : ' lock';
  return [`${name} Ev,Gv : 0F ${hex(0xa3 + 8 * index)}${lock}`, `${name} Ev,Ib : 0F BA /${4 + index}${lock}`];
}

/** The name alone, for the mode's operand size, and with a letter for each size. */
function lettered(name: string, operands: string, encoding: string): string[] {
  const row = (letter: string, sizes: string): string => `${name}${letter}${operands} : ${encoding} ${sizes}`;
  const quad = encoding.includes('no64') ? [] : [row('q', 'o64')];
  return [row('', 'v'), row('w', 'o16'), row('d', 'o32'), ...quad];
}

function returns(name: string, opcode: number, traits: string): string[] {
  return [
    ...lettered(name, '', `${hex(opcode + 1)}${traits}`),
    ...lettered(name, ' 0', `${hex(opcode + 1)}${traits} +fasm`),
    ...lettered(name, ' Iw', `${hex(opcode)}${traits}`),
  ];
}

/** `operands` has a `?` for the size. */
function string(name: string, opcode: number, ...operands: string[]): string[] {
  const wide = `${hex(opcode + 1)}${opcode < 0x70 ? ' oz' : ''}`;
  return [
    `${name}b : ${hex(opcode)}`,
    `${name}w : ${hex(opcode + 1)} o16`,
    `${name}d : ${hex(opcode + 1)} o32`,
    ...(opcode < 0x70 ? [] : [`${name}q : ${hex(opcode + 1)} o64`]),
    ...operands.flatMap((pair) => [
      `${name} ${pair.replaceAll('?', 'b')} : ${hex(opcode)} ${pair.includes('A') ? '+gas' : '-nasm'}`,
      `${name} ${pair.replaceAll('?', 'v')} : ${wide} ${pair.includes('A') ? '+gas' : '-nasm'}`,
    ]),
  ];
}

const TRANSFERS = `
  mov Ab,Ob : A0 | mov Av,Ov : A1 | mov Ob,Ab : A2 | mov Ov,Av : A3
  mov Gb,Rb : 8A +masm | mov Gv,Rv : 8B +masm
  mov Eb,Gb : 88 | mov Ev,Gv : 89 | mov Gb,Eb : 8A | mov Gv,Ev : 8B
  mov Zv,Kd : B8 o64 noW +nasm | mov Rv,Hd : C7 /0 o64
  mov Zb,Ib : B0 | mov Zv,Iv : B8 | mov Eb,Ib : C6 /0 | mov Ev,Iz : C7 /0
  mov Mw,S : 8C | mov Rv,S : 8C noW -fasm | mov Rv,S : 8C +fasm | mov S,Mw : 8E | mov S,Rw : 8E | mov S,Ry : 8E quiet -fasm
  mov Rd,C : 0F 20 no64 | mov Rq,C : 0F 20 only64 | mov C,Rd : 0F 22 no64 | mov C,Rq : 0F 22 only64
  mov Rd,D : 0F 21 no64 | mov Rq,D : 0F 21 only64 | mov D,Rd : 0F 23 no64 | mov D,Rq : 0F 23 only64
  movabs Zv,Iv : B8 o64 +gas
  movabs Ab,Ob : A0 a64 +gas | movabs Av,Ov : A1 a64 +gas | movabs Ob,Ab : A2 a64 +gas | movabs Ov,Av : A3 a64 +gas
  movzx Gv,Eb : 0F B6 | movzx Gv,Ew : 0F B7 oy | movsx Gv,Eb : 0F BE | movsx Gv,Ew : 0F BF oy
  movsx Gv,Ed : 63 o64 -fasm | movsxd Gv,Ed : 63 o64
  lea Gv,M : 8D
  xchg rax,rax : 90 +gas only64 | xchg eax,eax : 87 C0 only64 | xchg Av,Zv : 90 | xchg Zv,Av : 90
  xchg Rb,Gb : 86 +gas | xchg Rv,Gv : 87 +gas
  xchg Gb,Eb : 86 lock | xchg Gv,Ev : 87 lock | xchg Eb,Gb : 86 lock | xchg Ev,Gv : 87 lock
  xadd Eb,Gb : 0F C0 lock | xadd Ev,Gv : 0F C1 lock | cmpxchg Eb,Gb : 0F B0 lock | cmpxchg Ev,Gv : 0F B1 lock
  cmpxchg8b Mq : 0F C7 /1 lock | cmpxchg16b Mx : 0F C7 /1 o64 lock
  bswap Zv : 0F C8 oy
  xlatb : D7 | xlatb @b : D7 +gas | xlat : D7 -fasm | xlat @b : D7 -nasm
  cbw : 98 o16 | cwde : 98 o32 | cdqe : 98 o64 | cwd : 99 o16 | cdq : 99 o32 | cqo : 99 o64
  les Gv,Fv : C4 no64 | lds Gv,Fv : C5 no64 | lss Gv,Fv : 0F B2 | lfs Gv,Fv : 0F B4 | lgs Gv,Fv : 0F B5
`;

const ARITHMETIC = `
  test Eb,Gb : 84 | test Ev,Gv : 85 | test Gb,Mb : 84 | test Gv,Mv : 85
  test al,Ib : A8 | test Av,Iz : A9 | test Eb,Ib : F6 /0 | test Ev,Iz : F7 /0
  imul Gv,Ev : 0F AF | imul Gv,Ev,Hb : 6B | imul Gv,Ev,Iz : 69 | imul Bv,Hb : 6B | imul Bv,Iz : 69
  div Ab,Eb : F6 /6 +gas | div Av,Ev : F7 /6 +gas | idiv Ab,Eb : F6 /7 +gas | idiv Av,Ev : F7 /7 +gas
  daa : 27 no64 | das : 2F no64 | aaa : 37 no64 | aas : 3F no64
  aam : D4 0A no64 | aam Ib : D4 no64 | aad : D5 0A no64 | aad Ib : D5 no64
  shld Ev,Gv,Ib : 0F A4 | shld Ev,Gv,cl : 0F A5 | shld Ev,Gv : 0F A5 +gas
  shrd Ev,Gv,Ib : 0F AC | shrd Ev,Gv,cl : 0F AD | shrd Ev,Gv : 0F AD +gas
  bsf Gv,Ev : 0F BC | bsr Gv,Ev : 0F BD | popcnt Gv,Ev : F3 0F B8 | tzcnt Gv,Ev : F3 0F BC | lzcnt Gv,Ev : F3 0F BD
`;

const STACK_AND_FLAGS = `
  push Zv : 50 d64 | push Mv : FF /6 d64 | push Hb : 6A v d64 | push Iz : 68 d64 | pop Zv : 58 d64 | pop Mv : 8F /0 d64
  push es : 06 v no64 | push cs : 0E v no64 | push ss : 16 v no64 | push ds : 1E v no64
  pop es : 07 v no64 | pop ss : 17 v no64 | pop ds : 1F v no64
  push fs : 0F A0 v d64 | push gs : 0F A8 v d64 | pop fs : 0F A1 v d64 | pop gs : 0F A9 v d64
  enter Iw,Ib : C8 v d64 | leave : C9 v d64
  sahf : 9E | lahf : 9F | salc : D6 no64 -gas | cmc : F5 | clc : F8 | stc : F9 | cli : FA | sti : FB | cld : FC | std : FD
`;

const FLOW = `
  jmp Jb : EB | jmp Jz : E9 d64 | jmp Ev : FF /4 d64 usual | jmp Lv : EA no64 | jmp Fv : FF /5 usual
  call Jz : E8 d64 | call Ev : FF /2 d64 usual | call Lv : 9A no64 | call Fv : FF /3 usual
  jcxz Jb : E3 a16 | jecxz Jb : E3 a32 | jrcxz Jb : E3 a64
  int 3 : CC +gas,masm | int Ib : CD | int3 : CC | int1 : F1 | icebp : F1 +nasm | into : CE no64
  bound Gv,M : 62 no64 | ud2 : 0F 0B | ud2a : 0F 0B +nasm,gas
`;

const OTHERS = `
  nop : 90 | nop Ev : 0F 1F /0 | pause : F3 90 | hlt : F4 | cpuid : 0F A2 | rdtsc : 0F 31
  endbr32 : F3 0F 1E FB | endbr64 : F3 0F 1E FA
  in al,Ib : E4 | in Av,Ib : E5 oz | in al,dx : EC | in Av,dx : ED oz
  out Ib,al : E6 | out Ib,Av : E7 oz | out dx,al : EE | out dx,Av : EF oz
  syscall : 0F 05 | sysenter : 0F 34 | sysret : 0F 07 y quiet | sysretq : 0F 07 o64 -nasm
  sysexit : 0F 35 y quiet | sysexitq : 0F 35 o64 -nasm
  lfence : 0F AE E8 | mfence : 0F AE F0 | sfence : 0F AE F8 | clflush Mb : 0F AE /7
  prefetchnta Mb : 0F 18 /0 | prefetcht0 Mb : 0F 18 /1 | prefetcht1 Mb : 0F 18 /2 | prefetcht2 Mb : 0F 18 /3
  prefetch Mb : 0F 0D /0 | prefetchw Mb : 0F 0D /1
`;

const SYSTEM = `
  sldt Mw : 0F 00 /0 | sldt Rv : 0F 00 /0 noW -fasm | sldt Rv : 0F 00 /0 +fasm
  str Mw : 0F 00 /1 | str Rv : 0F 00 /1 noW +gas | str Rv : 0F 00 /1 -gas
  lldt Ew : 0F 00 /2 | ltr Ew : 0F 00 /3 | verr Ew : 0F 00 /4 | verw Ew : 0F 00 /5
  sgdt M : 0F 01 /0 v d64 | sidt M : 0F 01 /1 v d64 | lgdt M : 0F 01 /2 v d64 | lidt M : 0F 01 /3 v d64
  smsw Mw : 0F 01 /4 | smsw Rv : 0F 01 /4 | lmsw Ew : 0F 01 /6 | invlpg M : 0F 01 /7 | swapgs : 0F 01 F8 only64
  lar Gv,Ew : 0F 02 | lar Gv,Rv : 0F 02 -fasm | lsl Gv,Ew : 0F 03 | lsl Gv,Rv : 0F 03 -fasm | arpl Ew,Gw : 63 no64
  clts : 0F 06 | invd : 0F 08 | wbinvd : 0F 09 | wrmsr : 0F 30 | rdmsr : 0F 32 | rdpmc : 0F 33
`;

export function integerRows(): string[] {
  return [
    ...rows(TRANSFERS),
    ...['add', 'or', 'adc', 'sbb', 'and', 'sub', 'xor', 'cmp'].flatMap(arithmetic),
    ...['rol', 'ror', 'rcl', 'rcr', 'shl', 'shr'].flatMap(shift),
    ...shift('sal', 4),
    ...shift('sar', 7),
    ...rows('inc Zv : 40 no64 | dec Zv : 48 no64'),
    ...['inc', 'dec'].flatMap((name, digit) => unary(name, 0xfe, `/${digit} lock`)),
    ...['not', 'neg'].flatMap((name, index) => unary(name, 0xf6, `/${2 + index} lock`)),
    ...['mul', 'imul', 'div', 'idiv'].flatMap((name, index) => unary(name, 0xf6, `/${4 + index}`)),
    ...['bt', 'bts', 'btr', 'btc'].flatMap(bitTest),
    ...rows(ARITHMETIC),
    ...conditional(),
    ...rows(STACK_AND_FLAGS),
    ...lettered('pusha', '', '60 no64'),
    ...lettered('popa', '', '61 no64'),
    ...lettered('pushf', '', '9C d64'),
    ...lettered('popf', '', '9D d64'),
    ...rows(FLOW),
    ...rows('retf : CB o64 +fasm | retf 0 : CB o64 +fasm | retf Iw : CA o64 +fasm | iret : CF o64 +fasm'),
    ...returns('ret', 0xc2, ' d64'),
    ...returns('retn', 0xc2, ' d64 -gas'),
    ...returns('retf', 0xca, ''),
    ...lettered('iret', '', 'CF'),
    ...Object.entries({ loopne: 'E0', loopnz: 'E0', loope: 'E1', loopz: 'E1', loop: 'E2' }).flatMap(
      ([name, opcode]) => [
        `${name} Jb : ${opcode}`,
        `${name} Jb,cx : ${opcode} a16 +nasm`,
        `${name} Jb,ecx : ${opcode} a32 +nasm`,
        `${name} Jb,rcx : ${opcode} a64 +nasm`,
        `${name}w Jb : ${opcode} a16 -nasm`,
        `${name}d Jb : ${opcode} a32 -nasm`,
        `${name}q Jb : ${opcode} a64 -nasm`,
      ],
    ),
    ...string('movs', 0xa4, 'Y?,X?'),
    ...string('cmps', 0xa6, 'X?,Y?'),
    ...string('stos', 0xaa, 'Y?', 'Y?,A?'),
    ...string('lods', 0xac, 'X?', 'A?,X?'),
    ...string('scas', 0xae, 'Y?', 'A?,Y?'),
    ...string('ins', 0x6c, 'Y?,dx'),
    ...string('outs', 0x6e, 'dx,X?'),
    ...rows(OTHERS),
    ...rows(SYSTEM),
  ];
}
