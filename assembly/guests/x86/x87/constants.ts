import { BIAS, Extended, INTEGER_BIT } from './extended';
import { X87 } from './forms';
import { rounding, roundsAway } from './rounding';

/** A positive number, to 128 bits. */
export class Constant {
  constructor(
    readonly power: i32,
    readonly high: u64,
    readonly low: u64,
  ) {}
}

export const LOG2_E = new Constant(0, 0xb8aa_3b29_5c17_f0bb, 0xbe87_fed0_691d_3e88);
export const PI = new Constant(1, 0xc90f_daa2_2168_c234, 0xc4c6_628b_80dc_1cd1);
export const LN_2 = new Constant(-1, 0xb172_17f7_d1cf_79ab, 0xc9e3_b398_03f2_f6af);

/** By mnemonic, from Fld1. */
const LOADED: StaticArray<Constant> = [
  new Constant(0, INTEGER_BIT, 0),
  new Constant(1, 0xd49a_784b_cd1b_8afe, 0x492b_f6ff_4daf_db4c),
  LOG2_E,
  PI,
  new Constant(-2, 0x9a20_9a84_fbcf_f798, 0x8f89_59ac_0b7c_9178),
  LN_2,
];

/** It is rounded as the control word says, but raises nothing. */
export function loadConstant(target: Extended, mnemonic: X87): void {
  if (mnemonic == X87.Fldz) return target.setZero(0);
  const constant = LOADED[mnemonic - X87.Fld1];
  target.set(BIAS + constant.power, constant.high + u64(roundsAway(rounding(), 0, constant.high, constant.low)));
}
