// What iced-x86 says of machine code. It shares nothing with Hotblock's decoder.

import iced from 'iced-x86';
import { Flag } from '../../../assembly/guests/x86/state.js';

const { RflagsBits } = iced;
const FLAGS = { CF: Flag.Carry, PF: Flag.Parity, AF: Flag.Auxiliary, ZF: Flag.Zero, SF: Flag.Sign, OF: Flag.Overflow };
export const CONDITION_CODES = { C0: 0x100, C1: 0x200, C2: 0x400, C3: 0x4000 };

const formatter = new iced.Formatter(iced.FormatterSyntax.Nasm);
Object.assign(formatter, { spaceAfterOperandSeparator: true, branchLeadingZeros: false });

function translate(bits, names) {
  return Object.entries(names).reduce((sum, [name, flag]) => (bits & RflagsBits[name] ? sum | flag : sum), 0);
}

/** Gives `use` the first instruction of `bytes`. */
export function withDecoded(bytes, bits, use, options = iced.DecoderOptions.None) {
  const decoder = new iced.Decoder(bits, Uint8Array.from(bytes), options);
  const instruction = decoder.decode();
  try {
    return use(instruction);
  } finally {
    instruction.free();
    decoder.free();
  }
}

export function inspect(bytes, bits) {
  const facts = (instruction) => ({
    mnemonic: iced.Mnemonic[instruction.mnemonic].toLowerCase(),
    text: formatter.format(instruction),
    length: instruction.length,
    /** Such as `Packed128_Float32`. Most register forms have that of their memory form. */
    memoryType: iced.MemorySize[instruction.memorySize],
    memorySize: iced.MemorySizeExt.size(instruction.memorySize),
    features: Array.from(instruction.cpuidFeatures(), (feature) => iced.CpuidFeature[feature]),
    readFlags: translate(instruction.rflagsRead, FLAGS),
    changedFlags: translate(instruction.rflagsModified, FLAGS),
    undefinedFlags: translate(instruction.rflagsUndefined, FLAGS),
    undefinedConditionCodes: translate(instruction.rflagsUndefined, CONDITION_CODES),
  });
  // Without the option, a misplaced `lock` would have no text.
  return withDecoded(bytes, bits, facts, iced.DecoderOptions.NoInvalidCheck);
}

/** For a failure's message. */
export function listing(bytes, bits, address = 0) {
  const decoder = new iced.Decoder(bits, Uint8Array.from(bytes), iced.DecoderOptions.NoInvalidCheck);
  decoder.ip = BigInt(address);
  const lines = decoder.decodeAll().map((instruction) => {
    const line = `${instruction.ip.toString(16)}  ${formatter.format(instruction)}`;
    instruction.free();
    return line;
  });
  decoder.free();
  return lines.join('\n');
}
