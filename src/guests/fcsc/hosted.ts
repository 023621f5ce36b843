// The instructions that the host computes, once the core has checked their operands: the rare and the long.

import {
  Flag,
  Opcode,
  Reg,
  codeOf,
  destinationOf,
  leftOf,
  rightOf,
} from '../../../assembly/guests/fcsc/instruction-set.js';
import { MAX_FP_SIZE, WORKING_BITS } from '../../../assembly/guests/fcsc/state.js';
import { GuestFault } from '../../machine/errors.js';
import { gcd, inverse } from './arithmetic/euclid.js';
import { bitLength, mod, type Steps } from './arithmetic/integers.js';
import { Montgomery } from './arithmetic/montgomery.js';
import { power } from './arithmetic/power.js';
import { isProbablePrime, referenceAccepts } from './arithmetic/primality.js';
import type { FcscOptions } from './options.js';
import type { RegisterFile } from './register-file.js';
import { SplitMix } from './split-mix.js';

/** RND refuses, without drawing, a size this far above `maxBits`: its result could hardly fit. */
const RANDOM_EXCESS_BITS = 64;

const LIMB_BITS = 64;

export interface HostedState {
  random: bigint;
  /** After FP. `bits` is W. */
  coprocessor?: { modulus: bigint; bits: number; rr: bigint };
}

export class HostedInstructions {
  readonly stream: SplitMix;
  private coprocessor?: Montgomery;
  private readonly followsReference: boolean;

  constructor(
    private readonly file: RegisterFile,
    private readonly options: FcscOptions,
  ) {
    this.stream = new SplitMix(BigInt(options.seed ?? 0));
    this.followsReference = options.follow === 'reference';
  }

  save(): HostedState {
    const { coprocessor: started, file } = this;
    const coprocessor = started && { modulus: started.modulus, bits: started.bits, rr: file.read(Reg.FpRr) };
    return { random: this.stream.state, coprocessor };
  }

  restore({ random, coprocessor }: HostedState): void {
    this.stream.state = BigInt(random);
    if (coprocessor) {
      const { modulus, bits, rr } = coprocessor;
      const most = this.options.maxBits + LIMB_BITS;
      const isSound = modulus > 0n && bits > 0 && bits <= MAX_FP_SIZE + LIMB_BITS && bitLength(modulus) <= most;
      if (!isSound || bitLength(rr) > 2 * most) throw new RangeError('no coprocessor has this state');
      const started = new Montgomery(modulus, bits - LIMB_BITS + 1);
      this.file.reserveColumns(started.bits);
      return this.useCoprocessor(started, rr);
    }
    this.coprocessor = undefined;
    this.file.setWord(WORKING_BITS, 0);
  }

  /** Gives the result, if the instruction has one. Nothing that a program can see changes before the last step. */
  *compute(instruction: number): Steps<bigint | void> {
    const { file } = this;
    const [a, b] = [file.read(leftOf(instruction)), file.read(rightOf(instruction))];
    switch (codeOf(instruction)) {
      case Opcode.GCD:
        return yield* gcd(a, b);
      case Opcode.INV:
        return (
          (yield* inverse(b, file.read(Reg.RD))) ??
          refuse('not-invertible', 'INV has no result: its operand and RD have a common factor')
        );
      case Opcode.POW:
        return yield* power(file, b, file.read(Reg.RC), file.read(Reg.RD));
      case Opcode.RND:
        return this.random(a);
      case Opcode.MR:
        return file.setFlag(
          Flag.Z,
          (yield* isProbablePrime(file, a)) && (!this.followsReference || (yield* referenceAccepts(a))),
        );
      case Opcode.FP:
        return yield* this.startCoprocessor(a, Number(b), 0n);
      case Opcode.FPRR:
        return yield* this.startCoprocessor(a, Number(b), file.read(destinationOf(instruction)));
      default:
        return yield* this.followsReference
          ? this.unreducedPower(b, file.read(Reg.RC))
          : this.exactPower(b, file.read(Reg.RC));
    }
  }

  private random(bits: bigint): bigint {
    const { maxBits } = this.options;
    if (bits <= maxBits + RANDOM_EXCESS_BITS) return this.stream.draw(Number(bits));
    return refuse('overflow', `RND asks for more bits than a register holds: maxBits is ${maxBits}`);
  }

  /** An RR of 0 asks for it to be computed. */
  private *startCoprocessor(modulus: bigint, size: number, givenRr: bigint): Steps<void> {
    const { file } = this;
    const coprocessor = new Montgomery(modulus, size);
    const { bits } = coprocessor;
    if (givenRr === 0n && bitLength(modulus) > bits) {
      refuse(
        'bad-size',
        `the modulus has ${bitLength(modulus)} bits, but a size of ${size} gives the coprocessor only ${bits}`,
      );
    }
    file.reserveColumns(bits);
    const rr = this.followsReference
      ? givenRr || (yield* coprocessor.referenceRr())
      : mod(givenRr || 1n << BigInt(2 * bits), modulus);
    this.useCoprocessor(coprocessor, rr);
  }

  private useCoprocessor(coprocessor: Montgomery, rr: bigint): void {
    const { file } = this;
    file.write(Reg.FpModulus, coprocessor.modulus);
    file.write(Reg.FpRr, rr);
    file.kernels.startCoprocessor(coprocessor.bits);
    this.coprocessor = coprocessor;
  }

  private *exactPower(base: bigint, exponent: bigint): Steps<bigint> {
    const { modulus, bits } = this.coprocessor!;
    const plain = this.coprocessor!.product(base, 1n);
    return ((yield* power(this.file, plain, exponent, modulus)) << BigInt(bits)) % modulus;
  }

  private *unreducedPower(base: bigint, exponent: bigint): Steps<bigint> {
    if (exponent === 1n) return base;
    const { file } = this;
    const one = this.coprocessor!.product(file.read(Reg.FpRr), 1n);
    if (base < 0n || one < 0n) return yield* this.coprocessor!.chain(one, base, exponent);
    file.write(Reg.Accumulator, one);
    file.write(Reg.Base, base);
    file.write(Reg.Exponent, exponent);
    file.kernels.startChain();
    while (!file.kernels.continueChain()) yield;
    return file.read(Reg.Accumulator);
  }
}

function refuse(kind: string, message: string): never {
  throw new GuestFault(kind, message);
}
