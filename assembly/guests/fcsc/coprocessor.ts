// The Montgomery coprocessor's products and the reference's powers. The host computes its constants.

import { REGISTERS } from '../../layout';
import { Reg } from './instruction-set';
import { compareMagnitudes, subtractMagnitudes } from './numbers/addition';
import { digitsIn, groupsFor } from './numbers/digits';
import { reduce } from './numbers/division';
import { turnIsOver } from './numbers/effort';
import { Integer } from './numbers/integer';
import { Modulus, montgomeryProduct } from './numbers/montgomery';
import { Scratch, slot } from './numbers/slots';
import { adoptSlot, numberIn } from './registers';
import { followsReference } from './settings';
import { FP_MODULUS, WORKING_BITS } from './state';

const modulus = changetype<Modulus>(REGISTERS + FP_MODULUS);

/** The next bit of the exponent of the chain in progress. */
let chainBit: i32 = 0;

export function workingBits(): i32 {
  return load<i32>(REGISTERS + WORKING_BITS);
}

/** Reg.FpModulus holds the modulus. */
export function startCoprocessor(bits: i32): void {
  const p = numberIn(Reg.FpModulus);
  modulus.prepare(p, digitsIn(Scratch.FpDigits), groupsFor(p.bitLength));
  store<i32>(REGISTERS + WORKING_BITS, bits);
}

/** The reference cuts y to W bits, and reduces nothing. */
function unreducedProduct(result: Integer, x: Integer, y: Integer): void {
  montgomeryProduct(result, x, y, min(y.length, workingBits() / 64), modulus, workingBits());
}

/** Neither operand is negative. */
export function coprocessorProduct(result: Integer, x: Integer, y: Integer): void {
  if (followsReference()) return unreducedProduct(result, x, y);
  const product = slot(Scratch.Product);
  const p = numberIn(Reg.FpModulus);
  montgomeryProduct(product, x, y, y.length, modulus, workingBits());
  // For operands that were reduced, this spares the division.
  if (compareMagnitudes(product, p) >= 0) subtractMagnitudes(product, product, p, false);
  reduce(result, product, p);
}

/** The reference's MPOW, whose unreduced value depends on the order of the products. No operand is negative. */
export function startChain(): void {
  chainBit = 0;
  numberIn(Reg.Base);
  numberIn(Reg.Accumulator);
}

/** Returns true once Reg.Accumulator has been multiplied by Reg.Base to the power Reg.Exponent. */
export function continueChain(): bool {
  const exponent = numberIn(Reg.Exponent);
  const square = slot(Reg.Base);
  const accumulator = slot(Reg.Accumulator);
  for (; chainBit < exponent.bitLength; chainBit++) {
    if (turnIsOver()) return false;
    if (chainBit > 0) unreducedProduct(square, square, square);
    if (exponent.bit(chainBit) != 0) unreducedProduct(accumulator, accumulator, square);
  }
  adoptSlot(Reg.Accumulator);
  return true;
}
