import { Reg } from '../../../../assembly/guests/fcsc/instruction-set.js';
import type { RegisterFile } from '../register-file.js';
import { inverseModuloTwos, mod, trailingZeros, type Steps } from './integers.js';

/** In [0, modulus), for a positive modulus and an exponent that is not negative. */
export function* power(file: RegisterFile, base: bigint, exponent: bigint, modulus: bigint): Steps<bigint> {
  if (exponent === 0n) return 1n % modulus;
  if (modulus & 1n) return yield* oddPower(file, base, exponent, modulus);

  // Montgomery's method needs an odd modulus, so the twos are done apart and the two results joined.
  const twos = trailingZeros(modulus);
  const odd = modulus >> BigInt(twos);
  const byOdd = yield* oddPower(file, base, exponent, odd);
  const byTwos = yield* powerModuloTwos(base, exponent, twos);
  return byOdd + odd * BigInt.asUintN(twos, (byTwos - byOdd) * inverseModuloTwos(odd, twos));
}

function* oddPower(file: RegisterFile, base: bigint, exponent: bigint, modulus: bigint): Steps<bigint> {
  file.reservePowerTable();
  file.write(Reg.Accumulator, modulus);
  const rBits = file.kernels.usePowerModulus();
  file.write(Reg.Base, mod(base << BigInt(rBits), modulus));
  file.write(Reg.Exponent, exponent);
  file.kernels.startPower();
  while (!file.kernels.continuePower()) yield;
  return file.read(Reg.Accumulator) % modulus;
}

function* powerModuloTwos(base: bigint, exponent: bigint, bits: number): Steps<bigint> {
  if ((base & 1n) === 0n && exponent >= bits) return 0n;
  const powers = [1n];
  while (powers.length < 16) powers.push(BigInt.asUintN(bits, powers.at(-1)! * BigInt.asUintN(bits, base)));
  let result = 1n;
  // An odd number's order divides 2^bits.
  for (const digit of BigInt.asUintN(bits, exponent).toString(16)) {
    for (let step = 0; step < 4; step++) result = BigInt.asUintN(bits, result * result);
    result = BigInt.asUintN(bits, result * powers[parseInt(digit, 16)]);
    yield;
  }
  return result;
}
