// Arithmetic on plain BigInt, written to be obviously right: the oracle for the kernels. Undefined is a fault.

export const bitLength = (value) => (value === 0n ? 0 : value.toString(2).replace('-', '').length);
export const mod = (value, modulus) => ((value % modulus) + modulus) % modulus;

export function power(base, exponent, modulus) {
  let result = 1n % modulus;
  for (const bit of exponent.toString(2)) result = mod(result * result * (bit === '1' ? base : 1n), modulus);
  return result;
}

export function gcd(a, b) {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

export function inverse(value, modulus) {
  let [a, b, s, t] = [modulus, mod(value, modulus), 0n, 1n];
  while (b !== 0n) [a, b, s, t] = [b, a % b, t, s - (a / b) * t];
  return a === 1n ? mod(s, modulus) : undefined;
}

const onNaturals = (operation) => (a, b) => (a < 0n || b < 0n ? undefined : operation(a, b));

export const THREE_REGISTERS = {
  ADD: (a, b) => a + b,
  SUB: (a, b) => a - b,
  MUL: (a, b) => a * b,
  AND: onNaturals((a, b) => a & b),
  OR: onNaturals((a, b) => a | b),
  XOR: onNaturals((a, b) => a ^ b),
  SLL: (a, b) => (b < 0n ? undefined : a << b),
  SRL: (a, b) => (b < 0n ? undefined : a >> b),
  DIV: (a, b) => (b === 0n ? undefined : (a - mod(a, b)) / b),
  EDIV: (a, b) => (b <= 0n || a < 0n || a % b !== 0n ? undefined : a / b),
  GCD: gcd,
};

/** The reference's coprocessor, given its RR. */
export function coprocessor(p, size) {
  const R = 2n ** BigInt(64 * Math.ceil((size + 3) / 64));
  const inverseOfP = inverse(p, R);
  const mont = (x, y) => {
    const t = x * mod(y, R);
    return (t + mod(-t * inverseOfP, R) * p) / R;
  };
  const mpow = (m, exponent, rr) => {
    if (exponent === 1n) return m;
    let [r, s] = [mont(rr, 1n), m];
    for (let rest = exponent; rest > 0n; rest >>= 1n) [r, s] = [rest & 1n ? mont(r, s) : r, mont(s, s)];
    return r;
  };
  return { R, mont, mpow };
}
