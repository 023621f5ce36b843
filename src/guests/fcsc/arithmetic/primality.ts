import type { RegisterFile } from '../register-file.js';
import { SplitMix } from '../split-mix.js';
import { bitLength, trailingZeros, type Steps } from './integers.js';
import { Montgomery } from './montgomery.js';
import { power } from './power.js';

/** Trial division up to here spares six odd numbers in seven a power. */
const TRIAL_LIMIT = 2048;

/** No composite of this many bits passes the first 12 primes as witnesses. */
const PROVEN_BITS = 78;
const PROVING_WITNESSES = 12;

/** From so many bits, so many random witnesses: the reference's figures. */
const ROUNDS = [
  [2048, 2],
  [1024, 3],
  [170, 26],
  [140, 31],
  [100, 37],
  [0, 49],
];

/** The small primes, in groups whose product a double holds, so that one long division serves a group. */
let trialGroups: { primes: number[]; product: bigint }[] | undefined;

function groupSmallPrimes(): { primes: number[]; product: bigint }[] {
  const groups = [{ primes: [] as number[], product: 1n }];
  const isComposite = new Uint8Array(TRIAL_LIMIT);
  for (let prime = 2; prime < TRIAL_LIMIT; prime++) {
    if (isComposite[prime]) continue;
    for (let multiple = prime * prime; multiple < TRIAL_LIMIT; multiple += prime) isComposite[multiple] = 1;
    if (groups.at(-1)!.product * BigInt(prime) > Number.MAX_SAFE_INTEGER) groups.push({ primes: [], product: 1n });
    groups.at(-1)!.primes.push(prime);
    groups.at(-1)!.product *= BigInt(prime);
  }
  return groups;
}

function smallFactor(n: bigint): number | undefined {
  for (const { primes, product } of (trialGroups ??= groupSmallPrimes())) {
    const remainder = Number(n % product);
    for (const prime of primes) if (remainder % prime === 0) return prime;
  }
  return undefined;
}

/** They depend on n alone, so that a result never varies. */
function* witnessesFor(n: bigint): Iterable<bigint> {
  const bits = bitLength(n);
  if (bits <= PROVEN_BITS) return yield* trialGroups![0].primes.slice(0, PROVING_WITNESSES).map(BigInt);
  yield 2n;
  const stream = new SplitMix(BigInt.asUintN(64, n));
  const [, rounds] = ROUNDS.find(([from]) => bits >= from)!;
  for (let round = 0; round < rounds; round++) yield 3n + (stream.draw(bits + 64) % (n - 4n));
}

/** Whether y is 1, or becomes -1 within fewer than `most` squarings. */
function* reachesMinusOne(y: bigint, most: number, n: bigint): Steps<boolean> {
  if (y === 1n) return true;
  for (let squarings = 0; squarings < most; squarings++) {
    if (y === n - 1n) return true;
    y = (y * y) % n;
    yield;
  }
  return false;
}

/** The test of Miller and Rabin. */
export function* isProbablePrime(file: RegisterFile, n: bigint): Steps<boolean> {
  if (n < 2n) return false;
  const factor = smallFactor(n);
  if (factor !== undefined) return n === BigInt(factor);
  if (n < TRIAL_LIMIT ** 2) return true;
  const twos = trailingZeros(n - 1n);
  for (const witness of witnessesFor(n)) {
    const y = yield* power(file, witness, n >> BigInt(twos), n);
    if (!(yield* reachesMinusOne(y, twos, n))) return false;
  }
  return true;
}

/**
 * Whether the reference's MR sees that a prime is one. Each of its powers starts from ONE, and so carries any error
 * of RR as a factor. Modulo a prime, a round then passes exactly if that factor alone would, whatever the witness.
 */
export function* referenceAccepts(prime: bigint): Steps<boolean> {
  if (prime <= 7n) return prime !== 2n;
  const twos = trailingZeros(prime - 1n);
  // With an exponent of 1, ONE is not used.
  if (prime >> BigInt(twos) === 1n) return true;
  const coprocessor = new Montgomery(prime, bitLength(prime));
  const one = coprocessor.product(yield* coprocessor.referenceRr(), 1n);
  return yield* reachesMinusOne(coprocessor.product(one, 1n) % prime, twos, prime);
}
