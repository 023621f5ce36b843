// The x87, MMX and SSE part of a state, and the memory operands of their instructions.

import { Unit } from '../../../assembly/guests/x86/decode/forms.js';
import { Gpr } from '../../../assembly/guests/x86/state.js';
import { State } from './driver.js';
import { character, float, integer, packedDecimal } from './values.js';

/** Offsets in an `fxsave` image. */
export const Image = { control: 0, status: 2, tags: 4, mxcsr: 24, st: 32, xmm: 160, end: 416 };

const INEXACT = 0x20;
const X87_MASKS = 0x7f;
const SSE_MASKS = 0x1f80;
const FLUSH_TO_ZERO = 0x8000;
const DENORMALS_ARE_ZERO = 0x40;

/** Beyond these powers of two, the results are undefined. */
const DOMAIN_EXPONENTS = { f2xm1: 0, fyl2xp1: -2 };

/** Each gives its size in bytes, and a maker of values. */
const LANES = {
  Float32: [4, (random, isTame) => float(random, 32, isTame)],
  Float64: [8, (random, isTame) => float(random, 64, isTame)],
  Float80: [10, (random, isTame) => float(random, 80, isTame)],
  Int8: [1, (random) => integer(random, 8)],
  Int16: [2, (random) => integer(random, 16)],
  Int32: [4, (random) => integer(random, 32)],
  Int64: [8, (random) => integer(random, 64)],
  Count: [8, (random) => BigInt(random.oneIn(2) ? random.below(18) : random.below(70))],
  Bcd: [10, packedDecimal],
  Text8: [1, (random) => character(random, 8)],
  Text16: [2, (random) => character(random, 16)],
};
const VECTOR_LANES = ['Float32', 'Float64', 'Int8', 'Int16', 'Int32', 'Int64'];

function laneFor({ facts: { mnemonic, memoryType, features }, operands, random }, isTame) {
  if (/^pcmp.str/.test(mnemonic)) return operands[0][0] & 1 ? 'Text16' : 'Text8';
  if (/^ps(ll|rl|ra)[wdq]$/.test(mnemonic) && random.oneIn(2)) return 'Count';
  if (features.some((name) => name.startsWith('D3NOW')) && mnemonic.startsWith('pf')) return 'Float32';
  const named = /(Float(32|64|80)|Int(8|16|32|64)|Bcd)$/.exec(memoryType)?.[0];
  return named && (isTame || named === 'Bcd' || !random.oneIn(10)) ? named : random.pick(VECTOR_LANES);
}

/** Returns a function that fills `size` bytes with lanes. Now and then they are all much alike, so that they cancel. */
function laneWriter(lane, random, isTame) {
  const [size, make] = LANES[lane];
  const count = Math.max(1, Math.floor(16 / size));
  const pool = Buffer.alloc(16 * 3 + 16);
  for (let index = 0; index < 3 * count; index++) {
    const at = 16 * Math.floor(index / count) + size * (index % count);
    const value = make(random, isTame);
    pool.writeBigUInt64LE(BigInt.asUintN(64, value), at);
    if (size > 8) pool.writeUInt16LE(Number(value >> 64n), at + 8);
  }
  const isAlike = random.oneIn(5);
  let turn = 0;
  return (bytes, start, length = 16) => {
    for (let at = 0; at < length; at += size) {
      const row = isAlike ? 0 : (turn + (count > 1 ? random.below(2) : 0)) % 3;
      const from = 16 * row + (isAlike && !random.oneIn(6) ? at : size * random.below(count));
      for (let index = 0; index < size; index++) bytes[start + at + index] = pool[from + index];
      if (!isAlike || lane === 'Bcd') continue;
      if (random.oneIn(4)) bytes[start + at] ^= 1;
      if (random.oneIn(4)) bytes[start + at + size - 1] ^= 0x80;
    }
    turn++;
  };
}

/** Exceptions stay masked. Inexact is often set, since the engines take a quicker path then. */
function controlWords(random, isTame) {
  const sticky = () => random.pick([0, 0, INEXACT, INEXACT, random.below(0x40)]);
  const rounding = () => (isTame || random.oneIn(2) ? 0 : random.below(4));
  const precision = isTame ? 3 : random.pick([0, 2, 3, 3]);
  const sometimes = (bit) => (!isTame && random.oneIn(5) ? bit : 0);
  return {
    control: X87_MASKS | (precision << 8) | (rounding() << 10),
    status: sticky() | (random.uint32() & 0x7f00),
    mxcsr: SSE_MASKS | sticky() | (rounding() << 13) | sometimes(FLUSH_TO_ZERO) | sometimes(DENORMALS_ARE_ZERO),
  };
}

/** Mostly a stack with room for a push, and with the operand in it. */
function tagsFor({ form, random, rm }, top, isTame) {
  if (form.unit !== Unit.X87) return random.pick([0, 0xff, random.below(256)]);
  if (!isTame && random.oneIn(12)) return random.pick([0, 0xff, random.below(256)]);
  const depth = random.between(Math.max(2, ((rm ?? 0) & 7) + 1), (rm & 7) === 7 ? 8 : 7);
  const used = (1 << depth) - 1;
  return ((used << top) | (used >> (8 - top))) & 0xff;
}

function fillImage(machine, start, writeLanes, isTame) {
  const { bytes, random, form, bits } = machine;
  const { control, status, mxcsr } = controlWords(random, isTame);
  // QEMU does not rotate the registers when MMX code clears the top of the stack.
  const top = isTame && form.unit !== Unit.X87 ? 0 : (status >> 11) & 7;
  bytes.fill(0, start, start + Image.xmm);
  bytes.writeUInt16LE(control, start + Image.control);
  bytes.writeUInt16LE((status & ~0x3800) | (top << 11), start + Image.status);
  bytes[start + Image.tags] = tagsFor(machine, top, isTame);
  bytes.writeUInt32LE(mxcsr, start + Image.mxcsr);

  const isX87 = form.unit === Unit.X87;
  const writeStack = isX87 ? laneWriter('Float80', random, isTame) : writeLanes;
  for (let index = 0; index < 8; index++) {
    const at = start + Image.st + 16 * index;
    writeStack(bytes, at, isX87 ? 10 : 8);
    if (!isX87) bytes.writeUInt16LE(random.below(0x10000), at + 8);
  }
  for (let index = 0; index < (bits === 64 ? 16 : 8); index++) writeLanes(bytes, start + Image.xmm + 16 * index);
}

/** Makes a finite st0 less than 2 to the `power`. */
function keepWithin(bytes, power) {
  const at = State.image + Image.st + 8;
  const word = bytes.readUInt16LE(at);
  const exponent = word & 0x7fff;
  const greatest = 0x3fff + power - 1;
  if (exponent > greatest && exponent !== 0x7fff) bytes.writeUInt16LE(word - exponent + greatest - (exponent % 4), at);
}

export function fillFloats(machine, isTame) {
  const { bytes, registers, random, facts, offset, store } = machine;
  const writeLanes = laneWriter(laneFor(machine, isTame), random, isTame);
  fillImage(machine, State.image, writeLanes, isTame);
  writeLanes(bytes, State.window + offset, facts.memorySize === 10 ? 10 : 16);

  const { control, status, mxcsr } = controlWords(random, isTame);
  const { mnemonic } = facts;
  if (mnemonic in DOMAIN_EXPONENTS) keepWithin(bytes, DOMAIN_EXPONENTS[mnemonic]);
  if (mnemonic === 'fldcw') store(offset, control, 2);
  if (mnemonic === 'ldmxcsr') store(offset, !isTame && random.oneIn(8) ? mxcsr | (1 << 20) : mxcsr, 4);
  if (mnemonic.startsWith('fxrstor')) fillImage(machine, State.window + offset, writeLanes, isTame);
  if (mnemonic === 'fldenv' || mnemonic === 'frstor') {
    const step = facts.memorySize === 14 || facts.memorySize === 94 ? 2 : 4;
    [control, status, random.below(0x10000)].forEach((word, index) => store(offset + index * step, word, 2));
    for (let index = 0; index < 8; index++) store(offset + 7 * step + 10 * index, float(random, 80, isTame), 10);
  }
  if (mnemonic.startsWith('maskmov')) machine.setLow(Gpr.Di, machine.window + random.below(200));
  if (mnemonic.startsWith('pcmpestr')) {
    for (const length of [Gpr.Ax, Gpr.Dx]) if (!random.oneIn(5)) registers[length] = BigInt(random.between(-18, 18));
  }
}
