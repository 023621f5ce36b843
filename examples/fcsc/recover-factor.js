// The attack of Boneh, DeMillo and Lipton, in Lenstra's form. A fault in one half of an RSA-CRT signature leaves it
// right modulo the other prime, so one gcd with the public key factors the modulus.
// Run it with: node examples/fcsc/recover-factor.js

import { fileURLToPath } from 'node:url';
import { createMachine, faultCampaign } from 'hotblock';

const [p, q] = [2n ** 61n - 1n, 2n ** 64n - 59n];
const secret = { R6: p, R7: q, R8: 0x1191919191919191n, R9: 0x1777888877778887n, RA: 0x15b1ea4e15b1ea49n };

// All that the attacker knows.
const modulus = p * q;
const message = 0x48656c6c6f2c20776f726c64n;

/** The signature to the public exponent, 65537. */
function verify(signature) {
  let power = signature % modulus;
  for (let step = 0; step < 16; step++) power = (power * power) % modulus;
  return (power * signature) % modulus;
}

const gcd = (a, b) => (b === 0n ? a : gcd(b, a % b));

const machine = await createMachine({ guest: 'fcsc', file: fileURLToPath(new URL('rsa-crt.asm', import.meta.url)) });
for (const [name, value] of Object.entries({ ...secret, R5: message })) machine.setRegister(name, value);

for await (const { at, status, registers } of faultCampaign(machine)) {
  if (status !== 'exited') continue;
  const factor = gcd(modulus, (verify(registers.R0) - message + modulus) % modulus);
  if (factor > 1n && factor < modulus) console.log(`a fault at instruction ${at} gives the factor ${factor}`);
}
machine.dispose();
