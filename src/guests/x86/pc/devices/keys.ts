// A US keyboard, in scan code set 1.

export enum Key {
  Backspace = 0x0e,
  Enter = 0x1c,
  Control = 0x1d,
  LeftShift = 0x2a,
  RightShift = 0x36,
  Alt = 0x38,
  F1 = 0x3b,
  Home = 0x47,
  Up = 0x48,
  PageUp = 0x49,
  Left = 0x4b,
  Right = 0x4d,
  End = 0x4f,
  Down = 0x50,
  PageDown = 0x51,
  Insert = 0x52,
  Delete = 0x53,
  F11 = 0x57,
  F12 = 0x58,
}

/** Added to a key's code when it comes up. */
export const RELEASED = 0x80;
/** Comes before the codes of the arrows and their neighbours. */
export const EXTENDED = 0xe0;

/** By scan code. */
export const PLAIN = "\0\x1b1234567890-=\b\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
export const SHIFTED = '\0\x1b!@#$%^&*()_+\b\0QWERTYUIOP{}\r\0ASDFGHJKL:"~\0|ZXCVBNM<>?\0*\0 ';
/** By digit. */
export const KEYPAD = [0x52, 0x4f, 0x50, 0x51, 0x4b, 0x4c, 0x4d, 0x47, 0x48, 0x49];

const DELETE = 0x7f;
const CONTROL_OFFSET = 0x40;

/** What terminals send after ESC, and `[` or `O`. */
const SEQUENCES = new Map<string, number>([
  ...Object.entries({ A: Key.Up, B: Key.Down, C: Key.Right, D: Key.Left, H: Key.Home, F: Key.End }),
  ...[Key.Home, Key.Insert, Key.Delete, Key.End, Key.PageUp, Key.PageDown, Key.Home, Key.End].map(
    (key, index) => [`${index + 1}~`, key] as const,
  ),
  ...[...'PQRS'].map((letter, index) => [letter, Key.F1 + index] as const),
  ...[11, 12, 13, 14, 15, 17, 18, 19, 20, 21].map((number, index) => [`${number}~`, Key.F1 + index] as const),
  ...Object.entries({ '23~': Key.F11, '24~': Key.F12 }),
]);

/** Set 2's code for each of set 1's. */
// prettier-ignore
const SET_2 = [
  0x00, 0x76, 0x16, 0x1e, 0x26, 0x25, 0x2e, 0x36, 0x3d, 0x3e, 0x46, 0x45, 0x4e, 0x55, 0x66, 0x0d,
  0x15, 0x1d, 0x24, 0x2d, 0x2c, 0x35, 0x3c, 0x43, 0x44, 0x4d, 0x54, 0x5b, 0x5a, 0x14, 0x1c, 0x1b,
  0x23, 0x2b, 0x34, 0x33, 0x3b, 0x42, 0x4b, 0x4c, 0x52, 0x0e, 0x12, 0x5d, 0x1a, 0x22, 0x21, 0x2a,
  0x32, 0x31, 0x3a, 0x41, 0x49, 0x4a, 0x59, 0x7c, 0x11, 0x29, 0x58, 0x05, 0x06, 0x04, 0x0c, 0x03,
  0x0b, 0x83, 0x0a, 0x01, 0x09, 0x77, 0x7e, 0x6c, 0x75, 0x7d, 0x7b, 0x6b, 0x73, 0x74, 0x79, 0x69,
  0x72, 0x7a, 0x70, 0x71, 0x84, 0x60, 0x61, 0x78, 0x07,
];
const SET_2_RELEASED = 0xf0;

export function inSet2(code: number): number[] {
  if (code === EXTENDED) return [code];
  return code & RELEASED ? [SET_2_RELEASED, SET_2[code & ~RELEASED]] : [SET_2[code]];
}

const tap = (key: number): number[] => [key, key | RELEASED];
const holding = (key: Key, codes: number[]): number[] => [key, ...codes, key | RELEASED];

/** The codes that type a byte of code page 437. One that has no key is typed as its number, with Alt held. */
export function codesOfByte(byte: number): number[] {
  const character = byte === 0x0a ? '\r' : String.fromCharCode(byte);
  if (byte !== 0 && SHIFTED.includes(character) && (character === '*' || !PLAIN.includes(character)))
    return holding(Key.LeftShift, tap(SHIFTED.indexOf(character)));
  if (byte !== 0 && PLAIN.includes(character)) return tap(PLAIN.indexOf(character));
  if (byte === DELETE) return holding(Key.Control, tap(Key.Backspace));
  if (byte > DELETE)
    return holding(
      Key.Alt,
      [...String(byte)].flatMap((digit) => tap(KEYPAD[Number(digit)])),
    );
  const named = String.fromCharCode(byte + CONTROL_OFFSET);
  return holding(Key.Control, tap(Math.max(PLAIN.indexOf(named), SHIFTED.indexOf(named))));
}

/** For what follows ESC and `[` or `O`. A modifier, as in `1;5A`, is left out. */
export function codesOfSequence(sequence: string): number[] | undefined {
  const key = SEQUENCES.get(sequence.replace(/^1;\d+(?=[A-Z])|;\d+/, ''));
  if (key === undefined) return undefined;
  return key >= Number(Key.Home) && key <= Number(Key.Delete) ? tap(key).flatMap((code) => [EXTENDED, code]) : tap(key);
}
