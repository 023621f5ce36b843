// Every opcode, beside iced-x86.

import iced from 'iced-x86';
import { beforeAll, describe, expect, it } from 'vitest';
import { Context, X86Trap } from '../../assembly/guests/x86/state.js';
import { OP_SIZE, Op } from '../../assembly/ir/ops.js';
import * as layout from '../../assembly/layout.js';
import { start } from '../support/machines.js';
import { hex } from './support/bytes.js';
import { Random } from './support/random.js';

const TEXT = 0x401000;
const SLOT = 16;
const CONTEXTS = { 16: Context.Code16, 32: Context.Code32, 64: Context.Code64 };
/** `int3` and `int` end a block. As SIB bytes, the second has no base. */
const FILLERS = [0xcc, 0xcd];

const REQUIRED_FEATURES = new Set(
  `INTEL8086 INTEL186 INTEL286 INTEL386 INTEL486 X64 CMOV CX8 CMPXCHG16B CPUID TSC MSR SYSCALL SEP PAUSE MULTIBYTENOP
   CLFSH PREFETCHW POPCNT LZCNT FPU FPU287 FPU387 FXSR MMX D3NOW D3NOWEXT SSE SSE2 SSE3 SSSE3 SSE4_1 SSE4_2 SSE4A`
    .split(/\s+/)
    .map((name) => iced.CpuidFeature[name]),
);
/** Undefined on purpose. AMD refuses a `prefetch` of a register, and `cpuid` does not report `sysenter`. */
const UNDEFINED = ['Reservednop', 'Sysenter', 'Sysexit', 'Sysexitq', 'Ud0', 'Ud1', 'Ud2'];

function* encodingsOf(bits) {
  const random = new Random(bits);
  const bytes = Array.from({ length: 256 }, (_, byte) => byte);
  const prefixes = [
    [],
    [0x66],
    [0xf2],
    [0xf3],
    [0x67],
    [0xf0],
    ...(bits === 64
      ? [
          [0x66, 0x49],
          [0x4d, 0x66],
        ]
      : []),
  ];
  const eachDigit = () =>
    bytes.slice(0, 16).map((index) => ((index < 8 ? 3 : random.below(3)) << 6) | ((index & 7) << 3) | random.below(8));
  for (const prefix of prefixes) {
    for (const escape of [[], [0x0f], [0x0f, 0x38], [0x0f, 0x3a]]) {
      for (const opcode of bytes) {
        const isGroup =
          escape.length === 0 ? opcode >> 3 === 0xd8 >> 3 : escape.length === 1 && [1, 0xae].includes(opcode);
        const modrms = isGroup && prefix.length === 0 ? bytes : escape.length < 2 ? eachDigit() : [0x05, 0xc1];
        for (const modrm of modrms) yield [...prefix, ...escape, opcode, modrm];
      }
    }
    for (const suffix of bytes)
      yield* [[0xc1], [0x40, 0]].map((operands) => [...prefix, 0x0f, 0x0f, ...operands, suffix]);
  }
}

/** The length of the first instruction at `address`, or undefined if it is an invalid opcode. */
function lengthAt(core, address, context) {
  let block = core.exports.blockAt(address, context, true);
  if (block === 0) {
    core.exports.dropAllBlocks();
    block = core.exports.blockAt(address, context, true);
  }
  const ops = block + layout.BLOCK_OPS;
  const afterOps = ops + core.word(block + layout.BLOCK_OP_COUNT) * OP_SIZE;
  const afterFirstRecord = afterOps + layout.INSTRUCTION_RECORD_SIZE;
  // A second record starts with its offset. A lone instruction is followed by its span's address and length.
  if (core.word(block + layout.BLOCK_INSTRUCTIONS) > 1) return core.view.getUint16(afterFirstRecord, true);
  const isInvalid = core.bytes[ops] === Op.Trap && core.bytes[ops + 1] === X86Trap.InvalidOpcode;
  return isInvalid ? undefined : core.word(afterFirstRecord + 4);
}

describe.each([64, 32, 16])('the decoder in %i-bit mode', (bits) => {
  const found = { agreeing: 0, otherLength: [], invented: [], lacking: new Set() };

  beforeAll(async () => {
    const encodings = [...encodingsOf(bits)];
    const image = new Uint8Array(SLOT * encodings.length);
    encodings.forEach((bytes, index) =>
      image.fill(FILLERS[index % 2], SLOT * index, SLOT * (index + 1)).set(bytes, SLOT * index),
    );
    const machine = await start({ guest: 'x86', image, engine: 'interpreter' });
    const { core } = machine.system.cpu.processor;
    const decoder = new iced.Decoder(bits, image, iced.DecoderOptions.None);
    const instruction = new iced.Instruction();
    encodings.forEach((bytes, index) => {
      decoder.position = SLOT * index;
      decoder.decodeOut(instruction);
      const length = lengthAt(core, TEXT + SLOT * index, CONTEXTS[bits]);
      if (instruction.isInvalid) {
        if (length !== undefined) found.invented.push(hex(bytes));
      } else if (length === undefined) {
        const isRequired = instruction.cpuidFeatures().every((feature) => REQUIRED_FEATURES.has(feature));
        if (isRequired) found.lacking.add(iced.Mnemonic[instruction.mnemonic]);
      } else if (length === instruction.length) {
        found.agreeing++;
      } else {
        found.otherLength.push(`${hex(bytes)}: ${length} bytes for ${instruction}`);
      }
    });
    for (const held of [decoder, instruction]) held.free();
    machine.dispose();
  });

  it('gives each instruction its length', () => {
    expect(found.otherLength).toEqual([]);
    expect(found.agreeing).toBeGreaterThan(25_000);
  });

  it('refuses what no processor has', () => {
    expect(found.invented).toEqual([]);
  });

  it('lacks no instruction of the groups that Hotblock has', () => {
    const lacking = [...found.lacking].filter((name) => !UNDEFINED.includes(name));

    // A 32-bit program has only `int 0x80`.
    expect(lacking).toEqual(bits === 64 ? [] : ['Syscall']);
  });
});
