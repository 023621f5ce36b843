import type { InstructionView } from '../../../debug/views.js';
import { byId, classes, element, fill, hint, moveByArrows, span } from '../dom.js';
import { hex } from '../format.js';
import { attempt } from '../notice.js';
import type { Session } from '../session.js';
import { onAddress } from './address-form.js';
import type { Pane } from './pane.js';

const RANGE = { before: 40, count: 200 };
/** The listing stays where it is while the pc is this many instructions from its end. */
const MARGIN = 20;

export class DisassemblyPane implements Pane {
  readonly element = byId('instructions');
  /** What the listing is built around. */
  private anchor?: number;
  /** An address that the user has asked to see, until the machine next moves. */
  private visited?: number;

  constructor(
    private readonly session: Session,
    private readonly toggleBreakpoint: (address: number) => void,
  ) {
    moveByArrows(this.element);
    onAddress('code-form', session, (address) => this.visit(address));
  }

  clear(): void {
    this.anchor = this.visited = undefined;
    this.element.replaceChildren();
    byId<HTMLFormElement>('code-form').reset();
  }

  visit(address: number): void {
    this.visited = address;
    attempt(this.refresh());
  }

  followPc(): void {
    this.visited = undefined;
  }

  async refresh(): Promise<void> {
    const { visited } = this;
    // A listing that chased a running pc could be neither read nor clicked.
    const isStill = this.session.phase === 'running' && visited === undefined && this.anchor !== undefined;
    const isFocal = ({ address, isCurrent }: InstructionView): boolean =>
      visited === undefined ? isCurrent && !isStill : address === visited;
    const list = (address?: number): Promise<InstructionView[] | undefined> =>
      this.session.worker.call('disassemble', { ...RANGE, address });
    let instructions = await list(this.anchor);
    const index = instructions?.findIndex(isFocal) ?? -1;
    const hasMoved = !isStill && (this.anchor === undefined || index < 0 || index > RANGE.count - MARGIN);
    if (hasMoved) instructions = await list(visited);
    if (!instructions) return;
    if (hasMoved) this.anchor = instructions.find(isFocal)?.address;

    const before = this.element.querySelector('.focal');
    const isPadding = instructions.map(
      (each) =>
        /^[0 ]+$/.test(each.code) && !each.source && each.labels.length === 0 && !each.hasBreakpoint && !isFocal(each),
    );
    const rows = instructions.flatMap((instruction, at) => {
      // Zeros around the code would fill the listing with instructions that no one wrote. One alone may be a nop.
      if (isPadding[at] && isPadding[at - 1]) return [];
      if (isPadding[at] && isPadding[at + 1]) return [element('div', 'padding', '(zeros)')];
      const labels = instruction.labels.map((label) => element('div', 'label', `${label}:`));
      return [...labels, this.rowOf(instruction, isFocal(instruction))];
    });
    this.element.style.setProperty(
      '--code-width',
      `${Math.min(20, Math.max(...instructions.map(({ code }) => code.length)))}ch`,
    );
    fill(this.element, rows.length > 0 ? rows : [hint('There is no code at this address.')]);
    const focal = this.element.querySelector('.focal');
    if (focal && (hasMoved || focal.getAttribute('name') !== before?.getAttribute('name'))) this.reveal(focal);
  }

  /** Unlike `scrollIntoView`, this never scrolls the page. */
  private reveal(row: Element): void {
    const [pane, { top, bottom, height }] = [this.element, row].map((each) => each.getBoundingClientRect());
    const isInSight = top - height >= pane.top && bottom + height <= pane.bottom;
    if (!isInSight) this.element.scrollTop += top - pane.top - pane.height / 3;
  }

  /** A click anywhere but in the margin is left for selecting text. */
  private rowOf(instruction: InstructionView, isFocal: boolean): HTMLElement {
    const { address, code, text, source, startsLine, isCurrent, hasBreakpoint } = instruction;
    const margin = element(
      'button',
      {
        className: 'margin',
        name: `break-${address}`,
        title: 'Breakpoint',
        ariaLabel: `Breakpoint at ${hex(address)}, ${text}`,
        ariaPressed: String(hasBreakpoint),
        tabIndex: isFocal ? 0 : -1,
        onclick: () => this.toggleBreakpoint(address),
      },
      span(classes({ dot: hasBreakpoint })),
      span('address', hex(address)),
    );
    const current = isCurrent && this.session.phase !== 'running' && this.session.stop?.reason !== 'exited';
    const row = element(
      'div',
      classes({ row: true, current, focal: isFocal }),
      margin,
      element('span', { className: 'code', title: code }, code),
      span('text', text),
      source && startsLine && span('source', `${source.line}: ${source.text.trim().replace(/\s+/g, ' ')}`),
    );
    row.setAttribute('name', `row-${address}`);
    return row;
  }
}
