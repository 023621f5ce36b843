// Random MIPS instructions, as source lines. $s0 and $s1 are bases into the data, and are never written.

import fc from 'fast-check';

export const WORKING_REGISTERS = ['$v1', '$a1', '$t0', '$t1', '$t2', '$t3', '$s2'];
const FLOAT_REGISTERS = ['$f0', '$f2', '$f4', '$f6'];

const oneOf = (words) => fc.constantFrom(...words.split(' '));
const range = (min, max) => fc.integer({ min, max });
export const line = (mnemonic, ...operands) =>
  fc
    .tuple(typeof mnemonic === 'string' ? oneOf(mnemonic) : mnemonic, ...operands)
    .map(([name, ...rest]) => `${name} ${rest.join(', ')}`);

export const register = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...WORKING_REGISTERS) },
  { weight: 1, arbitrary: fc.constant('$zero') },
);
export const word = fc.oneof(
  fc.constantFrom(0, 1, -1, 2 ** 31 - 1, -(2 ** 31), 0x8000, 31, 32),
  range(-50, 50),
  fc.integer(),
);
const double = fc.constantFrom(...FLOAT_REGISTERS);
const single = fc.oneof(double, oneOf('$f1 $f3'));
const flag = range(0, 7);

/** The bits of floats that are hard to get right: zeros, subnormals, the extremes, infinities and both kinds of NaN. */
export const floatWord = fc.oneof(
  fc.constantFrom(
    0,
    0x80000000,
    1,
    0x007fffff,
    0x00800000,
    0x7f7fffff,
    0x7f800000,
    0x7fa00000,
    0x7fc00000,
    0x3f800000,
    0x4f000000,
    0xcf000000,
  ),
  fc.constantFrom(
    0x000fffff,
    0x00100000,
    0x7fefffff,
    0x7ff00000,
    0x7ff40000,
    0x7ff80000,
    0x3ff00000,
    0x41dfffff,
    0xc1e00000,
    0x3fe00000,
    0xffffffff,
  ),
  fc.tuple(fc.boolean(), range(0x3c000000, 0x44000000)).map(([negative, bits]) => (negative ? bits + 2 ** 31 : bits)),
  fc.integer().map((bits) => bits >>> 0),
);

const bitField = fc
  .tuple(range(0, 31), range(1, 32))
  .map(([position, size]) => `${position}, ${Math.min(size, 32 - position)}`);

/** They never trap, and the architecture defines their results. */
export const integerInstruction = fc.oneof(
  line('addu subu and or xor nor slt sltu sllv srlv srav rotrv movn movz mul', register, register, register),
  line('addiu slti sltiu', register, register, range(-32768, 32767)),
  line('andi ori xori', register, register, range(0, 65535)),
  line('sll srl sra rotr', register, register, range(0, 31)),
  line('lui', register, range(0, 65535)),
  line('clz clo seb seh wsbh mult multu madd maddu msub msubu', register, register),
  line('mfhi mflo mthi mtlo', register),
  line('ext ins', register, register, bitField),
  line('movf movt', register, register, flag),
);

export const trappingInstruction = fc.oneof(
  line('add sub', register, register, register),
  line('addi', register, register, range(-32768, 32767)),
  line('div divu teq tne tge tgeu tlt tltu', register, register),
  line('teqi tnei tgei tgeiu tlti tltiu', register, range(-3, 3)),
  oneOf('break sync'),
  fc.constant('.word 0xfc000000'),
);

const formatted = (names, format) => oneOf(names).map((name) => `${name}.${format}`);
const CONDITIONS = 'f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt'.replace(/\w+/g, 'c.$&');
const floatOf = (format, operand) =>
  fc.oneof(
    { weight: 4, arbitrary: line(formatted('add sub mul div', format), operand, operand, operand) },
    line(formatted('sqrt abs neg mov recip rsqrt', format), operand, operand),
    line(formatted('madd msub nmadd nmsub', format), operand, operand, operand, operand),
    line(formatted('cvt.w round.w trunc.w ceil.w floor.w', format), single, operand),
    line(formatted(CONDITIONS, format), flag, operand, operand),
    line(formatted('movf movt', format), operand, operand, flag),
    line(formatted('movn movz', format), operand, operand, register),
  );

export const floatInstruction = fc.oneof(
  { weight: 4, arbitrary: floatOf('s', single) },
  { weight: 4, arbitrary: floatOf('d', double) },
  line('cvt.d.s cvt.d.w', double, single),
  line('cvt.s.d', single, double),
  line('cvt.s.w', single, single),
  line('mtc1 mfc1', register, single),
  line('mthc1 mfhc1', register, double),
);

/** Within 64 bytes either side of a base. */
export function memoryInstruction(alwaysAligned) {
  const at = (size) =>
    fc
      .tuple(
        range(-8, 7),
        oneOf('$s0 $s1'),
        alwaysAligned ? fc.constant(0) : fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 1, 2, 4),
      )
      .map(([index, base, skew]) => `${index * size + skew}(${base})`);
  return fc.oneof(
    line('lb lbu sb lwl lwr swl swr', register, at(1)),
    line('lh lhu sh', register, at(2)),
    { weight: 2, arbitrary: line('lw sw', register, at(4)) },
    line('lwc1 swc1', single, at(4)),
    line('ldc1 sdc1', double, at(8)),
  );
}

function loadRegisters(values, floats) {
  return [
    ...floats.flatMap((bits, index) => [`li $t0, ${bits}`, `mtc1 $t0, $f${index}`]),
    ...WORKING_REGISTERS.map((name, index) => `li ${name}, ${values[index]}`),
  ];
}

export const startingState = fc
  .tuple(
    fc.array(word, { minLength: WORKING_REGISTERS.length, maxLength: WORKING_REGISTERS.length }),
    fc.array(floatWord, { minLength: 8, maxLength: 8 }),
  )
  .map(([values, floats]) => loadRegisters(values, floats));
