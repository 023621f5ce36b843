/** White space within a line, with the no-break and zero-width kinds that come from slides and web pages. */
export function isBlank(code: number): boolean {
  if (code < 0x80) return code === 0x20 || (code >= 0x09 && code <= 0x0d && code !== 0x0a);
  return (code >= 0x2000 && code <= 0x200f) || OTHER_BLANKS.includes(code);
}

const OTHER_BLANKS = [0x85, 0xa0, 0xad, 0x1680, 0x180e, 0x2028, 0x2029, 0x202f, 0x205f, 0x2060, 0x3000, 0xfeff];

let foreignLetter: RegExp | undefined;

/** A letter or an accent outside ASCII. */
export function isForeignLetter(code: number): boolean {
  if (!(code >= 0x80)) return false;
  // Made on demand: a Unicode class is slow to build, and few programs need it.
  foreignLetter ??= new RegExp('[\\p{L}\\p{M}]', 'u');
  return foreignLetter.test(String.fromCharCode(code));
}

/** What word processors put in place of ASCII punctuation. */
const LOOK_ALIKES = [
  { characters: '“”„‟″«»', name: 'a curly quote', plain: 'a straight quote (")' },
  { characters: '‘’‚‛′´', name: 'a curly quote', plain: "a straight quote (')" },
  { characters: '‐‑‒–—―−', name: 'a typographic dash', plain: 'a minus sign (-)' },
];

/** Names a typographic stand-in for an ASCII character, and says what to type. */
export function describeLookAlike(character: string): string | undefined {
  const match = LOOK_ALIKES.find(({ characters }) => characters.includes(character));
  return match && `${character} is ${match.name}, as word processors write; replace it with ${match.plain}`;
}

/** The message for a character that no token can begin with. */
export function describeStray(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  const number = `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
  if (codePoint < 0x20 || (codePoint >= 0x7f && codePoint < 0xa0)) return `unexpected control character ${number}`;
  return describeLookAlike(character) ?? `unexpected character '${character}'${codePoint < 0x80 ? '' : ` (${number})`}`;
}
