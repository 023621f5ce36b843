// What to tell a person about a trap.

import {
  Flag,
  Opcode,
  Reg,
  codeOf,
  flagTestedBy,
  leftOf,
  rightOf,
} from '../../../assembly/guests/fcsc/instruction-set.js';
import { FcscTrap, MAX_FP_SIZE, MAX_SUPER_RESTRICTED_FP_SIZE } from '../../../assembly/guests/fcsc/state.js';
import { counted } from '../../asm/wording.js';
import { GuestFault } from '../../machine/errors.js';
import { toHex } from '../../machine/integer-text.js';
import { bitLength } from './arithmetic/integers.js';
import { REGISTER_NAMES } from './encodings.js';
import type { FcscOptions } from './options.js';

/** Additions, subtractions and shifts that a restricted program may run. One more completes, and then it faults. */
export const RATION = 100;

const DIGITS_SHOWN_AT_EACH_END = 16;

export interface FaultScene {
  /** Decoded; Opcode.Invalid where there is none. */
  instruction: number;
  options: FcscOptions;
  codeLength: number;
  read(register: Reg): bigint;
}

export function registerBits({ maxBits, follow }: FcscOptions): number {
  return maxBits - Number(follow === 'reference');
}

/** A long number loses its middle. */
export function abbreviate(value: bigint): string {
  const text = toHex(value);
  if (text.length <= 3 * DIGITS_SHOWN_AT_EACH_END) return text;
  return `${text.slice(0, DIGITS_SHOWN_AT_EACH_END + 2)}...${text.slice(-DIGITS_SHOWN_AT_EACH_END)} (${bitLength(value)} bits)`;
}

export function faultOf(trap: FcscTrap, scene: FaultScene): GuestFault {
  return new GuestFault(...explain(trap, scene));
}

function explain(trap: FcscTrap, { instruction, options, codeLength, read }: FaultScene): [string, string] {
  const code = codeOf(instruction);
  const name = Opcode[code];
  const [a, b]: Reg[] = [leftOf(instruction), rightOf(instruction)];
  const needs = (condition: string, register: Reg): string =>
    `${name} needs ${condition}, but ${REGISTER_NAMES[register] ?? 'its constant'} is ${abbreviate(read(register))}`;
  const isReference = options.follow === 'reference';
  const extent = `the code has ${counted(codeLength, 'word')}`;

  switch (trap) {
    case FcscTrap.OutsideCode:
      return read(Reg.RF) === BigInt(codeLength)
        ? ['bad-pc', 'the program reached the end of its code without STP']
        : ['bad-pc', `the next instruction is at ${abbreviate(read(Reg.RF))}, but ${extent}`];
    case FcscTrap.InvalidInstruction:
      return ['invalid-instruction', 'this word is not an instruction'];
    case FcscTrap.Truncated:
      return ['invalid-instruction', 'the code ends in the middle of this instruction'];
    case FcscTrap.UnsetFlag:
      return ['unset-flag', `${name} tests ${Flag[flagTestedBy(code)]}, which no instruction has set or cleared yet`];
    case FcscTrap.Forbidden:
      return ['restricted', `the profile ${options.profile} does not allow ${name}`];
    case FcscTrap.OverBudget:
      return [
        'restricted',
        `the profile ${options.profile} allows ${RATION} of ADD, SUB, SLL and SRL, and one more has run`,
      ];
    case FcscTrap.Overflow:
      return ['overflow', `the result of ${name} does not fit the ${registerBits(options)} bits of a register`];
    case FcscTrap.NegativeOperand:
      return ['negative-operand', needs('operands that are not negative', read(b) < 0n ? b : a)];
    case FcscTrap.ShiftCount:
      return ['bad-shift', needs(isReference ? 'a positive count' : 'a count that is not negative', b)];
    case FcscTrap.DivisionByZero:
      return ['division-by-zero', needs('a divisor that is not 0', b)];
    case FcscTrap.DivisorNotPositive:
      return [read(b) === 0n ? 'division-by-zero' : 'negative-operand', needs('a positive divisor', b)];
    case FcscTrap.Inexact:
      return [
        'inexact-division',
        `${name} needs an exact division, but the remainder is ${abbreviate(read(a) % read(b))}`,
      ];
    case FcscTrap.ModulusNotPositive:
      return ['bad-modulus', needs('a positive modulus', Reg.RD)];
    case FcscTrap.NegativeExponent:
      return ['negative-operand', needs('an exponent that is not negative', Reg.RC)];
    case FcscTrap.RandomSize:
      return ['bad-size', needs('a positive number of bits', a)];
    case FcscTrap.ReadOutsideCode: {
      const what = code === Opcode.MOVC ? `${abbreviate(read(b))} words` : 'a word';
      const note = code === Opcode.MOVC ? ', and MOVC cannot read the last' : '';
      return ['bad-address', `${name} cannot read ${what} at ${abbreviate(read(a))}: ${extent}${note}`];
    }
    case FcscTrap.WordCount:
      return ['bad-size', needs('a positive number of words', b)];
    case FcscTrap.NoCoprocessor:
      return ['no-coprocessor', `${name} needs the coprocessor, and no FP or FPRR has run`];
    case FcscTrap.FpModulus:
      return ['bad-modulus', needs('a modulus that is odd and positive', a)];
    case FcscTrap.FpSize: {
      const largest = options.profile === 'super-restricted' ? MAX_SUPER_RESTRICTED_FP_SIZE : MAX_FP_SIZE;
      return ['bad-size', needs(`a size from 1 to ${largest}`, b)];
    }
    default:
      throw new Error(`the FCSC core raised the unknown trap ${trap}`);
  }
}
