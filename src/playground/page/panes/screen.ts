import { CODE_PAGE_437, PALETTE, textOfScreen, type TextScreen } from '../../../os/text-screen.js';
import type { ScreenView } from '../../protocol.js';
import { byId, element, setText } from '../dom.js';
import type { Session } from '../session.js';
import { forwardKeys } from './keys.js';

/** Of the canvas, for 80 by 25 cells: twice a VGA's, to stay sharp when it is scaled. */
const [WIDTH, HEIGHT] = [1440, 800];

/** Characters that must meet their neighbours exactly, as left, top, width, height and opacity. */
const BLOCKS: Record<string, [number, number, number, number, number]> = {
  '█': [0, 0, 1, 1, 1],
  '▀': [0, 0, 1, 0.5, 1],
  '▄': [0, 0.5, 1, 0.5, 1],
  '▌': [0, 0, 0.5, 1, 1],
  '▐': [0.5, 0, 0.5, 1, 1],
  '░': [0, 0, 1, 1, 0.25],
  '▒': [0, 0, 1, 1, 0.5],
  '▓': [0, 0, 1, 1, 0.75],
};
const CURSOR = [0, 0.85, 1, 0.12, 1];

/** The PC's text screen. The canvas holds the same as text, for screen readers. */
export class ScreenPane {
  private readonly element = byId('screen');
  private readonly canvas = element('canvas', { width: WIDTH, height: HEIGHT });
  private readonly context = this.canvas.getContext('2d', { alpha: false })!;
  private drawn?: ScreenView;

  constructor(session: Session) {
    this.element.append(this.canvas);
    forwardKeys(this.element, session);
  }

  focus(): void {
    this.element.focus();
  }

  show(screen: ScreenView): void {
    const { columns, rows, cells } = screen;
    const before = this.drawn?.columns === columns && this.drawn.rows === rows ? this.drawn : undefined;
    const [oldCursor, cursor] = [before, screen].map(
      (view) => view?.cursor && view.cursor.row * columns + view.cursor.column,
    );
    this.context.font = `${(0.86 * HEIGHT) / rows}px ${getComputedStyle(this.element).fontFamily}`;
    this.context.textAlign = 'center';
    for (let index = 0; index < columns * rows; index++) {
      const isSame =
        before?.cells[2 * index] === cells[2 * index] && before.cells[2 * index + 1] === cells[2 * index + 1];
      if (!isSame || (index === oldCursor) !== (index === cursor)) this.drawCell(screen, index, index === cursor);
    }
    this.drawn = screen;
    setText(this.canvas, textOfScreen({ columns, rows, cells: () => cells } as TextScreen));
  }

  private drawCell({ columns, rows, cells }: ScreenView, index: number, hasCursor: boolean): void {
    const { context } = this;
    const [width, height] = [WIDTH / columns, HEIGHT / rows];
    const [x, y] = [(index % columns) * width, Math.floor(index / columns) * height];
    const [character, colours] = [CODE_PAGE_437[cells[2 * index]], cells[2 * index + 1]];
    const paint = ([left, top, across, down, opacity]: number[]): void => {
      context.globalAlpha = opacity;
      context.fillRect(x + left * width, y + top * height, across * width, down * height);
      context.globalAlpha = 1;
    };
    context.fillStyle = PALETTE[colours >> 4];
    paint(BLOCKS['█']);
    context.fillStyle = PALETTE[colours & 0xf];
    if (character in BLOCKS) paint(BLOCKS[character]);
    else if (character !== ' ') this.drawGlyph(character, x, y, width, height);
    if (hasCursor) paint(CURSOR);
  }

  /** Stretched to the cell, so that lines of a box meet, and clipped to it, so that it leaves no trace in another. */
  private drawGlyph(character: string, x: number, y: number, width: number, height: number): void {
    const { context } = this;
    context.save();
    context.beginPath();
    context.rect(x, y, width, height);
    context.clip();
    context.translate(x + width / 2, y + 0.79 * height);
    context.scale(width / context.measureText(character).width, 1);
    context.fillText(character, 0, 0);
    context.restore();
  }
}
