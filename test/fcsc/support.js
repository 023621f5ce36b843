import fc from 'fast-check';
import { start } from '../support/machines.js';

export { ENGINES, PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';

export function registersOf(machine) {
  return Object.fromEntries(machine.registerNames.map((name) => [name, machine.getRegister(name)]));
}

/** `program` is source, or words. */
export async function load(program, { registers = {}, engine = 'interpreter', limits, ...options } = {}) {
  const code =
    typeof program === 'string' ? { source: program } : { image: new Uint8Array(program.flatMap((w) => [w >> 8, w])) };
  const machine = await start({ guest: 'fcsc', ...code, engine, limits, options });
  for (const [name, value] of Object.entries(registers)) machine.setRegister(name, value);
  return machine;
}

export async function run(program, settings) {
  const machine = await load(program, settings);
  try {
    return { ...(await machine.run()), registers: registersOf(machine) };
  } finally {
    machine.dispose();
  }
}

/** Runs of ones and zeros reach the carries and the corrections that uniform bits never do. */
const limb = fc.oneof(
  fc.constantFrom(0n, 1n, 2n ** 64n - 1n, 2n ** 63n, 2n ** 63n - 1n, 2n ** 32n, 2n ** 32n - 1n, 2n ** 64n - 2n ** 32n),
  fc.bigInt(0n, 2n ** 64n - 1n).chain(fc.constant),
);

/** Of up to `bits` bits. */
export function natural(bits) {
  const length = fc.oneof(fc.nat(Math.min(bits, 70)), fc.noBias(fc.nat(bits)), fc.constant(bits));
  const pattern = fc.noBias(fc.array(limb, { minLength: 1, maxLength: 13 }));
  return fc.oneof(
    {
      weight: 5,
      arbitrary: fc.tuple(length, pattern).map(([size, limbs]) => {
        const digits = limbs.map((one) => one.toString(16).padStart(16, '0')).join('');
        return BigInt.asUintN(size, BigInt(`0x${digits.repeat(Math.ceil(size / 4 / digits.length) + 1)}`));
      }),
    },
    length.map((size) => 2n ** BigInt(size) - 1n),
    length.map((size) => 2n ** BigInt(size) / 2n),
  );
}

export function integer(bits) {
  return fc.tuple(natural(bits), fc.nat(3)).map(([value, sign]) => (sign === 3 ? -value : value));
}
