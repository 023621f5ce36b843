import type { RegionView } from '../../protocol.js';
import { byId, classes, element, fill, moveByArrows, setText, span } from '../dom.js';
import { counted, hex } from '../format.js';
import { attempt } from '../notice.js';
import type { Session } from '../session.js';
import type { Pane } from './pane.js';

const NOTHING_YET =
  'Nothing is translated yet. Hotblock interprets a program until some of it is hot, after a few million instructions, ' +
  'and then compiles those regions to WebAssembly. Try an example “at full speed”.';

const DROPPED = 'This region was dropped, for a breakpoint or a change to its code.';

/** The regions that have been compiled, and the WebAssembly of one of them. */
export class TranslationPane implements Pane {
  readonly element = byId('translation');
  private readonly list = byId('regions');
  private readonly text = byId('wasm');
  private regions: RegionView[] = [];
  private chosen?: number;
  /** Of the region whose text is shown. One that has grown is another. */
  private shown?: string;

  constructor(private readonly session: Session) {
    moveByArrows(this.list);
  }

  clear(): void {
    this.chosen = undefined;
    this.regions = [];
    attempt(this.refresh());
  }

  setRegions(regions: RegionView[]): void {
    this.regions = regions;
  }

  async refresh(): Promise<void> {
    const { regions } = this;
    const chosen = regions.find(({ key }) => key === this.chosen) ?? regions.at(0);
    this.element.classList.toggle('empty', !chosen);
    const summary = `${counted(regions.length, 'region')} of hot code, compiled to WebAssembly`;
    setText(byId('translation-summary'), !chosen ? NOTHING_YET : chosen.isDropped ? DROPPED : summary);
    fill(
      this.list,
      regions.map((region) => this.rowOf(region, region === chosen)),
    );
    const identity = JSON.stringify([this.session.generation, chosen]);
    if (identity === this.shown) return;
    this.shown = identity;
    // The first takes a moment, which the console and the other views should not wait for.
    if (chosen) attempt(this.showText(chosen.key, identity));
    else this.text.replaceChildren();
  }

  private async showText(key: number, identity: string): Promise<void> {
    const text = await this.session.worker.call('regionText', key);
    if (identity !== this.shown) return;
    this.text.textContent = text ?? '';
    this.text.scrollTo(0, 0);
  }

  private rowOf({ key, place, blocks, isDropped }: RegionView, isChosen: boolean): HTMLElement {
    const onclick = (): void => {
      this.chosen = key;
      attempt(this.refresh());
    };
    return element(
      'button',
      { className: classes({ row: true, current: isChosen }), name: String(key), tabIndex: isChosen ? 0 : -1, onclick },
      span('text', place.symbol ?? hex(place.address)),
      span('source', isDropped ? 'dropped' : counted(blocks, 'block')),
    );
  }
}
