// The registers by name.

import * as state from '../../../assembly/guests/x86/state.js';
import { RejectedError } from '../../machine/errors.js';
import type { Register } from '../../machine/guest.js';
import type { BaseCpu } from './base-cpu.js';

const LEGACY_NAMES = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];
const REPORT_ORDER = [0, 3, 1, 2, 6, 7, 5, 4, 8, 9, 10, 11, 12, 13, 14, 15];
export const SEGMENT_NAMES = ['es', 'cs', 'ss', 'ds', 'fs', 'gs'];

/** Offsets in an `fxsave` image. */
const IMAGE = { fcw: 0, fsw: 2, st: 32, xmm: 160 };

/** For the IR's printer. */
const OTHER_NAMES: Record<number, string> = {
  [state.FLAG_RECIPE]: 'recipe',
  [state.FLAG_A]: 'flagA',
  [state.FLAG_B]: 'flagB',
  [state.STEPPED]: 'stepped',
  [state.ROTATED]: 'rotated',
  [state.GIVEN_CARRY]: 'carry',
  [state.CONTROL_FLAGS]: 'controlFlags',
  ...Object.fromEntries(SEGMENT_NAMES.map((name, index) => [state.SEGMENT_BASES + 8 * index, `${name}Base`])),
};

function gprName(index: number, bits: number): string {
  const legacy = LEGACY_NAMES.at(index);
  if (legacy === undefined) return `r${index}${{ 8: 'b', 16: 'w', 32: 'd' }[bits] ?? ''}`;
  return bits === 8 ? `${legacy.replace('x', '')}l` : `${{ 32: 'e', 64: 'r' }[bits] ?? ''}${legacy}`;
}

export function nameRegister(cpu: BaseCpu, offset: number): string {
  const within = (name: string, start: number): string => (offset === start ? name : `${name}+${offset - start}`);
  if (offset < state.FLAG_RECIPE) return within(gprName(offset >> 3, cpu.bits), offset & ~7);
  if (offset >= state.XMM && offset < state.X87_REGISTERS)
    return within(`xmm${(offset - state.XMM) >> 4}`, offset & ~15);
  return OTHER_NAMES[offset] ?? `[0x${offset.toString(16)}]`;
}

/** Finds the parts of general registers too, but does not list them. */
class RegisterMap extends Map<string, Register> {
  readonly parts = new Map<string, Register>();

  override get(name: string): Register | undefined {
    return super.get(name) ?? this.parts.get(name);
  }
}

/** In the order of a report. */
export function registersOf(cpu: BaseCpu, ipBits = 32): RegisterMap {
  const { bits } = cpu;
  const count = bits === 64 ? 16 : 8;
  const prefix = bits === 64 ? 'r' : 'e';
  const registers = new RegisterMap();
  const add = (name: string, size: number, get: () => number, set: (value: number) => void): void =>
    void registers.set(name, {
      bits: size,
      get: () => BigInt(get()),
      set: (value) => set(Number(BigInt.asUintN(32, value))),
    });

  for (const index of REPORT_ORDER.slice(0, count))
    registers.set(gprName(index, bits), partOfGpr(cpu, index, bits, 0n));
  registers.set(`${prefix}ip`, { bits: ipBits, get: () => cpu.rip, set: (value) => void (cpu.rip = value) });
  add(
    `${prefix}flags`,
    bits,
    () => cpu.flags,
    (value) => (cpu.flags = value),
  );
  SEGMENT_NAMES.forEach((name, segment) =>
    add(
      name,
      16,
      () => cpu.selectors[segment],
      (value) => {
        if (!cpu.loadSegment(segment, value))
          throw new RejectedError('bad-register', `${name} cannot hold the selector ${value}`);
      },
    ),
  );
  for (let index = 0; index < count; index++)
    registers.set(`xmm${index}`, inFloatImage(cpu, IMAGE.xmm + 16 * index, 16));
  add(
    'mxcsr',
    32,
    () => cpu.mxcsr,
    (value) => (cpu.mxcsr = value),
  );
  for (let index = 0; index < 8; index++) registers.set(`st${index}`, inFloatImage(cpu, IMAGE.st + 16 * index, 10));
  registers.set('fcw', inFloatImage(cpu, IMAGE.fcw, 2)).set('fsw', inFloatImage(cpu, IMAGE.fsw, 2));

  for (let index = 0; index < count; index++) {
    for (const size of [8, 16, 32].filter((size) => size < bits && (size > 8 || bits === 64 || index < 4)))
      registers.parts.set(gprName(index, size), partOfGpr(cpu, index, size, 0n));
    if (index < 4) registers.parts.set(LEGACY_NAMES[index].replace('x', 'h'), partOfGpr(cpu, index, 8, 8n));
  }
  return registers;
}

function partOfGpr(cpu: BaseCpu, index: number, bits: number, shift: bigint): Register {
  const mask = ((1n << BigInt(bits)) - 1n) << shift;
  return {
    bits,
    get: () => (cpu.gpr[index] & mask) >> shift,
    set(value) {
      cpu.gpr[index] = (cpu.gpr[index] & ~mask) | ((value << shift) & mask);
      cpu.dropHints();
    },
  };
}

function inFloatImage(cpu: BaseCpu, offset: number, size: number): Register {
  return {
    bits: 8 * size,
    get: () =>
      cpu.floatImage.subarray(offset, offset + size).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n),
    set(value) {
      const image = cpu.floatImage;
      for (let index = 0; index < size; index++) image[offset + index] = Number((value >> BigInt(8 * index)) & 0xffn);
      cpu.floatImage = image;
    },
  };
}
