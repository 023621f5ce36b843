import { hex, rows } from './form.js';

/** Reads `name 5A name 5B`, and makes rows for each pair. */
function each(list: string, make: (name: string, opcode: string) => string[]): string[] {
  const words = list.trim().split(/\s+/);
  return words.flatMap((name, index) => (index & 1 ? [] : make(name, words[index + 1])));
}

/** Instructions on MMX registers, and with 66h on XMM registers. */
const MMX_AND_XMM = `
  packsswb 63 pcmpgtb 64 pcmpgtw 65 pcmpgtd 66 packuswb 67 punpckhbw 68 punpckhwd 69 punpckhdq 6A packssdw 6B
  pcmpeqb 74 pcmpeqw 75 pcmpeqd 76 psrlw D1 psrld D2 psrlq D3 paddq D4 pmullw D5 psubusb D8 psubusw D9 pminub DA pand DB
  paddusb DC paddusw DD pmaxub DE pandn DF pavgb E0 psraw E1 psrad E2 pavgw E3 pmulhuw E4 pmulhw E5 psubsb E8 psubsw E9
  pminsw EA por EB paddsb EC paddsw ED pmaxsw EE pxor EF psllw F1 pslld F2 psllq F3 pmuludq F4 pmaddwd F5 psadbw F6
  psubb F8 psubw F9 psubd FA psubq FB paddb FC paddw FD paddd FE
`;
const MMX_AND_XMM_38 = `
  pshufb 00 phaddw 01 phaddd 02 phaddsw 03 pmaddubsw 04 phsubw 05 phsubd 06 phsubsw 07 psignb 08 psignw 09 psignd 0A
  pmulhrsw 0B pabsb 1C pabsw 1D pabsd 1E
`;
const XMM_38 = `
  ptest 17 pmuldq 28 pcmpeqq 29 packusdw 2B pcmpgtq 37 pminsb 38 pminsd 39 pminuw 3A pminud 3B pmaxsb 3C pmaxsd 3D
  pmaxuw 3E pmaxud 3F pmulld 40 phminposuw 41
`;
const XMM_3A = `
  roundps 08 roundpd 09 blendps 0C blendpd 0D pblendw 0E dpps 40 dppd 41 mpsadbw 42
  pcmpestrm 60 pcmpestri 61 pcmpistrm 62 pcmpistri 63
`;
const THREE_D_NOW = `
  pi2fw 0C pi2fd 0D pf2iw 1C pf2id 1D pfnacc 8A pfpnacc 8E pfcmpge 90 pfmin 94 pfrcp 96 pfrsqrt 97 pfsub 9A pfadd 9E
  pfcmpgt A0 pfmax A4 pfrcpit1 A6 pfrsqit1 A7 pfsubr AA pfacc AE pfcmpeq B0 pfmul B4 pfrcpit2 B6 pswapd BB pavgusb BF
`;

const MOVES = `
  movd P,Ed : 0F 6E | movd Ed,P : 0F 7E | movd V,Ed : 66 0F 6E | movd Ed,V : 66 0F 7E
  movd P,Rq : 0F 6E o64 +gas,nasm | movd Rq,P : 0F 7E o64 +gas,nasm
  movd V,Rq : 66 0F 6E o64 +gas | movd Rq,V : 66 0F 7E o64 +gas
  movq P,Qq : 0F 6F | movq Mq,P : 0F 7F | movq V,Wq : F3 0F 7E | movq Mq,V : 66 0F D6
  movq P,Rq : 0F 6E o64 | movq Rq,P : 0F 7E o64 | movq V,Rq : 66 0F 6E o64 | movq Rq,V : 66 0F 7E o64
  movq2dq V,N : F3 0F D6 | movdq2q P,U : F2 0F D6
  movdqa V,Wx : 66 0F 6F | movdqa Mx,V : 66 0F 7F | movdqu V,Wx : F3 0F 6F | movdqu Mx,V : F3 0F 7F
  movss V,Wd : F3 0F 10 | movss Md,V : F3 0F 11 | movsd V,Wq : F2 0F 10 | movsd Mq,V : F2 0F 11
  movhlps V,U : 0F 12 | movlhps V,U : 0F 16
  movsldup V,Wx : F3 0F 12 | movshdup V,Wx : F3 0F 16 | movddup V,Wq : F2 0F 12 | lddqu V,Mx : F2 0F F0
  movntq Mq,P : 0F E7 | movntdq Mx,V : 66 0F E7 | movntdqa V,Mx : 66 0F 38 2A | movnti My,Gy : 0F C3
  movntss Md,V : F3 0F 2B | movntsd Mq,V : F2 0F 2B | maskmovq P,N : 0F F7 | maskmovdqu V,U : 66 0F F7
`;

const LANES = `
  pextrb Mb,V,Ib : 66 0F 3A 14 | pextrb Ry,V,Ib : 66 0F 3A 14 quiet
  pextrw Gd,N,Ib : 0F C5 | pextrw Gq,N,Ib : 0F C5 -nasm | pextrw Gy,U,Ib : 66 0F C5 +nasm
  pextrw Gy,U,Ib : 66 0F C5 quiet -nasm | pextrw Mw,V,Ib : 66 0F 3A 15
  pextrd Ed,V,Ib : 66 0F 3A 16 | pextrq Eq,V,Ib : 66 0F 3A 16 o64 | extractps Ed,V,Ib : 66 0F 3A 17
  pinsrb V,Mb,Ib : 66 0F 3A 20 | pinsrb V,Rd,Ib : 66 0F 3A 20 | pinsrb V,Rb,Ib : 66 0F 3A 20 +nasm
  pinsrw P,Mw,Ib : 0F C4 | pinsrw P,Rd,Ib : 0F C4 | pinsrw P,Rw,Ib : 0F C4 +nasm
  pinsrw V,Mw,Ib : 66 0F C4 | pinsrw V,Rd,Ib : 66 0F C4 | pinsrw V,Rw,Ib : 66 0F C4 +nasm
  pinsrd V,Ed,Ib : 66 0F 3A 22 | pinsrq V,Eq,Ib : 66 0F 3A 22 o64 | insertps V,Wd,Ib : 66 0F 3A 21
  pmovmskb Gd,N : 0F D7 | pmovmskb Gd,U : 66 0F D7 | pmovmskb Gq,N : 0F D7 -nasm | pmovmskb Gq,U : 66 0F D7 -nasm
  extrq U,Ib,Ib : 66 0F 78 /0 | extrq V,U : 66 0F 79 | insertq V,U,Ib,Ib : F2 0F 78 | insertq V,U : F2 0F 79
  punpcklqdq V,Wx : 66 0F 6C | punpckhqdq V,Wx : 66 0F 6D
  pshufw P,Qq,Ib : 0F 70 | pshufd V,Wx,Ib : 66 0F 70 | pshuflw V,Wx,Ib : F2 0F 70 | pshufhw V,Wx,Ib : F3 0F 70
  palignr P,Qq,Ib : 0F 3A 0F | palignr V,Wx,Ib : 66 0F 3A 0F | psrldq U,Ib : 66 0F 73 /3 | pslldq U,Ib : 66 0F 73 /7
`;

const FLOATS = `
  rsqrtps V,Wx : 0F 52 | rsqrtss V,Wd : F3 0F 52 | rcpps V,Wx : 0F 53 | rcpss V,Wd : F3 0F 53
  ucomiss V,Wd : 0F 2E | ucomisd V,Wq : 66 0F 2E | comiss V,Wd : 0F 2F | comisd V,Wq : 66 0F 2F
  haddps V,Wx : F2 0F 7C | haddpd V,Wx : 66 0F 7C | hsubps V,Wx : F2 0F 7D | hsubpd V,Wx : 66 0F 7D
  addsubps V,Wx : F2 0F D0 | addsubpd V,Wx : 66 0F D0 | roundss V,Wd,Ib : 66 0F 3A 0A | roundsd V,Wq,Ib : 66 0F 3A 0B
  cvtpi2ps V,Qq : 0F 2A | cvtpi2pd V,Qq : 66 0F 2A | cvtsi2ss V,Ey : F3 0F 2A | cvtsi2sd V,Ey : F2 0F 2A
  cvttps2pi P,Wq : 0F 2C | cvttpd2pi P,Wx : 66 0F 2C | cvttss2si Gy,Wd : F3 0F 2C | cvttsd2si Gy,Wq : F2 0F 2C
  cvtps2pi P,Wq : 0F 2D | cvtpd2pi P,Wx : 66 0F 2D | cvtss2si Gy,Wd : F3 0F 2D | cvtsd2si Gy,Wq : F2 0F 2D
  cvtps2pd V,Wq : 0F 5A | cvtpd2ps V,Wx : 66 0F 5A | cvtss2sd V,Wd : F3 0F 5A | cvtsd2ss V,Wq : F2 0F 5A
  cvtdq2ps V,Wx : 0F 5B | cvtps2dq V,Wx : 66 0F 5B | cvttps2dq V,Wx : F3 0F 5B
  cvttpd2dq V,Wx : 66 0F E6 | cvtdq2pd V,Wq : F3 0F E6 | cvtpd2dq V,Wx : F2 0F E6
`;

const OTHERS = `
  crc32 Gq,Eb : F2 0F 38 F0 +fasm | crc32 Gy,Eb : F2 0F 38 F0 | crc32 Gd,Ev : F2 0F 38 F1 oz | crc32 Gq,Ev : F2 0F 38 F1 o64
  emms : 0F 77 | femms : 0F 0E | ldmxcsr Md : 0F AE /2 | stmxcsr Md : 0F AE /3
  pmulhrw P,Qq : 0F 0F >B7 -nasm | pmulhrwa P,Qq : 0F 0F >B7 +nasm
`;

function mmxAndXmm(name: string, opcode: string, mmxSize = 'q'): string[] {
  return [`${name} P,Q${mmxSize} : 0F ${opcode}`, `${name} V,Wx : 66 0F ${opcode}`];
}

function packed(name: string, operands: string, opcode: string): string[] {
  return [`${name}ps ${operands} : 0F ${opcode}`, `${name}pd ${operands} : 66 0F ${opcode}`];
}

function packedAndScalar(name: string, opcode: string, third = ''): string[] {
  const scalars = [`${name}ss V,Wd${third} : F3 0F ${opcode}`, `${name}sd V,Wq${third} : F2 0F ${opcode}`];
  return [...packed(name, `V,Wx${third}`, opcode), ...scalars];
}

function shiftsByNumber(name: string, digit: string): string[] {
  return [...(name === 'psra' ? 'wd' : 'wdq')].flatMap((size, step) => [
    `${name}${size} N,Ib : 0F ${hex(0x71 + step)} /${digit}`,
    `${name}${size} U,Ib : 66 0F ${hex(0x71 + step)} /${digit}`,
  ]);
}

/** Each has the sizes of its lanes, and then that of its source. */
function extensions(name: string, opcode: string): string[] {
  return ['bw q', 'bd d', 'bq w', 'wd q', 'wq d', 'dq q'].map(
    (sizes, step) => `${name}${sizes.replace(' ', ' V,W')} : 66 0F 38 ${hex(parseInt(opcode, 16) + step)}`,
  );
}

export function vectorRows(): string[] {
  return [
    ...each(MMX_AND_XMM, mmxAndXmm),
    ...each(MMX_AND_XMM_38, (name, opcode) => mmxAndXmm(name, `38 ${opcode}`)),
    ...each('punpcklbw 60 punpcklwd 61 punpckldq 62', (name, opcode) => mmxAndXmm(name, opcode, '')),
    ...each(XMM_38, (name, opcode) => [`${name} V,Wx : 66 0F 38 ${opcode}`]),
    ...each(XMM_3A, (name, opcode) => [`${name} V,Wx,Ib : 66 0F 3A ${opcode}`]),
    ...each('pblendvb 10 blendvps 14 blendvpd 15', (name, opcode) => [
      `${name} V,Wx,xmm0 : 66 0F 38 ${opcode}`,
      `${name} V,Wx : 66 0F 38 ${opcode}`,
    ]),
    ...each(THREE_D_NOW, (name, suffix) => [`${name} P,Qq : 0F 0F >${suffix}`]),
    ...each('psrl 2 psra 4 psll 6', shiftsByNumber),
    ...each('pmovsx 20 pmovzx 30', extensions),
    ...each('sqrt 51 add 58 mul 59 sub 5C min 5D div 5E max 5F', packedAndScalar),
    ...packedAndScalar('cmp', 'C2', ',Ib'),
    ...each('eq 0 lt 1 le 2 unord 3 neq 4 nlt 5 nle 6 ord 7', (name, code) =>
      packedAndScalar(`cmp${name}`, `C2 >${code}`),
    ),
    ...each('movu 10 mova 28 unpckl 14 unpckh 15 and 54 andn 55 or 56 xor 57', (name, opcode) =>
      packed(name, 'V,Wx', opcode),
    ),
    ...each('movu 11 mova 29 movnt 2B', (name, opcode) => packed(name, 'Mx,V', opcode)),
    ...each('movl 12 movh 16', (name, opcode) => packed(name, 'V,Mq', opcode)),
    ...each('movl 13 movh 17', (name, opcode) => packed(name, 'Mq,V', opcode)),
    ...packed('shuf', 'V,Wx,Ib', 'C6'),
    ...packed('movmsk', 'Gy,U', '50 quiet -nasm'),
    ...packed('movmsk', 'Gy,U', '50 +nasm'),
    ...rows(MOVES),
    ...rows(LANES),
    ...rows(FLOATS),
    ...rows(OTHERS),
  ];
}
