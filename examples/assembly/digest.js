// The plug-in that digest.asm calls.

import { createHash } from 'node:crypto';

const RG0 = 6;

/** Hashes the string at the passed address, and stores the digest, as a string, at the address in rg0. */
export function sha256(memory, registers, value) {
  const start = Number(value);
  const message = memory.subarray(start, memory.indexOf(0, start));
  const digest = createHash('sha256').update(message).digest('hex');
  memory.set(Buffer.from(`${digest}\0`), Number(registers[RG0]));
}
