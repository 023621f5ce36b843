import { recall, remember } from '../preferences.js';

/** In per cent of what a splitter divides. */
const [LEAST, MOST, KEY_STEP] = [12, 88, 3];

/** Each sets the style sheet's `--NAME-share`, by dragging or with the arrow keys. A double click takes that back. */
export function setUpSplitters(): void {
  for (const splitter of document.querySelectorAll<HTMLElement>('.splitter')) {
    const name = `${splitter.dataset.share}-share`;
    const isVertical = splitter.ariaOrientation === 'vertical';
    const shareAt = ({ x, y }: { x: number; y: number }): number => {
      const whole = splitter.parentElement!.getBoundingClientRect();
      return 100 * (isVertical ? (x - whole.x) / whole.width : (y - whole.y) / whole.height);
    };
    const present = (): number => shareAt(splitter.getBoundingClientRect());
    const apply = (value: string): void => {
      document.body.style.setProperty(`--${name}`, value);
      splitter.ariaValueNow = String(Math.round(present()));
      remember(name, value);
    };
    const move = (share: number): void => apply(`${Math.min(MOST, Math.max(LEAST, share)).toFixed(1)}%`);

    Object.assign(splitter, { role: 'separator', tabIndex: 0 });
    apply(recall(name) ?? '');
    splitter.onpointerdown = (event) => {
      event.preventDefault();
      splitter.setPointerCapture(event.pointerId);
    };
    splitter.onpointermove = (event) => splitter.hasPointerCapture(event.pointerId) && move(shareAt(event));
    splitter.ondblclick = () => apply('');
    splitter.onkeydown = ({ key }) => {
      const direction = (isVertical ? ['ArrowLeft', 'ArrowRight'] : ['ArrowUp', 'ArrowDown']).indexOf(key);
      if (direction >= 0) move(present() + (direction === 0 ? -KEY_STEP : KEY_STEP));
    };
  }
}
