// Where an x86 instruction leads, and what it does to the stack.

import type * as Iced from 'iced-x86';
import { loadIced } from '../../guests/x86/node/load-iced.js';
import { fold } from '../numbers.js';
import { plus, type Instruction, type Walk } from './target.js';

type Facts = Pick<Instruction, 'size' | 'flow' | 'target' | 'releases' | 'sparesFloats' | 'walk'>;
type Source = (walk: Walk) => number | undefined;

const FLOAT_MNEMONIC = /^(F|Emms|Ldmxcsr|Xrstor|Cvt|U?[cC]omis|Syscall|Int)/;
const FLOAT_REGISTER = /^X?MM/;
/** Their first operand is only read. */
const COMPARISONS = ['Cmp', 'Test', 'Bt'];

let loaded: typeof Iced | undefined;

/** `ip` is the instruction's offset in a code segment that starts at `base`. */
export function analyse(bytes: Uint8Array, ip: bigint, bits: 16 | 32 | 64, base: number): Facts {
  const iced = (loaded ??= loadIced());
  if (!iced) return { size: 1, flow: 'end' };
  const decoder = new iced.Decoder(bits, bytes, iced.DecoderOptions.None);
  decoder.ip = ip;
  const instruction = decoder.decode();
  try {
    return factsOf(iced, instruction, bits, base);
  } finally {
    instruction.free();
    decoder.free();
  }
}

function factsOf(iced: typeof Iced, instruction: Iced.Instruction, bits: 16 | 32 | 64, base: number): Facts {
  const { OpKind, Register, Mnemonic } = iced;
  const mnemonic = Mnemonic[instruction.mnemonic];
  const { op0Kind, opCount, length, stackPointerIncrement: growth } = instruction;
  const isNear = op0Kind >= OpKind.NearBranch16 && op0Kind <= OpKind.NearBranch64;
  const isFar = op0Kind === OpKind.FarBranch16 || op0Kind === OpKind.FarBranch32;
  const target = isNear ? base + fold(instruction.nearBranchTarget) : undefined;
  const flow = isFar && mnemonic === 'Jmp' ? 'end' : flowOf(iced, instruction, mnemonic, bits);
  const registers = [instruction.op0Register, instruction.op1Register].map((register) => Register[register]);
  const releases = flow === 'return' && opCount > 0 ? instruction.immediate16 : 0;
  return {
    ...{ size: Math.max(1, length), target, releases },
    // Position-independent code finds its own address with a call that goes nowhere.
    flow: flow === 'call' && isNear && instruction.nearBranchTarget === instruction.nextIP ? 'next' : flow,
    sparesFloats: !FLOAT_MNEMONIC.test(mnemonic) && !registers.some((name) => FLOAT_REGISTER.test(name)),
    walk: effectOf(iced, instruction, { mnemonic, bits, base, growth, releases }),
  };
}

function flowOf(
  { FlowControl }: typeof Iced,
  instruction: Iced.Instruction,
  mnemonic: string,
  bits: number,
): Instruction['flow'] {
  // In 16-bit code, an interrupt is how the BIOS and DOS are called.
  if (bits === 16 && (mnemonic === 'Int' || mnemonic === 'Iret')) return mnemonic === 'Int' ? 'call' : 'return';
  if (mnemonic === 'Call') return 'call';
  if (mnemonic === 'Jmp') return 'jump';
  if (mnemonic === 'Ret' || mnemonic === 'Retf') return 'return';
  const { flowControl } = instruction;
  if (flowControl === FlowControl.ConditionalBranch) return 'branch';
  return flowControl === FlowControl.Return || flowControl === FlowControl.Exception ? 'end' : 'next';
}

/** It must not keep the instruction, which is freed. */
function effectOf(
  iced: typeof Iced,
  instruction: Iced.Instruction,
  {
    mnemonic,
    bits,
    base,
    growth,
    releases,
  }: { mnemonic: string } & Record<'bits' | 'base' | 'growth' | 'releases', number>,
): Instruction['walk'] {
  const { OpKind, Register, RegisterExt } = iced;
  const word = bits / 8;
  const [sp, bp] = ['sp', 'bp'].map((name) => (bits === 64 ? 'r' : bits === 32 ? 'e' : '') + name);
  const nameOf = (register: Iced.Register): string | undefined =>
    RegisterExt.isGPR(register) && RegisterExt.size(register) === word ? Register[register].toLowerCase() : undefined;
  const valueOf = (name: string | undefined, walk: Walk): number | undefined => (name ? walk.get(name) : undefined);
  const memoryBase = instruction.memoryIndex === Register.None ? nameOf(instruction.memoryBase) : undefined;
  const displacement = Number(BigInt.asIntN(bits, instruction.memoryDisplacement));
  const address: Source = (walk) => plus(valueOf(memoryBase, walk), displacement);
  const operand = (index: number): Source => {
    const kind = index < instruction.opCount ? instruction.opKind(index) : undefined;
    if (kind === OpKind.Memory) return (walk) => walk.load(address(walk), word);
    const name = kind === OpKind.Register ? nameOf(instruction.opRegister(index)) : undefined;
    const isImmediate = kind !== undefined && kind >= OpKind.Immediate8 && kind <= OpKind.Immediate32to64;
    const immediate = isImmediate ? Number(BigInt.asIntN(bits, instruction.immediate(index))) : undefined;
    return (walk) => immediate ?? valueOf(name, walk);
  };
  const [first, second] = [operand(0), operand(1)];
  const destination = instruction.op0Kind === OpKind.Register ? nameOf(instruction.op0Register) : undefined;
  const put = (walk: Walk, value: number | undefined): void => void (destination && walk.set(destination, value));
  const combine = (how: (left: number, right: number) => number) => (walk: Walk) => {
    const [left, right] = [first(walk), second(walk)];
    put(walk, left === undefined || right === undefined ? undefined : how(left, right));
  };
  const move = (walk: Walk, distance = growth): number | undefined => {
    const top = walk.get(sp);
    walk.set(sp, plus(top, distance));
    return top;
  };

  switch (mnemonic) {
    case 'Ret':
      return (walk) => plus(walk.load(move(walk), growth - releases), base);
    case 'Retf':
    case 'Iret':
      return (walk) => {
        const top = move(walk);
        const segment = walk.load(plus(top, word), word);
        return bits === 16 && segment !== undefined ? plus(walk.load(top, word), 16 * segment) : undefined;
      };
    case 'Push':
      return (walk) => {
        const value = first(walk);
        walk.store(plus(move(walk), growth), value);
      };
    case 'Pop':
      return (walk) => put(walk, walk.load(move(walk), word));
    case 'Enter':
      return (walk) => {
        const frame = plus(move(walk), -word);
        walk.store(frame, walk.get(bp));
        walk.set(bp, frame);
      };
    case 'Leave':
      return (walk) => {
        walk.set(sp, walk.get(bp));
        walk.set(bp, walk.load(move(walk, word), word));
      };
    case 'Mov':
      return instruction.op0Kind === OpKind.Memory
        ? (walk) => walk.store(address(walk), second(walk))
        : (walk) => put(walk, second(walk));
    case 'Lea':
      return (walk) => put(walk, address(walk));
    case 'Add':
      return combine((left, right) => left + right);
    case 'Sub':
      return combine((left, right) => left - right);
    case 'And':
      return combine((left, right) => Number(BigInt(left) & BigInt(right)));
    default:
      if (COMPARISONS.includes(mnemonic) || /^(Int|Sys)/.test(mnemonic)) return undefined;
      return (walk) => (growth === 0 ? put(walk, undefined) : void move(walk));
  }
}
