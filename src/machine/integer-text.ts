// Register values and addresses as jobs, results and the command line write them.

export const INTEGER_TEXT = /^-?(0x[\da-f]+|\d+)$/i;

/** `text` must match INTEGER_TEXT. */
export function integerOf(text: string | number): bigint {
  return typeof text === 'string' && text.startsWith('-') ? -BigInt(text.slice(1)) : BigInt(text);
}

export function toHex(value: bigint | number): string {
  return value < 0 ? `-${toHex(-value)}` : `0x${value.toString(16)}`;
}
