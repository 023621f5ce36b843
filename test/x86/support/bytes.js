const parsedTemplates = new WeakMap();

/** Machine code from a template of hexadecimal bytes. A number in it is four bytes, and a list is spliced in. */
export function code(texts, ...values) {
  if (!parsedTemplates.has(texts))
    parsedTemplates.set(
      texts,
      texts.map((text) => [...Buffer.from(text.replace(/;.*|\s/g, ''), 'hex')]),
    );
  const bytes = [];
  parsedTemplates.get(texts).forEach((fixed, index) => {
    const value = values[index] ?? [];
    bytes.push(...fixed, ...(typeof value === 'number' ? littleEndian(value, 4) : value));
  });
  return bytes;
}

export function littleEndian(value, size) {
  const bytes = [];
  for (let rest = BigInt(value); bytes.length < size; rest >>= 8n) bytes.push(Number(rest & 0xffn));
  return bytes;
}

export function hex(bytes) {
  return Buffer.from(bytes).toString('hex');
}

/** The little-endian number in `bytes`, with all its digits. */
export function hexValue(bytes) {
  return Buffer.from(bytes).reverse().toString('hex');
}

/** The ModRM byte and what follows it, for a register and an absolute address. */
export function absolute(bits, register, address) {
  const field = (register & 7) << 3;
  return [...(bits === 64 ? [field | 4, 0x25] : [field | 5]), ...littleEndian(address, 4)];
}

/** The prefix that gives an instruction the mode's full width, with `register` in the reg field. */
export function fullWidth(bits, register = 0) {
  return bits === 64 ? [register < 8 ? 0x48 : 0x4c] : [];
}

/** `mov register, value`, at the mode's full width. */
export function setRegister(bits, register, value) {
  const prefix = bits === 64 ? [0x48 | (register >> 3)] : [];
  return [...prefix, 0xb8 | (register & 7), ...littleEndian(value, bits / 8)];
}
