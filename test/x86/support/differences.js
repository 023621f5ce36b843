// Compares the states that two processors reach, leaving out what the manuals leave undefined.

import { Field, Unit } from '../../../assembly/guests/x86/decode/forms.js';
import { Integer } from '../../../assembly/guests/x86/integer/forms.js';
import { Flag, Gpr } from '../../../assembly/guests/x86/state.js';
import { hex, hexValue } from './bytes.js';
import { SELECTOR_NAMES, State, TAKEN, layoutOf } from './driver.js';
import { hasField, kindOf } from './encoding.js';
import { Image } from './float-states.js';
import { CONDITION_CODES } from './iced.js';

const DENORMAL_OPERAND = 2;
const UNDERFLOW_AND_INEXACT = 0x30;
const STACK_FAULT = 0x40;
const ALL_EXCEPTIONS = 0xff;

/** After these, C1 says something other than "rounded up". */
const DEFINES_C1 = /^(fxam|fprem1?|fldenv|frstor|fxrstor.*|fn?(init|save|clex)|fn?st(cw|sw|env)|fxsave.*)$/;
const TRANSCENDENTAL = /^(f2xm1|fyl2x|fyl2xp1|fptan|fpatan|fsin|fcos|fsincos)$/;
const RECIPROCAL = /^(rcp|rsqrt)[ps]s$|^pf(rcp|rsqrt)$/;

const range = (count) => Array.from({ length: count }, (_, index) => index);
const GPR_NAMES = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di', ...range(8).map((index) => index + 8)];

/** Each is a name, an offset in the state, and a size. */
const PARTS = [
  ['outcome', State.outcome, 1],
  ['faulted at', State.faultAt, 4],
  ['flags', State.flags, 4],
  ...GPR_NAMES.map((name, index) => [`r${name}`, State.gpr + 8 * index, 8]),
  ...SELECTOR_NAMES.map((name, index) => [name, State.selectors + 2 * index, 2]),
  ['fcw', Image.control, 2],
  ['fsw', Image.status, 2],
  ['tags', Image.tags, 1],
  ['mxcsr', Image.mxcsr, 4],
  ...range(8).map((index) => [`st${index}`, Image.st + 16 * index, 10]),
  ...range(16).map((index) => [`xmm${index}`, Image.xmm + 16 * index, 16]),
];

/** Returns lines that say how `actual` differs from `expected`, or none. Changes `actual` where it need not agree. */
export function differences(trial, before, expected, actual, isTame) {
  if (actual.equals(expected)) return [];
  const forgive = (at, size, bits = -1) => {
    for (let index = 0; index < size; index++) {
      const mask = bits >> (8 * Math.min(index, 3));
      actual[at + index] = (actual[at + index] & ~mask) | (expected[at + index] & mask);
    }
  };
  const context = { ...trial, ...trial.encodings.at(-1), before, expected, actual, forgive, isTame };
  if (trial.undefinedFlags !== undefined) forgive(State.flags, 4, trial.undefinedFlags);
  else if (context.form.unit === Unit.Integer) forgiveInteger(context);
  else forgiveFloats(context);
  if (actual.equals(expected)) return [];

  return partsOf(trial, before)
    .filter(([, at, size]) => actual.compare(expected, at, at + size, at, at + size) !== 0)
    .map(([name, at, size]) => {
      const [was, right, wrong] = [before, expected, actual].map((state) => show(name, state.subarray(at, at + size)));
      return `${name}: expected ${right}, found ${wrong}, was ${was}`;
    });
}

function partsOf({ offset = 0 }, state) {
  const rows = range((state.length - State.window) / 16 + 1).map((row) => 16 * row + (offset % 16) - 16);
  const memory = [...rows, rows.at(-1) + 16].map((start) => {
    const [from, to] = [Math.max(0, start), Math.min(start + 16, state.length - State.window)];
    return [`[operand${from < offset ? '' : '+'}${from - offset}]`, State.window + from, to - from];
  });
  return [...PARTS, ...memory.filter(([, , size]) => size > 0)];
}

function show(name, bytes) {
  if (name !== 'outcome') return hexValue(bytes);
  return bytes[0] === 0 ? 'no fault' : bytes[0] === TAKEN ? 'a jump' : `signal ${bytes[0]}`;
}

/** The instruction and what it may have read. */
export function describeCase(trial, before) {
  const { encodings, facts, text = facts.text } = trial;
  const { form, memory, bits, bytes } = encodings.at(-1);
  const named = new Set(['flags']);
  for (const [word] of text.matchAll(/\b(x?mm|st|r)\d+/g)) named.add(word);
  const top = (before.readUInt16LE(Image.status) >> 11) & 7;
  for (const [, index] of text.matchAll(/\bmm(\d)/g)) named.add(`st${(index - top) & 7}`).add('fsw');
  if (form.unit === Unit.X87) for (const name of ['fcw', 'fsw', 'tags', 'st0', 'st1']) named.add(name);
  if (form.unit === Unit.Vector) named.add('mxcsr');
  if (/blendv/.test(text)) named.add('xmm0');
  if (memory) named.add('[operand+0]');
  const showsGeneral = form.unit === Unit.Integer || /\b[er]([a-d]x|[sd]i|[sb]p)\b(?![^[]*])|pcmpestr/.test(text);
  const inputs = partsOf(trial, before)
    .filter(([name]) => named.has(name) || (showsGeneral && /^r\D/.test(name)))
    .map(([name, at, size]) => `${name}=${hexValue(before.subarray(at, at + size))}`);
  return `${text}  (${bits}-bit: ${hex(bytes.slice(0, 40))})\n  from ${inputs.join(' ')}`;
}

function forgiveInteger({ form, bits, width, facts, operands, before, expected, forgive, memory, offset, reg, rm }) {
  const kind = kindOf(form);
  const isShift = kind >= Integer.Rol && kind <= Integer.Shrd;
  if (kind === Integer.PushSegment) {
    // Intel writes only the selector's two bytes.
    const top = expected.readUInt32LE(State.gpr + 8 * Gpr.Sp) - layoutOf(bits).window;
    if (width === 4) forgive(State.window + top + 2, 2);
  }
  // These bits of the access rights are undefined.
  if (kind === Integer.Lar && width > 2) forgive(State.gpr + 8 * reg + 2, 1, 0xf);
  if (!isShift) return forgive(State.flags, 4, facts.undefinedFlags);

  const size = form.opcode <= 0xff && form.opcode % 2 === 0 ? 1 : width;
  const given = hasField(form, Field.One) ? 1 : (operands[0]?.[0] ?? before[State.gpr + 8 * Gpr.Cx]);
  const count = given & (size === 8 ? 63 : 31);
  if (count > 1) forgive(State.flags, 4, Flag.Overflow);
  if (count > 0 && kind >= Integer.Shl) forgive(State.flags, 4, Flag.Auxiliary);
  if (count >= 8 * size && kind >= Integer.Shl && kind < Integer.Sar) forgive(State.flags, 4, Flag.Carry);
  if (count > 8 * size && kind >= Integer.Shld) {
    forgive(State.flags, 4, Flag.Arithmetic);
    forgive(memory ? State.window + offset : State.gpr + 8 * rm, 2);
  }
}

function forgiveFloats(context) {
  const { form, facts, before, expected, forgive, isTame, offset } = context;
  const { mnemonic } = facts;
  forgiveImage(context, State.image);
  forgive(State.flags, 4, facts.undefinedFlags);
  forgive(Image.status, 2, DENORMAL_OPERAND | facts.undefinedConditionCodes);
  forgive(Image.mxcsr, 2, DENORMAL_OPERAND);
  if (isTame) {
    // QEMU's flags and tags are not the processor's.
    forgive(Image.status, 2, ALL_EXCEPTIONS | CONDITION_CODES.C1);
    forgive(Image.mxcsr, 1, 0x3f);
    if (mnemonic.startsWith('cvtpi2p') && context.memory) forgive(Image.tags, 1);
    if (mnemonic === 'fprem1') forgive(Image.status, 2, CONDITION_CODES.C0 | CONDITION_CODES.C3);
    // It rounds where AMD's manual truncates.
    if (mnemonic === 'pi2fd') for (let at = Image.st; at < Image.xmm; at += 4) forgiveIfClose(context, at, 4, 23);
    if (/^fu?comi/.test(mnemonic)) forgive(State.flags, 4, Flag.Overflow | Flag.Sign | Flag.Auxiliary);
    if (form.unit === Unit.Vector) range(8).forEach((index) => forgive(Image.st + 16 * index + 8, 2));
  }

  if (form.unit === Unit.X87) {
    const status = expected.readUInt16LE(Image.status);
    const hasStackFault = status & STACK_FAULT & ~before[Image.status];
    if (!DEFINES_C1.test(mnemonic) && !hasStackFault) forgive(Image.status, 2, CONDITION_CODES.C1);
    for (const index of range(8)) {
      const isEmpty = ((expected[Image.tags] >> (((status >> 11) + index) & 7)) & 1) === 0;
      if (isEmpty) forgive(Image.st + 16 * index, 10);
    }
  }
  const operand = State.window + offset;
  if (mnemonic.startsWith('fxsave')) forgiveImage(context, operand);
  if (mnemonic === 'fnstenv' || mnemonic === 'fnsave') {
    // The pointers to the last instruction and its operand.
    const step = facts.memorySize === 14 || facts.memorySize === 94 ? 2 : 4;
    forgive(operand + 3 * step, 4 * step);
    if (isTame && step === 4) for (const at of [2, 6, 10]) forgive(operand + at, 2);
  }
  if (mnemonic === 'extrq' || mnemonic === 'insertq') forgiveBitField(context);
  if (mnemonic === 'dpps' || mnemonic === 'dppd') forgiveChoiceOfNaN(context, mnemonic === 'dpps' ? 4 : 8);
  if (TRANSCENDENTAL.test(mnemonic)) {
    forgive(Image.status, 1, UNDERFLOW_AND_INEXACT);
    for (const index of [0, 1]) forgiveIfClose(context, Image.st + 16 * index, 10, 20);
  }
  if (RECIPROCAL.test(mnemonic)) {
    for (let at = Image.st; at < Image.end; at += 4) forgiveIfClose(context, at, 4, 10);
  }
}

/** The upper half is undefined, and so is all of a field that passes bit 63. */
function forgiveBitField({ form, facts, operands, before, forgive, reg, rm }) {
  const isExtract = facts.mnemonic === 'extrq';
  const control = Image.xmm + 16 * rm + (isExtract ? 0 : 8);
  const [length, index] = operands.length > 0 ? operands.flat() : before.subarray(control);
  const target = Image.xmm + 16 * (form.modrm === 0 ? rm : reg);
  forgive(target + 8, 8);
  if ((length & 63 || 64) + (index & 63) > 64) forgive(target, 8);
}

/** Which of several NaNs reaches each lane of a dot product is the processor's own choice. */
function forgiveChoiceOfNaN({ expected, actual, forgive, reg }, size) {
  const isNaNAt = (state, at) => Number.isNaN(size === 4 ? state.readFloatLE(at) : state.readDoubleLE(at));
  const start = Image.xmm + 16 * reg;
  for (let at = start; at < start + 16; at += size) if (isNaNAt(expected, at) && isNaNAt(actual, at)) forgive(at, size);
}

/** The last instruction's opcode and pointers, the mask of MXCSR, and padding. */
function forgiveImage({ forgive, bits }, start) {
  forgive(start + Image.tags + 1, Image.mxcsr - Image.tags - 1);
  forgive(start + Image.mxcsr + 4, 4);
  for (const index of range(8)) forgive(start + Image.st + 16 * index + 10, 6);
  const end = bits === 64 ? Image.end : Image.xmm + 8 * 16;
  forgive(start + end, 512 - end);
}

/** Floats of `size` bytes must agree in their first `bits` bits, or be neighbours. */
function forgiveIfClose({ expected, actual, forgive }, at, size, bits) {
  const fractionBits = size === 4 ? 23n : 63n;
  const [right, found] = [expected, actual].map((state) => {
    const value = BigInt(`0x${hexValue(state.subarray(at, at + size))}`);
    // Without the explicit leading bit, neighbours differ by one.
    return size === 4 ? value : ((value >> 64n) << 63n) | BigInt.asUintN(63, value);
  });
  const exponentMask = size === 4 ? 0xffn : 0x7fffn;
  const isFinite = ((right >> fractionBits) & exponentMask) !== exponentMask;
  const distance = right > found ? right - found : found - right;
  if (isFinite && distance <= 1n << (fractionBits - BigInt(bits))) forgive(at, size);
}
