import { byId, moveByArrows } from '../dom.js';

/** Makes tabs of a section's buttons, each of which names its panel in `data-panel`. */
export class Tabs {
  private readonly buttons: HTMLElement[];
  selected = '';

  constructor(
    section: HTMLElement,
    private readonly onSelect: () => void = () => {},
  ) {
    const list = section.querySelector<HTMLElement>('[role=tablist]')!;
    this.buttons = [...list.querySelectorAll('button')];
    for (const button of this.buttons) {
      const panel = button.dataset.panel!;
      Object.assign(button, { id: `${panel}-tab`, role: 'tab' });
      button.setAttribute('aria-controls', panel);
      button.onclick = button.onfocus = () => this.select(panel);
      byId(panel).role = 'tabpanel';
      byId(panel).setAttribute('aria-labelledby', button.id);
    }
    moveByArrows(list);
    this.show(this.first);
  }

  private get first(): string {
    return this.buttons.find(({ hidden }) => !hidden)!.dataset.panel!;
  }

  select(panel: string): void {
    if (panel === this.selected) return;
    this.show(panel);
    this.onSelect();
  }

  /** A tab that comes into being is selected. */
  offer(panel: string, isOffered: boolean): void {
    const button = byId(`${panel}-tab`);
    if (button.hidden !== isOffered) return;
    button.hidden = !isOffered;
    if (isOffered || panel === this.selected) this.select(isOffered ? panel : this.first);
  }

  private show(panel: string): void {
    this.selected = panel;
    for (const button of this.buttons) {
      const isSelected = button.dataset.panel === panel;
      button.ariaSelected = String(isSelected);
      button.tabIndex = isSelected ? 0 : -1;
      byId(button.dataset.panel!).hidden = !isSelected;
    }
  }
}
