import type { RegisterView } from '../../../debug/views.js';
import { byId, classes, element, fill, moveByArrows, span } from '../dom.js';
import { attempt } from '../notice.js';
import { recall, remember } from '../preferences.js';
import type { Session } from '../session.js';
import { editInPlace, isBeingEdited } from './edit-in-place.js';
import type { Pane } from './pane.js';

const GROUPS: Record<RegisterView['group'], string> = {
  general: 'General',
  float: 'Floating point',
  vector: 'Vector',
  system: 'System',
};

/** In characters. A longer value has a row to itself. */
const WIDEST_COLUMN = 24;
/** These always show the names of the flags that are set. */
const FLAGS = /^(?:[er]flags|af|rsf)$/;

export class RegistersPane implements Pane {
  readonly element = byId('registers');
  private readonly group = byId<HTMLSelectElement>('register-group');
  private readonly format = byId<HTMLSelectElement>('register-format');

  constructor(private readonly session: Session) {
    this.group.onchange = () => attempt(this.refresh());
    this.format.onchange = () => {
      remember(`registers.${this.group.value}`, this.format.value);
      attempt(this.refresh());
    };
    moveByArrows(this.element);
  }

  clear(): void {
    this.element.replaceChildren();
    this.group.value = 'general';
  }

  async refresh(): Promise<void> {
    const all = await this.session.worker.call('registers');
    if (!all || isBeingEdited(this.element)) return;
    const group = this.showGroups(all);
    const hasFlags = ({ name }: RegisterView): number => Number(FLAGS.test(name));
    const registers = all.filter((register) => register.group === group).sort((a, b) => hasFlags(a) - hasFlags(b));
    this.format.value = recall(`registers.${group}`) ?? (['float', 'vector'].includes(group) ? 'text' : 'hex');
    const texts = registers.map((register) => textOf(register, this.format.value === 'hex'));
    // Columns are never narrower than in hexadecimal, so that they seldom move as values change.
    const widths = registers.map(({ bits = 0 }, index) => Math.max(texts[index].length, Math.min(bits, 64) / 4 + 2));
    const widest = (candidates: number[]): string => `${Math.ceil(Math.max(2, ...candidates))}ch`;
    const { style } = this.element;
    style.setProperty('--name-width', widest(registers.map(({ name }) => (FLAGS.test(name) ? 0 : name.length))));
    const isWide = (index: number): boolean => widths[index] > WIDEST_COLUMN || FLAGS.test(registers[index].name);
    style.setProperty('--value-width', widest(widths.filter((_, index) => !isWide(index))));
    const cells = registers.map((register, index) => this.cellOf(register, texts[index], isWide(index)));
    if (cells.length > 0) cells[0].tabIndex = 0;
    fill(this.element, cells);
  }

  /** Gives the one that is chosen. */
  private showGroups(registers: RegisterView[]): string {
    const present = Object.entries(GROUPS).filter(([id]) => registers.some(({ group }) => group === id));
    fill(
      this.group,
      present.map(([id, title]) => new Option(title, id)),
    );
    this.group.hidden = present.length < 2;
    return this.group.value || 'general';
  }

  private cellOf({ name, hex, text, value, isChanged }: RegisterView, shown: string, wide: boolean): HTMLElement {
    const { phase } = this.session;
    const changed = isChanged && phase !== 'running' && phase !== 'ready';
    const cell = element(
      'button',
      {
        className: classes({ register: true, changed, wide, zero: !value }),
        name,
        title: `${name} = ${hex}\n${text}${changed ? '\nChanged since the last stop' : ''}`,
        tabIndex: -1,
        onclick: () => this.edit(cell, name, hex),
      },
      span('name', name),
      span('value', shown),
    );
    return cell;
  }

  private edit(cell: HTMLElement, name: string, value: string): void {
    const { session } = this;
    if (session.phase === 'running') return;
    editInPlace(cell, `New value of ${name}`, value, (text) =>
      attempt(session.adoptEdit(session.worker.call('setRegister', name, text))),
    );
  }
}

function textOf({ name, value, hex, text }: RegisterView, isHex: boolean): string {
  if (value === undefined) return text;
  return FLAGS.test(name) ? `${hex}  ${text}` : isHex ? hex : text;
}
