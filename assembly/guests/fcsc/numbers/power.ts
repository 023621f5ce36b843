// Modular powers. A long one runs in turns, so that the host can stop it.

import { SETTINGS, WINDOW } from '../../../layout';
import { Reg } from '../instruction-set';
import { POWERS_AREA, SLOT_SIZE } from '../state';
import { COLUMNS, DIGIT_GROUP, GROUP_BITS, gather, gatherDigits, groupsFor, split } from './digits';
import { reduce } from './division';
import { turnIsOver } from './effort';
import { Integer, clearLimbs, copyLimbs } from './integer';
import { Modulus, reduceColumns } from './montgomery';
import { multiply, multiplyDigits, squareDigits } from './multiplication';
import { Scratch, slot } from './slots';

/** What the slots of POWERS_AREA hold, as digits. */
enum Residue {
  Modulus,
  Accumulator,
  BaseSquared,
  /** The base to the powers 1, 3, 5 and so on. */
  OddPowers,
}

const modulus = changetype<Modulus>(memory.data(offsetof<Modulus>(), 4));
let exponent = changetype<Integer>(0);
let windowBits: i32 = 0;
let oddPowersKnown: i32 = 0;
let bitsLeft: i32 = 0;

function residue(index: i32): u32 {
  return WINDOW + POWERS_AREA + index * load<u32>(SETTINGS + SLOT_SIZE) + DIGIT_GROUP;
}

/** With R above four times the modulus, operands below twice the modulus give such a result: none is ever subtracted. */
function multiplyResidues(result: u32, a: u32, b: u32): void {
  const groups = modulus.groups;
  if (a == b) {
    squareDigits(a, groups);
  } else {
    clearLimbs(COLUMNS, 8 * groups);
    multiplyDigits(a, groups, b, groups);
  }
  gatherDigits(result, reduceColumns(modulus, groups), groups);
}

/** The window that takes the fewest products, those for its table included. */
function windowFor(bits: i32): i32 {
  return bits > 672 ? 6 : bits > 240 ? 5 : bits > 80 ? 4 : bits > 24 ? 3 : 1;
}

/** Chooses the odd modulus of the powers that follow, and returns the bits of their R. */
export function usePowerModulus(odd: Integer): i32 {
  modulus.prepare(odd, residue(Residue.Modulus), groupsFor(odd.bitLength + 2));
  return modulus.groups * GROUP_BITS;
}

/** The base is in Montgomery's form, and reduced. The exponent is positive, and stays where it is until the end. */
export function startPower(base: Integer, positive: Integer): void {
  exponent = positive;
  bitsLeft = exponent.bitLength;
  windowBits = windowFor(bitsLeft);
  oddPowersKnown = 1;
  split(residue(Residue.OddPowers), modulus.groups, base, base.length, 0);
}

function withZerosAround(digits: u32): u32 {
  clearLimbs(digits - DIGIT_GROUP, 2);
  clearLimbs(digits + modulus.groups * DIGIT_GROUP, 2);
  return digits;
}

function extendTable(): void {
  const base = residue(Residue.OddPowers);
  const squared = residue(Residue.BaseSquared);
  if (oddPowersKnown == 1) multiplyResidues(withZerosAround(squared), base, base);
  const next = Residue.OddPowers + oddPowersKnown++;
  multiplyResidues(withZerosAround(residue(next)), residue(next - 1), squared);
}

/** Takes in the exponent's next bits: a zero, or a window that begins and ends with a one. */
function takeWindow(): void {
  const accumulator = residue(Residue.Accumulator);
  let width = exponent.bit(bitsLeft - 1) == 0 ? 1 : min(windowBits, bitsLeft);
  while (width > 1 && exponent.bit(bitsLeft - width) == 0) width--;
  const isFirst = bitsLeft == exponent.bitLength;
  let window: u32 = 0;
  for (; width > 0; width--) {
    window = (window << 1) | exponent.bit(--bitsLeft);
    if (!isFirst) multiplyResidues(accumulator, accumulator, accumulator);
  }
  const factor = residue(Residue.OddPowers + (window >> 1));
  if (isFirst) copyLimbs(withZerosAround(accumulator), factor, 2 * modulus.groups);
  else if (window != 0) multiplyResidues(accumulator, accumulator, factor);
}

/** Returns true once `result` holds the power: out of Montgomery's form, and at most the modulus. */
export function continuePower(result: Integer): bool {
  while (bitsLeft > 0) {
    if (turnIsOver()) return false;
    if (oddPowersKnown < 1 << (windowBits - 1)) extendTable();
    else takeWindow();
  }
  const groups = modulus.groups;
  clearLimbs(COLUMNS, 8 * groups);
  for (let at = 0; at < groups * DIGIT_GROUP; at += 4) {
    store<u64>(COLUMNS + 2 * at, load<u32>(residue(Residue.Accumulator) + at));
  }
  gather(result, reduceColumns(modulus, groups), groups, false);
  return true;
}

/** By division, at once: for a power so short that Montgomery's form would not pay. The exponent is positive. */
export function shortPower(result: Integer, base: Integer, positive: Integer, anyModulus: Integer): void {
  const product = slot(Scratch.Product);
  const reduced = slot(Reg.Base);
  reduce(reduced, base, anyModulus);
  result.copy(reduced);
  for (let bit = positive.bitLength - 2; bit >= 0; bit--) {
    multiply(product, result, result);
    reduce(result, product, anyModulus);
    if (positive.bit(bit) == 0) continue;
    multiply(product, result, reduced);
    reduce(result, product, anyModulus);
  }
}
