export const REPLACEMENT_CHARACTER = 0xfffd;

/** Whether UTF-8 can encode the code point. */
export function isScalarValue(code: number): boolean {
  return code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
}

export function encodeText(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** Bad sequences become U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
}
