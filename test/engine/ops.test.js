import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { FloatLane, floatLaneFlags } from '../../assembly/ir/lanes.js';
import * as ops from '../../assembly/ir/ops.js';
import { Trap } from '../../assembly/layout.js';
import { PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { CODE, DEVICE, MEMORY_SIZE, PAGE_TABLE, REGISTER_BYTES, buildIrCore, lengthOf, runIr } from './ir-machine.js';
import { VECTOR_CASES } from './lane-meanings.js';
import { MEANINGS, bitsOf } from './meanings.js';

const { Float, Op, Type, operandType, signatureOf, sizeOf } = ops;

const ALL_OPS = Object.values(Op).filter((op) => typeof op === 'number' && op !== Op.Pause);
const sourceTypes = (op) =>
  [1, 2, 3].map((index) => operandType(signatureOf(op), index)).filter((type) => type !== Type.None);
const resultSize = (op) => sizeOf(operandType(signatureOf(op), 0));

const EDGES = [0n, 1n, -1n, 7n, 31n, 64n, 1n << 31n, (1n << 31n) - 1n, 1n << 32n, 1n << 63n, (1n << 63n) - 1n];
const bits64 = fc.oneof(
  fc.constantFrom(...EDGES).map((value) => BigInt.asUintN(64, value)),
  fc.bigInt(0n, 2n ** 64n - 1n),
  fc
    .oneof(fc.double(), fc.double({ min: -1e6, max: 1e6 }), fc.integer({ min: -9, max: 9 }))
    .map((value) => bitsOf(value, 64)),
  fc.tuple(fc.float(), fc.float()).map(([low, high]) => bitsOf(low, 32) | (bitsOf(high, 32) << 32n)),
  // Indices of bytes, and the edges of narrow lanes.
  fc.bigInt(0n, 2n ** 64n - 1n).map((value) => value & 0x1f1f1f1f1f1f1f1fn),
  fc.constantFrom(0x8000800080008000n, 0x7fff8000ff807f80n),
);
const registerFile = fc
  .array(bits64, { minLength: REGISTER_BYTES / 8, maxLength: REGISTER_BYTES / 8 })
  .map((words) => Buffer.from(new BigUint64Array(words).buffer));
const valueAt = (bytes, offset, size) =>
  BigInt(
    `0x${Buffer.from(bytes.subarray(offset, offset + size))
      .reverse()
      .toString('hex')}`,
  );

let core;
beforeAll(async () => (core = await buildIrCore()) && undefined, 120_000);

describe('an op that only computes', () => {
  const cases = [
    ...Object.entries(MEANINGS).map(([name, meaning]) => ({ name, op: Op[name], meaning })),
    ...VECTOR_CASES,
  ];

  it('has its meaning written down here, if it is pure', () => {
    const missing = ALL_OPS.filter(
      (op) => ops.isPure(op) && op !== Op.PureHelper && !cases.some((one) => one.op === op),
    );

    expect(missing.map((op) => Op[op])).toEqual([]);
  });

  it.each(cases)(
    '$name gives that result on both engines, natively and in soft floating point',
    async ({ op, flags, meaning }) => {
      const sources = sourceTypes(op).map((_, index) => 16 * (index + 1));
      const check = (engine) => async (registers, floatEnvironment) => {
        const expected = meaning(
          ...sourceTypes(op).map((type, index) => valueAt(registers, sources[index], sizeOf(type))),
        );
        const { outcome } = await runIr(core, engine, {
          instructions: [{ op, flags, sources }],
          registers,
          floatEnvironment,
          limits: [2],
        });
        const result = valueAt(Buffer.from(outcome.stops[0].registers, 'hex'), 0, resultSize(op));
        if (expected !== undefined) expect(result).toBe(BigInt.asUintN(8 * resultSize(op), expected));
      };
      const environment = fc.constantFrom(0, Float.Inexact);
      await fc.assert(fc.asyncProperty(registerFile, environment, check('interpreter')), propertySettings(40));
      await fc.assert(fc.asyncProperty(registerFile, environment, check('jit')), propertySettings(5));
    },
  );
});

describe('an IEEE op in a fixed environment', () => {
  const special = fc.constantFrom(0, -0, 1, Infinity, -Infinity, NaN, Number.MIN_VALUE, Number.MAX_VALUE);
  const operands = fc.array(fc.oneof(special, fc.double()), { minLength: 8, maxLength: 8 });

  it(
    'gives the bits that it would without that promise, NaNs included',
    async () => {
      const compares = [1, 2, 4, 6, 7].map((flags) => ({ op: Op.CompareF64, flags }));
      const others = [Op.AddF64, Op.SubF64, Op.MulF64, Op.DivF64, Op.SqrtF64, Op.F64ToF32, Op.I64ToF64];
      const plain = [...compares, ...others.map((op) => ({ op, flags: 0 }))];
      const results = async (engine, promise, values) => {
        const instructions = plain.map(({ op, flags }, index) => ({
          ...{ op, flags: flags | promise, d: 32 + 8 * index },
          sources: sourceTypes(op).map((_, place) => 8 * ((index + place) % 4)),
        }));
        const registers = Buffer.from(new Float64Array(values).buffer);
        const settings = { instructions, registers, floatEnvironment: Float.Inexact, limits: [100] };
        return (await runIr(core, engine, settings)).outcome.stops[0].registers;
      };
      await fc.assert(
        fc.asyncProperty(operands, async (values) => {
          const expected = await results('interpreter', 0, values);
          expect(await results('jit', ops.FIXED_ENVIRONMENT, values)).toBe(expected);
          expect(await results('interpreter', ops.FIXED_ENVIRONMENT, values)).toBe(expected);
        }),
        propertySettings(40),
      );
    },
    PROPERTY_TIMEOUT,
  );
});

describe('an IEEE op that has had only exact results', () => {
  const lanes = [FloatLane.Add, FloatLane.Sub, FloatLane.Mul].flatMap((lane) =>
    [Op.LanesF32, Op.LanesF64].map((op) => ({ op, flags: floatLaneFlags(lane, 0) })),
  );
  const scalars = ALL_OPS.filter(
    (op) => ops.isIeee(op) && !ops.isFloatLanes(op) && !/Compare|Div|Sqrt|F32ToF64/.test(Op[op]),
  );

  /** Any count of significant bits, so that results lie on both sides of what fits. */
  const whole = (maxBits) =>
    fc
      .tuple(
        fc.integer({ min: 0, max: maxBits }),
        fc.bigUint64Array({ minLength: 1, maxLength: 1 }),
        fc.boolean(),
        fc.boolean(),
      )
      .map(([bits, [random], isFull, isNegative]) => {
        const magnitude = BigInt.asUintN(bits, isFull ? -1n : random | 1n | (1n << BigInt(bits - 1)));
        return isNegative ? -magnitude : magnitude;
      });
  const float = (width) => {
    const [bits, least, greatest] = width === 32 ? [24, -149, 127] : [53, -1074, 1023];
    const exponent = fc.oneof(
      { weight: 6, arbitrary: fc.integer({ min: -3, max: 3 }) },
      fc.constantFrom(least, greatest - bits, (least / 2) | 0),
    );
    const halfOrAny = fc.oneof(whole(bits), whole(Math.ceil(bits / 2) + 1));
    return fc.tuple(halfOrAny, exponent).map(([value, power]) => bitsOf(Number(value) * 2 ** power, width));
  };
  function operandsOf(op) {
    const [type] = sourceTypes(op);
    const width = op === Op.LanesF64 || sizeOf(type) === 8 ? 64 : 32;
    const value = type === Type.I32 || type === Type.I64 ? whole(width) : float(width);
    const Words = width === 32 ? Uint32Array : BigUint64Array;
    // One lane is enough to make a vector inexact, so the others repeat it or are zero.
    const register = fc
      .tuple(value, fc.nat(15))
      .map(([bits, mask]) =>
        Array.from({ length: 128 / width }, (_, lane) => (lane === 0 || mask & (1 << lane) ? bits : 0n)),
      );
    const toWord = (bits) => (width === 32 ? Number(BigInt.asUintN(32, bits)) : bits);
    return fc.tuple(register, register).map((both) => new Uint8Array(Words.from(both.flat(), toWord).buffer));
  }

  it.each([...scalars.map((op) => ({ op, flags: 0 })), ...lanes].map((one) => ({ ...one, name: Op[one.op] })))(
    '$name ($flags) raises inexact in translated code exactly when the interpreter does',
    async ({ op, flags }) => {
      const zeros = new Uint8Array(REGISTER_BYTES);
      const restarts = [...Array(10).fill(zeros), ...fc.sample(operandsOf(op), propertySettings(600))];
      const instructions = [{ op, flags, d: 32, sources: sourceTypes(op).map((_, index) => 16 * index) }];
      const settings = { instructions, registers: zeros, restarts, limits: restarts.map(() => 8) };
      const expected = (await runIr(core, 'interpreter', settings)).outcome;
      const { outcome, translatedInstructions } = await runIr(core, 'auto', settings);

      expect(outcome.stops).toEqual(expected.stops);
      expect(translatedInstructions).toBeGreaterThan(7 * restarts.length);
      expect(new Set(outcome.stops.slice(10).map((stop) => stop.floatEnvironment & Float.Inexact)).size).toBe(2);
    },
  );
});

/** Registers overlap at every width. The last 32 bytes hold addresses, which no instruction writes. */
const WORKING_BYTES = REGISTER_BYTES - 32;
const registerOf = (size) => fc.nat(WORKING_BYTES / size - 1).map((index) => index * size);
const sourceOf = (type) => fc.oneof({ weight: 3, arbitrary: registerOf(sizeOf(type)) }, bits64);

/** Beside the code, across two pages, in an untouched page, at memory's end, on a device, and near the top of all. */
const BASES = [
  CODE - 64,
  0x3000,
  0x5ff8,
  0x6400,
  MEMORY_SIZE - 8,
  DEVICE + 32,
  0xfffffff8,
  PAGE_TABLE + 4 * (0x6400 >> 10),
];
const baseRegister = (index) => WORKING_BYTES + 4 * index;

const ROUNDINGS = [0, 1, 1, 2, 3, 4, 9, 12];

function floatLaneFlagsOf(op) {
  const detailOf = (lane) => (lane === FloatLane.Compare ? fc.nat(15) : fc.constantFrom(...ROUNDINGS));
  return fc
    .nat(op === Op.LanesF32 ? FloatLane.FromI32 : FloatLane.Round)
    .chain((lane) => detailOf(lane).map((detail) => floatLaneFlags(lane, detail)));
}

function instructionOf(op) {
  const vectorFlags = VECTOR_CASES.filter((one) => one.op === op).map(({ flags }) => flags);
  const parts = { op: fc.constant(op), padding: fc.nat(3), sources: fc.tuple(...sourceTypes(op).map(sourceOf)) };
  if (resultSize(op) > 0) parts.d = registerOf(resultSize(op));
  if (ops.isLoad(op) || ops.isStore(op)) {
    const base = fc.constantFrom(0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 3, 4, 5, 6).map(baseRegister);
    parts.sources = fc.tuple(base, ...sourceTypes(op).slice(1).map(sourceOf));
    parts.immediate = fc.oneof(
      fc.integer({ min: -2, max: 2 }).map((index) => 16 * index),
      fc.integer({ min: -32, max: 32 }),
    );
    parts.flags = fc.constantFrom(0, 0, Math.min(3, ops.accessSize(op) - 1), ops.accessSize(op) - 1);
    parts.paged = fc.constantFrom(false, false, true);
  } else if (op >= Op.F32ToI32 && op <= Op.F64ToI64) parts.flags = fc.constantFrom(...ROUNDINGS);
  else if (ops.isFloatLanes(op)) parts.flags = floatLaneFlagsOf(op);
  else if (vectorFlags.length > 0) parts.flags = fc.constantFrom(...vectorFlags);
  else if (op === Op.CompareF32 || op === Op.CompareF64) parts.flags = fc.nat(15);
  else if (op === Op.Helper || op === Op.PureHelper || op === Op.FallbackIf) parts.flags = fc.constant(op);
  else if (ops.isFallback(op)) {
    parts.flags = fc.constant(Op.FallbackIf);
    const bits = fc.oneof(fc.nat(63), fc.constant(63));
    parts.d = fc.tuple(bits, bits).map(([a, b]) => a | (b << 8));
  } else if (op === Op.Translate) parts.flags = fc.nat(1);
  else if (!ops.isIeee(op)) parts.flags = fc.constant(Trap.FirstOfGuest);
  if (op > Op.TrapIf) parts.target = fc.nat();
  return fc.record(parts);
}

const remap = fc
  .constantFrom(0n, 0x4000n, 0x6400n)
  .map((page) => ({ op: Op.Store32, sources: [baseRegister(7), page] }));
const anyInstruction = fc.oneof(...ALL_OPS.map(instructionOf), { weight: 2, arbitrary: remap });

/** Gives each jump the address of one of the instructions. */
function linked(instructions) {
  const sized = instructions.map((one) =>
    one.op >= Op.JumpIndirect && one.op <= Op.Return ? { ...one, sources: [0n] } : one,
  );
  let address = CODE;
  const addresses = sized.map((one) => (address += lengthOf(one)) - lengthOf(one));
  return sized.map((one, index) => {
    if (one.target === undefined) return one;
    // A jump that is always taken goes forward, so that the rest of the program runs too.
    const ahead = ops.isBranch(one.op) ? one.target : index + 1 + (one.target % 3);
    const immediate = addresses[ahead % addresses.length];
    return { ...one, immediate, sources: sized[index] === instructions[index] ? one.sources : [BigInt(immediate)] };
  });
}

describe('random programs of all the ops', () => {
  const identityMap = Buffer.from(new Uint32Array(64).map((_, page) => page << 10).buffer);
  const program = fc.record({
    instructions: fc.array(anyInstruction, { minLength: 10, maxLength: 50, size: 'max' }).map(linked),
    registers: registerFile.map((bytes) =>
      Buffer.concat([bytes.subarray(0, WORKING_BYTES), Buffer.from(new Uint32Array(BASES).buffer)]),
    ),
    floatEnvironment: fc.constantFrom(
      0,
      1,
      2,
      3,
      Float.Inexact,
      Float.Inexact,
      Float.Inexact | Float.FlushToZero,
      Float.Inexact | Float.DenormalsAreZero,
      Float.AllFlags << ops.FLOAT_TRAP_SHIFT,
    ),
    data: fc.constant([[PAGE_TABLE, identityMap]]),
    limits: fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 8, maxLength: 8 }),
  });

  it(
    'give the same registers, memory, traps, device accesses and counts on every engine',
    async () => {
      const translated = { all: 0, jit: 0, auto: 0 };
      await fc.assert(
        fc.asyncProperty(program, async (settings) => {
          const expected = await runIr(core, 'interpreter', settings);
          translated.all += settings.limits.reduce((sum, limit) => sum + limit);
          for (const engine of ['jit', 'auto']) {
            const { outcome, translatedInstructions } = await runIr(core, engine, settings);
            expect(outcome).toEqual(expected.outcome);
            translated[engine] += translatedInstructions;
          }
        }),
        propertySettings(150),
      );

      expect(Math.min(translated.jit, translated.auto) / translated.all).toBeGreaterThan(0.3);
    },
    PROPERTY_TIMEOUT,
  );
});
