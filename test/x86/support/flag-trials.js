// Trials of lazy flags: a few instructions that write flags, and then every condition.

import { Field, Unit } from '../../../assembly/guests/x86/decode/forms.js';
import { Integer } from '../../../assembly/guests/x86/integer/forms.js';
import { Flag, Gpr } from '../../../assembly/guests/x86/state.js';
import { absolute, code } from './bytes.js';
import { layoutOf } from './driver.js';
import { encode, formsOfKind, hasField, isKnownToQemu } from './encoding.js';
import { inspect, listing } from './iced.js';
import { plainState } from './trials.js';

/** Offsets in the window: a byte for each condition, and the flags as `pushf` finds them. */
export const CONDITIONS = 0;
export const PUSHED_FLAGS = 32;

const kinds = (names) => names.split(' ').map((name) => Integer[name]);
const BASES = kinds(
  'Add Or Adc Sbb And Sub Xor Cmp Test Neg Xadd Cmpxchg Mul ImulWide Imul Shl Shr Sar Shld Shrd ' +
    'Rcl Rcr Bsf Bsr Popcnt Lzcnt Tzcnt Sahf Daa Das Aaa Aas Aad',
);
/** These change some flags and keep the others. */
const OVERLAYS = kinds('Inc Dec Inc Dec Rol Ror Rol Ror Clc Stc Cmc Bt Bts Btr Btc');

const FLAGS_READ = Array.from({ length: 16 }, (_, condition) => inspect([0x70 + condition, 0], 64).readFlags);

/** Whether the condition holds, by its number in the opcodes. */
export function holds(condition, flags) {
  const [carry, parity, zero, sign, overflow] = ['Carry', 'Parity', 'Zero', 'Sign', 'Overflow'].map(
    (name) => (flags & Flag[name]) !== 0,
  );
  const less = sign !== overflow;
  return (
    [overflow, carry, zero, carry || zero, sign, parity, less, less || zero][condition >> 1] !== (condition % 2 === 1)
  );
}

/** Returns its `bytes`, the flags that it `reads`, those that it surely `defines`, and those that it `spoils`. */
export function flagWriter(bits, random) {
  if (random.oneIn(16)) {
    const bytes = code`66 0f 6e c0  66 0f 6e c9  0f 2e c1   ; movd xmm0, eax / movd xmm1, ecx / ucomiss xmm0, xmm1`;
    return { bytes, reads: 0, defines: Flag.Arithmetic, spoils: 0 };
  }
  for (;;) {
    const kind = random.pick(random.oneIn(2) ? BASES : OVERLAYS);
    const forms = formsOfKind(bits, kind);
    if (forms.length === 0) continue;
    const { bytes, memory, form, width } = encode(random.pick(forms), bits, random);
    const { text, readFlags, changedFlags, undefinedFlags } = inspect(bytes, bits);
    if (
      memory ||
      !isKnownToQemu(form) ||
      /\b[er]?spl?\b/.test(text) ||
      (width === 2 && (kind === Integer.Shld || kind === Integer.Shrd))
    )
      continue;
    const writer = { bytes, reads: readFlags, defines: changedFlags, spoils: undefinedFlags };
    if (kind < Integer.Rol || kind > Integer.Shrd || hasField(form, Field.One)) return writer;
    // The count may be zero, or more than a narrow operand's width.
    const mayPassCarry = (kind === Integer.Shl || kind === Integer.Shr) && (width === 2 || form.opcode % 2 === 0);
    return { ...writer, defines: 0, spoils: undefinedFlags | Flag.Overflow | (mayPassCarry ? Flag.Carry : 0) };
  }
}

/** Each leaves 1 or 0 in a byte. */
const READERS = [
  (condition, at) => code`0f ${[0x90 + condition]} ${at(0)}   ; setcc`,
  (condition, at) => code`
    ${[0x70 + condition, at(0).length + 4]} c6 ${at(0)} 00 eb ${[at(0).length + 2]}   ; jcc, or store 0
    c6 ${at(0)} 01`,
  (condition, at) => code`b8 ${0} b9 ${1} 0f ${[0x40 + condition]} c1 88 ${at(0)}   ; cmovcc eax, ecx`,
];

/**
 * Ends with edx holding the carry, by `adc` or `sbb`.
 *
 * @param options.isPortable Whether to read only the flags that the manuals define.
 */
export function flagTrial(bits, random, { stateCount, isPortable }) {
  const { window } = layoutOf(bits);
  const bytes = [];
  let undefinedFlags = 0;
  const canRead = (flags) => !isPortable || (flags & undefinedFlags) === 0;
  // A block's end makes the recipe a hint, or unknown.
  const mayEndBlock = () => random.oneIn(5) && bytes.push(0xeb, 0);
  for (let count = random.between(1, 4); count > 0;) {
    const writer = flagWriter(bits, random);
    if (!canRead(writer.reads)) continue;
    mayEndBlock();
    bytes.push(...writer.bytes);
    undefinedFlags = (undefinedFlags & ~writer.defines) | writer.spoils;
    count--;
  }
  const text = listing(bytes, bits)
    .replace(/^\w+ +/gm, '')
    .replaceAll('\n', ' / ');

  mayEndBlock();
  const reader = random.pick(READERS);
  const first = random.below(16);
  for (let index = 0; index < 16; index++) {
    const condition = (first + index) % 16;
    if (canRead(FLAGS_READ[condition]))
      bytes.push(...reader(condition, (register) => absolute(bits, register, window + CONDITIONS + condition)));
  }
  if (!isPortable) bytes.push(...code`9c`);
  if (canRead(Flag.Carry)) {
    bytes.push(...code`ba ${0} ${random.oneIn(2) ? code`11 d2` : code`19 d2 f7 da`}   ; adc edx, edx or sbb and neg`);
    undefinedFlags = 0;
  }

  const states = Array.from({ length: stateCount }, () => {
    const state = plainState(bits, random);
    state.registers[Gpr.Sp] = BigInt(window + PUSHED_FLAGS + bits / 8);
    return state.bytes;
  });
  return { encodings: [{ bytes, bits, form: { unit: Unit.Integer } }], states, text, undefinedFlags };
}
