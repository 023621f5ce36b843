// Random encodings of the decode table's forms.

import * as table from '../../../assembly/guests/x86/decode/forms.js';
import { Field, NO_MODRM, R, Size, Trait, Unit } from '../../../assembly/guests/x86/decode/forms.js';
import { buildTable } from '../../../assembly/guests/x86/decode/table.js';
import { Gpr } from '../../../assembly/guests/x86/state.js';
import { littleEndian } from './bytes.js';
import { inspect } from './iced.js';
import { Random } from './random.js';
import { immediate } from './values.js';

const { slots } = buildTable();
const MAX_LENGTH = 15;
const SEGMENT_PREFIXES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65];
/** In a 32-bit Linux process, fs and gs are null, and cs cannot be written. */
const FLAT_SEGMENT_PREFIXES = [0x26, 0x36, 0x3e];
/** By the r/m field. */
const REGISTERS_16 = [
  [Gpr.Bx, Gpr.Si],
  [Gpr.Bx, Gpr.Di],
  [Gpr.Bp, Gpr.Si],
  [Gpr.Bp, Gpr.Di],
  [Gpr.Si],
  [Gpr.Di],
  [Gpr.Bp],
  [Gpr.Bx],
];

function* chain(first) {
  for (let form = first; form; form = form.next) yield form;
}

const ALL_FORMS = [...new Set(slots.flatMap((first) => [...chain(first)]))];
const formsByMode = new Map();

/** The forms of a mode, each with iced's `name` for it and the `features` that it needs. */
export function formsOf(bits) {
  const named = (form) => {
    const { bytes } = encode(form, bits, new Random(), { isPlain: true });
    const { mnemonic, features } = inspect(bytes, bits);
    return { ...form, name: mnemonic, features };
  };
  const excluded = bits === 64 ? Trait.Not64 : Trait.Only64;
  if (!formsByMode.has(bits)) formsByMode.set(bits, ALL_FORMS.filter(({ traits }) => !(traits & excluded)).map(named));
  return formsByMode.get(bits);
}

/** The integer unit's own mnemonic. */
export function kindOf(form) {
  return form.unit === Unit.Integer ? form.mnemonic : undefined;
}

export function formsOfKind(bits, kind) {
  return formsOf(bits).filter((form) => form.mnemonic === kind && form.unit === Unit.Integer);
}

export function isKnownToQemu({ name, modrm, second }) {
  // QEMU 7.2 gives `fprem1` no quotient bits, and finds no stack overflow in `fld st7`.
  if (name === 'fprem1' || (name === 'fld' && second !== 0)) return false;
  // A Linux program's `cpuid` does not report these, and they are undefined.
  if (name === 'sysenter' || name === 'sysexit') return false;
  return name !== 'int1' && name !== 'sysret' && !(name === 'test' && modrm === 1);
}

function specsOf({ first, second, third }) {
  return [first, second, third].filter((spec) => spec !== 0);
}

export function hasField(form, field) {
  return specsOf(form).some((spec) => table.fieldOf(spec) === field);
}

/**
 * Returns the `bytes` and what they say. `memory` is absent for a register form.
 *
 * @param options.isPlain No optional prefix, register 0 in the reg field, and memory if it can be.
 * @param options.target Where an operand without registers points. A rip-relative one needs `placed`.
 * @param options.distance Of a relative jump.
 * @param options.immediates Values in place of random ones.
 * @param options.isNear No displacement that does not fit a byte, unless there is no base.
 */
export function encode(form, bits, random, options = {}) {
  for (;;) {
    const encoding = tryEncoding(form, bits, random, options);
    if (encoding.bytes.length <= MAX_LENGTH) return encoding;
  }
}

/** The bytes of an encoding that starts at `address`. */
export function placed({ bytes, memory }, address) {
  if (!memory?.isRipRelative) return bytes;
  const distance = littleEndian(memory.displacement - BigInt(address + bytes.length), 4);
  return bytes.toSpliced(memory.displacementAt, 4, ...distance);
}

function tryEncoding(form, bits, random, { isPlain, target = 0, distance = 0, immediates = [], isNear }) {
  const sometimes = (count) => !isPlain && random.oneIn(count);
  const switchesSize = takesSizePrefix(form, bits) && sometimes(4);
  const switchesAddress = sometimes(6);
  const rex = bits === 64 && !isPlain && !random.oneIn(3) ? 0x40 | random.below(16) : 0;
  const width = operandWidth(form, bits, switchesSize, rex);
  const addressWidth = (switchesAddress ? (bits === 32 ? 16 : 32) : bits) / 8;

  const fields = chooseModrm(form, bits, random, { rex, addressWidth, target, isNear, isPlain });
  let { memory } = fields;
  const operands = specsOf(form).flatMap((spec) => {
    const size = { [Size.V]: width, [Size.Z]: Math.min(width, 4) }[table.sizeOf(spec)] ?? table.sizeOf(spec);
    const field = table.fieldOf(spec);
    if (field === Field.Offset) memory = { displacement: BigInt(target) };
    if (field === Field.Offset) return [littleEndian(target, addressWidth)];
    if (field === Field.Relative) return [littleEndian(distance, size)];
    return field === Field.Immediate || field === Field.SignedImmediate
      ? [littleEndian(immediate(random, size), size)]
      : [];
  });
  immediates.forEach(
    (value, index) => operands[index] && (operands[index] = littleEndian(value, operands[index].length)),
  );

  const isLocked = memory !== undefined && (form.traits & Trait.Lockable) !== 0 && sometimes(6);
  const isString = form.opcode >= 0xa4 && form.opcode <= 0xaf && form.opcode >> 1 !== 0xa8 >> 1;
  const repeats = form.opcode <= 0xff && form.prefix === 0 && sometimes(isString ? 2 : 16);
  const prefixes = [
    form.prefix,
    switchesSize && 0x66,
    switchesAddress && 0x67,
    isLocked && 0xf0,
    repeats && random.pick([0xf2, 0xf3]),
    sometimes(8) && random.pick(bits === 64 ? SEGMENT_PREFIXES : FLAT_SEGMENT_PREFIXES),
  ]
    .filter(Boolean)
    .reduce((shuffled, prefix) => shuffled.toSpliced(random.below(shuffled.length + 1), 0, prefix), []);

  const opcode = form.opcode + (hasField(form, Field.Opcode) ? random.below(8) : 0);
  const opcodeBytes = littleEndian(opcode, opcode > 0xffff ? 3 : opcode > 0xff ? 2 : 1).reverse();
  const suffix = opcode >> 8 === 0x0f0f ? opcodeBytes.splice(2) : [];
  const head = [...prefixes, ...(rex ? [rex] : []), ...opcodeBytes];
  if (memory?.isRipRelative) memory.displacementAt = head.length + 1;
  const bytes = [...head, ...fields.bytes, ...operands.flat(), ...suffix];
  return { ...fields, form, bits, bytes, width, addressWidth, memory, isLocked, repeats, operands };
}

function takesSizePrefix(form, bits) {
  // Intel and AMD differ on a 16-bit branch in 64-bit mode. Elsewhere a relative one cannot reach its own code.
  if (form.traits & Trait.Force64 && (bits === 64 || hasField(form, Field.Relative))) return false;
  if (form.unit === Unit.Vector)
    return form.prefix > 0x66 && specsOf(form).some((spec) => table.sizeOf(spec) === Size.V);
  // 66 0F AE is other instructions.
  return form.opcode !== 0x0fae;
}

function operandWidth({ traits }, bits, switchesSize, rex) {
  if (bits !== 64) return (bits === 16) !== switchesSize ? 2 : 4;
  if (rex & 8 || traits & Trait.Force64) return 8;
  return switchesSize ? 2 : traits & Trait.Default64 ? 8 : 4;
}

function chooseModrm(form, bits, random, choices) {
  if (form.modrm === NO_MODRM) return { bytes: [] };
  if (form.modrm > 7) return { bytes: [form.modrm] };
  const { rex, addressWidth, isPlain } = choices;
  const digit = form.modrm !== R ? form.modrm : isPlain ? 0 : random.below(8);
  const reg = digit | (rex & 4 ? 8 : 0);
  const isRegister =
    hasField(form, Field.RmRegister) || (!hasField(form, Field.RmMemory) && !isPlain && random.oneIn(2));
  if (isRegister) {
    const rm = random.oneIn(8) ? digit : random.below(8);
    return { bytes: [0xc0 | (digit << 3) | rm], reg, rm: rm | (rex & 1 ? 8 : 0) };
  }

  const mod = random.below(choices.isNear ? 2 : 3);
  const { rm, sib = [], ...memory } = (addressWidth === 2 ? registers16 : registers32)(mod, bits, random, rex);
  const size = mod === 1 ? 1 : mod === 2 || memory.base === undefined ? Math.min(addressWidth, 4) : 0;
  if (memory.base === undefined) {
    // A scaled index alone must be able to make up the difference.
    const steps = memory.index === undefined ? 0 : random.between(-1000, 1000);
    memory.displacement = BigInt(choices.target + 8 * steps);
  } else {
    memory.displacement = size === 0 ? 0n : BigInt.asIntN(8 * size, immediate(random, size));
  }
  return { bytes: [(mod << 6) | (digit << 3) | rm, ...sib, ...littleEndian(memory.displacement, size)], reg, memory };
}

function registers16(mod, _bits, random) {
  const rm = random.below(8);
  const [base, index] = mod === 0 && rm === 6 ? [] : REGISTERS_16[rm];
  return { rm, base, index, scale: 1n };
}

function registers32(mod, bits, random, rex) {
  const rm = random.oneIn(3) ? Gpr.Sp : random.below(8);
  const sib = random.below(256);
  const baseField = rm === Gpr.Sp ? sib & 7 : rm;
  const base = mod === 0 && baseField === Gpr.Bp ? undefined : baseField | (rex & 1 ? 8 : 0);
  if (rm !== Gpr.Sp) return { rm, base, isRipRelative: base === undefined && bits === 64 };
  const index = ((sib >> 3) & 7) | (rex & 2 ? 8 : 0);
  return { rm, sib: [sib], base, index: index === Gpr.Sp ? undefined : index, scale: 1n << BigInt(sib >> 6) };
}

/**
 * Changes one of `registers` so that the memory operand is at `target`, and returns which. With one register as both
 * base and index, it may fall up to eight bytes short. Bits above the address size are left as they are.
 */
export function aim({ memory, addressWidth }, target, registers) {
  const { base, index, scale, displacement } = memory;
  const free = base ?? index;
  if (free === undefined) return undefined;
  const mask = (1n << BigInt(8 * addressWidth)) - 1n;
  const indexed = index === undefined || index === free ? 0n : registers[index] * scale;
  const factor = (base === free ? 1n : 0n) + (index === free ? scale : 0n);
  registers[free] = (registers[free] & ~mask) | (((BigInt(target) - displacement - indexed) & mask) / factor);
  return free;
}
