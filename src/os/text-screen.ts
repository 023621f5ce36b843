/** A guest's screen of characters, as a PC's display holds it. Read it between slices. */
export interface TextScreen {
  readonly columns: number;
  readonly rows: number;
  /** False if the user has asked for plain output instead. */
  readonly isWanted: boolean;
  /**
   * Row by row, two bytes a cell: a character of code page 437, then its colours, as indexes into `PALETTE`. The low four
   * bits are the foreground's, and the high four the background's. The result is a copy.
   */
  cells(): Uint8Array;
  /** From 0. Undefined while it is hidden. */
  cursor(): { column: number; row: number } | undefined;
  /**
   * For whoever draws the screen: text that the firmware puts on it no longer goes to standard output as well.
   * `onScroll` gets the cells of each row that such text pushes off the top.
   */
  show(onScroll?: (row: Uint8Array) => void): void;
}

// prettier-ignore
export const PALETTE = [
  '#000000', '#0000aa', '#00aa00', '#00aaaa', '#aa0000', '#aa00aa', '#aa5500', '#aaaaaa',
  '#555555', '#5555ff', '#55ff55', '#55ffff', '#ff5555', '#ff55ff', '#ffff55', '#ffffff',
];

/** Light grey on black. */
export const PLAIN_COLOURS = 0x07;

/** What the screen shows for each byte. None is a control character. */
export const CODE_PAGE_437 =
  ' ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼' +
  ' !"#$%&\'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~⌂' +
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»' +
  '░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀' +
  'αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ ';

/** A line for each row, without the spaces at its end, and without the empty rows at the bottom. */
export function textOfScreen(screen: TextScreen): string {
  const cells = screen.cells();
  const characters = Array.from({ length: cells.length / 2 }, (_, index) => CODE_PAGE_437[cells[2 * index]]).join('');
  const lines = Array.from({ length: screen.rows }, (_, row) =>
    characters.slice(row * screen.columns, (row + 1) * screen.columns).trimEnd(),
  );
  while (lines.at(-1) === '') lines.pop();
  return lines.map((line) => `${line}\n`).join('');
}
