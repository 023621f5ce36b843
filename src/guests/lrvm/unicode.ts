export const REPLACEMENT_CHARACTER = 0xfffd;

/** Whether UTF-8 can encode the code point. */
export function isScalarValue(code: number): boolean {
  return code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
}
