// A trial of a form: one random encoding, and states in which its operands are worth trying and within the window.

import { Field, Unit } from '../../../assembly/guests/x86/decode/forms.js';
import { Integer } from '../../../assembly/guests/x86/integer/forms.js';
import { Flag, Gpr } from '../../../assembly/guests/x86/state.js';
import { littleEndian } from './bytes.js';
import { LARGE_WINDOW_SIZE, State, TAKEN_DISTANCE, WINDOW_SIZE, layoutOf } from './driver.js';
import { aim, encode, hasField, kindOf } from './encoding.js';
import { fillFloats } from './float-states.js';
import { inspect } from './iced.js';
import { integer } from './values.js';

const DATA_SELECTOR = 0x2b;
const CODE_SELECTORS = { 32: 0x23, 64: 0x33 };
/** Null, usable, the kernel's, and absent. */
const SELECTORS = [0, 3, DATA_SELECTOR, DATA_SELECTOR, DATA_SELECTOR, 0x28, 0x18, 0x1003];
/** A single step or an alignment check would hit the driver. */
const NEVER_SET = BigInt(Flag.Trap | Flag.AlignmentCheck);

const integers = (names) => new Set(names.split(' ').map((name) => Integer[name]));
const USES_STACK = integers(
  'Push Pop Pusha Popa Enter Leave Pushf Popf Call Ret PushSegment PopSegment CallFar RetFar Iret',
);
const STRINGS = integers('Movs Cmps Stos Lods Scas');
const BIT_TESTS = integers('Bt Bts Btr Btc');

/** With `isTame`, floats and their settings keep to what QEMU gets right. */
export function trialOf(form, bits, random, { stateCount, isTame }) {
  const { window, taken } = layoutOf(bits);
  const kind = kindOf(form);
  const immediates = {
    [Integer.JmpFar]: [taken, CODE_SELECTORS[bits]],
    [Integer.CallFar]: [taken, CODE_SELECTORS[bits]],
    // QEMU takes this count to be signed.
    [Integer.Ret]: [random.below(isTame ? 0x8000 : 0x10000)],
    [Integer.RetFar]: [random.below(isTame ? 0x8000 : 0x10000)],
    [Integer.Int]: [random.pick([0, 1, 3, 4, 5, 0x21, 0xff])],
    // The new stack pointer must be at memory that can be written.
    [Integer.Enter]: [random.below(0x300), random.below(8) + 32 * random.below(8)],
  }[kind];
  for (;;) {
    const offset =
      random.between(6, 8) * 16 + (random.oneIn(form.unit === Unit.Integer ? 2 : 12) ? random.below(16) : 0);
    const options = { target: window + offset, distance: TAKEN_DISTANCE, immediates, isNear: USES_STACK.has(kind) };
    const encoding = encode(form, bits, random, options);
    const facts = inspect(encoding.bytes, bits);
    if (!isComparable(encoding, facts, offset, isTame)) continue;
    const trial = { encodings: [encoding], facts, offset };
    return { ...trial, states: Array.from({ length: stateCount }, () => stateFor(trial, random, isTame)) };
  }
}

function isComparable(
  { form, memory, reg, rm, width, isLocked, repeats, bits },
  { mnemonic, memorySize, text },
  offset,
  isTame,
) {
  const kind = kindOf(form);
  // On some hosts Linux cannot return from an interrupt to a stack pointer that is not canonical.
  if (/\brsp\b(?![^[]*])/.test(text) && kind !== Integer.Push && kind !== Integer.Pop) return false;
  // AMD lets such a prefix change the condition.
  if (kind === Integer.Loope || kind === Integer.Loopne) return !repeats;
  // QEMU gives another signal for a register that does not exist, and refuses a prefetch of a register.
  if (isTame && kind === Integer.MovSystemRegister) return reg === 0;
  if (isTame && kind === Integer.Nop && form.opcode === 0x0f18) return memory !== undefined;
  // QEMU takes this form's register from the wrong field.
  if (isTame && mnemonic === 'extrq' && form.opcode === 0x0f78) return rm === 0 && reg === 0;
  // It needs a full stack, and QEMU knows nothing of overflow.
  if (isTame && mnemonic === 'fld' && rm % 8 === 7) return false;
  // Intel and AMD may differ on the rest of rbp.
  if (kind === Integer.Enter) return bits === 32 || width === 8;
  if (kind === Integer.Bswap) return width > 2;
  // The driver is out of reach of 16 bits, and only Intel has 64-bit far pointers.
  if ([Integer.JmpFar, Integer.CallFar, Integer.RetFar, Integer.Iret].includes(kind) && bits === 64 && width === 2)
    return false;
  if (/^(jmp|call|l[sfg]s)$/.test(mnemonic) && hasField(form, Field.RmMemory) && width === 8) return false;
  if (!memory) return true;
  if (memory.base !== undefined && memory.base === memory.index)
    return kind === Integer.Lea || (kind <= Integer.Cmp && !isLocked);
  // Linux may punish a locked access that straddles cache lines.
  if ((isLocked || kind === Integer.Xchg) && offset % 16 !== 0) return false;
  if (isTame && memorySize >= 16 && offset % 16 !== 0) return false;
  if (USES_STACK.has(kind) && memory.base === Gpr.Sp)
    return memory.index === undefined && memory.displacement >= -64 && memory.displacement <= 64;
  return !(BIT_TESTS.has(kind) && hasField(form, Field.Reg) && [memory.base, memory.index].includes(reg));
}

/** Random registers, flags and memory. */
export function plainState(bits, random, windowSize = WINDOW_SIZE) {
  const bytes = Buffer.alloc(State.window + windowSize);
  const registers = new BigUint64Array(bytes.buffer, State.gpr, bits === 64 ? 16 : 8);
  // Equal and nearly equal operands are rare by chance alone.
  const common = integer(random, bits);
  const isAlike = random.oneIn(4);
  const value = () => (isAlike && !random.oneIn(4) ? common : integer(random, bits));
  for (let index = 0; index < registers.length; index++) registers[index] = value();
  registers[Gpr.Sp] = BigInt.asUintN(46, registers[Gpr.Sp]);
  for (let at = State.window; at < bytes.length; at += 4) bytes.writeUInt32LE(random.uint32(), at);
  bytes.writeUInt32LE(random.uint32() & (Flag.Arithmetic | Flag.Direction), State.flags);
  if (bits === 32) bytes.fill(Uint8Array.of(DATA_SELECTOR, 0), State.selectors, State.selectors + 8);
  return { bytes, registers, value };
}

function stateFor({ encodings: [encoding], facts, offset }, random, isTame) {
  const { form, bits, memory } = encoding;
  const { bytes, registers, value } = plainState(
    bits,
    random,
    facts.memorySize > 112 ? LARGE_WINDOW_SIZE : WINDOW_SIZE,
  );
  const { window } = layoutOf(bits);
  const machine = {
    ...encoding,
    bytes,
    registers,
    random,
    facts,
    offset,
    store: (at, number, size) => bytes.set(littleEndian(number, size), State.window + at),
    /** Keeps the bits above the address size. */
    setLow(register, number) {
      const size = BigInt(8 * encoding.addressWidth);
      registers[register] = ((registers[register] >> size) << size) | BigInt(number);
    },
    window,
  };
  for (let at = 0; at < 16; at += bits / 8) machine.store(offset + at, value(), bits / 8);
  if (form.unit !== Unit.Integer) fillFloats(machine, isTame);
  if (USES_STACK.has(kindOf(form))) registers[Gpr.Sp] = BigInt(window + random.between(96, 144));
  if (memory?.base === Gpr.Sp && memory.index !== undefined) registers[memory.index] &= 0xffffffffffn;
  const isAimed = memory && !(/^(lea|nop|reservednop|prefetch.*)$/.test(facts.mnemonic) && random.oneIn(2));
  if (isAimed) aim(encoding, window + offset, registers);
  if (form.unit === Unit.Integer) prepareInteger(machine);
  if (isAimed) aim(encoding, window + offset, registers);
  if (bits === 32) registers.forEach((register, index) => (registers[index] = BigInt.asUintN(32, register)));
  return bytes;
}

function prepareInteger(machine) {
  const { form, bits, width, registers, random, memory, offset, window, store, setLow } = machine;
  const { taken } = layoutOf(bits);
  const top = Number(registers[Gpr.Sp]) - window;
  const push = (...values) => values.forEach((value, index) => store(top + index * width, value, width));
  const setOperand = (value, size) => (memory ? store(offset, value, size) : (registers[machine.rm] = BigInt(value)));
  const flags = random.bits(22) & ~NEVER_SET;
  const selector = random.pick(SELECTORS);
  if (STRINGS.has(form.mnemonic)) return prepareString(machine);
  if (BIT_TESTS.has(form.mnemonic) && memory && hasField(form, Field.Reg)) {
    const kept = (registers[machine.reg] >> BigInt(8 * width)) << BigInt(8 * width);
    registers[machine.reg] = kept | BigInt.asUintN(8 * width, BigInt(random.between(-700, 700)));
  }
  switch (form.mnemonic) {
    case Integer.Div:
    case Integer.Idiv:
      // Most random dividends would overflow.
      if (random.oneIn(2)) registers[Gpr.Dx] = random.pick([0n, 1n, -1n, registers[Gpr.Dx] >> 9n]);
      return;
    case Integer.Cmpxchg8b:
      if (random.oneIn(2))
        [Gpr.Ax, Gpr.Dx].forEach((half, index) =>
          store(offset + index * Math.max(width, 4), registers[half], Math.max(width, 4)),
        );
      return;
    case Integer.Xlat:
      return setLow(Gpr.Bx, window);
    case Integer.Loopne:
    case Integer.Loope:
    case Integer.Loop:
    case Integer.Jcxz:
      return random.oneIn(3) || setLow(Gpr.Cx, random.below(3));
    case Integer.Enter:
    case Integer.Leave:
      registers[Gpr.Bp] = BigInt(window + random.between(96, 200));
      return;
    case Integer.Pop:
      return push(BigInt.asIntN(47, integer(random, 64)));
    case Integer.Popf:
      return push(flags);
    case Integer.Jmp:
    case Integer.Call:
      return hasField(form, Field.Rm) && setOperand(taken, width);
    case Integer.Ret:
    case Integer.RetFar:
      return push(taken, CODE_SELECTORS[bits]);
    case Integer.Iret:
      return push(
        taken,
        CODE_SELECTORS[bits],
        flags & BigInt(Flag.OfUser & ~Flag.NestedTask),
        random.bits(31),
        DATA_SELECTOR,
      );
    case Integer.JmpFar:
    case Integer.CallFar:
      store(offset, taken, width);
      return store(offset + width, random.oneIn(4) ? random.pick([0, DATA_SELECTOR, 0x10]) : CODE_SELECTORS[bits], 2);
    case Integer.Lar:
    case Integer.Lsl:
    case Integer.Verr:
    case Integer.Verw:
      return setOperand(random.oneIn(4) ? CODE_SELECTORS[bits] : selector, 2);
    case Integer.MovToSegment:
      return setOperand(selector, 2);
    case Integer.PopSegment:
      return store(top, selector, 2);
    case Integer.LoadFarPointer:
      return store(offset + width, selector, 2);
  }
}

function prepareString({ bytes, registers, random, window, repeats, setLow, bits, addressWidth }) {
  const element = littleEndian(registers[Gpr.Ax], random.pick([1, 1, 2, 4, 8]));
  if (random.oneIn(2)) bytes.fill(Uint8Array.from(element), State.window + random.below(2) * 128);
  const source = window + 8 * random.between(13, 18) + (random.oneIn(3) ? random.below(8) : 0);
  setLow(Gpr.Si, source);
  setLow(Gpr.Di, source + random.pick([random.between(-9, 9), 8 * random.between(-2, 2)]));
  // With a count of zero in ecx, Intel clears the registers' upper halves, and AMD does not.
  if (repeats) setLow(Gpr.Cx, random.between(bits === 64 && addressWidth === 4 ? 1 : 0, 10));
}
