import type { MemoryView, TargetView } from '../../../debug/views.js';
import { byId, classes, element, fill, hint, span } from '../dom.js';
import { hex } from '../format.js';
import { attempt } from '../notice.js';
import type { Session } from '../session.js';
import { ADDRESS_SPACE, onAddress } from './address-form.js';
import { editInPlace, isBeingEdited } from './edit-in-place.js';
import type { Pane } from './pane.js';

/** As the style sheet has it. */
const ROW_PIXELS = 19;
const NARROW_PIXELS = 590;

/** A window on the whole address space, which the wheel and the arrow keys move. */
export class MemoryPane implements Pane {
  readonly element = byId('memory-rows');
  private readonly field = byId<HTMLInputElement>('memory-address');
  private readonly format = byId<HTMLSelectElement>('memory-format');
  private readonly landmarks = byId<HTMLSelectElement>('landmarks');
  private address?: number;
  private rowUnits = 16;
  private wheeled = 0;
  /** By address, at this stop and at the one before, as far as they were in sight. */
  private seen = new Map<number, number | undefined>();
  private seenBefore = this.seen;
  private seenAt: unknown;

  constructor(private readonly session: Session) {
    const { element, format, landmarks } = this;
    onAddress('memory-form', session, (address) => this.visit(address));
    landmarks.onchange = () => {
      this.visit(Number(landmarks.value));
      landmarks.value = '';
    };
    format.onchange = () => attempt(this.refresh());
    element.addEventListener('wheel', (event) => this.onWheel(event), { passive: false });
    element.ondblclick = ({ target }) => this.edit(target as HTMLElement);
    element.onkeydown = (event) => {
      if (event.key === 'Enter') this.edit(element.querySelector('[data-at]'));
      const rows = { ArrowUp: -1, ArrowDown: 1, PageUp: -this.rows, PageDown: this.rows }[event.key];
      if (rows === undefined) return;
      event.preventDefault();
      this.scroll(rows);
    };
    new ResizeObserver(() => element.clientHeight > 0 && attempt(this.refresh())).observe(element);
  }

  private get rows(): number {
    return Math.ceil(this.element.clientHeight / ROW_PIXELS);
  }

  clear(): void {
    this.address = undefined;
    this.field.value = '';
    this.element.replaceChildren();
  }

  visit(address: number): void {
    this.address = Math.min(Math.max(0, address), ADDRESS_SPACE - this.rows * this.rowUnits);
    attempt(this.refresh());
  }

  async refresh(): Promise<void> {
    const { worker, stop, phase } = this.session;
    const landmarks = await worker.call('landmarks');
    if (!landmarks) return;
    const options = landmarks.map(({ name, address }) => new Option(name, String(address)));
    fill(this.landmarks, [new Option('Jump to…', ''), ...options]);
    // Until the user picks a place, it follows the data, which an edit may move.
    const address = this.address ?? (landmarks.find(({ name }) => name === 'data') ?? landmarks[0])?.address ?? 0;
    const rowBytes = this.element.clientWidth < NARROW_PIXELS ? 8 : 16;
    const memory = await worker.call('memory', address, this.rows * rowBytes);
    if (!memory || isBeingEdited(this.element)) return;
    if (this.seenAt !== stop) [this.seenBefore, this.seen, this.seenAt] = [this.seen, new Map(), stop];
    if (phase === 'ready' || phase === 'running') this.seenBefore = new Map();
    this.rowUnits = rowBytes / memory.unitBytes;
    this.element.dataset.address = String(address);
    const rows = Array.from({ length: memory.bytes.length / rowBytes }, (_, row) =>
      this.rowOf(memory, row * rowBytes, rowBytes),
    );
    fill(this.element, rows.length > 0 ? rows : [hint('There is no memory here.')]);
  }

  private rowOf(memory: MemoryView & TargetView, start: number, length: number): HTMLElement {
    const { address, unitBytes, wordBytes, isBigEndian } = memory;
    const bytes = memory.bytes.slice(start, start + length);
    const changes = bytes.map((byte, index) => {
      const at = address * unitBytes + start + index;
      this.seen.set(at, byte);
      return this.seenBefore.has(at) && this.seenBefore.get(at) !== byte;
    });
    const size = this.format.value === 'words' ? wordBytes : unitBytes;
    const cells = Array.from({ length: length / size }, (_, index) => {
      const part = bytes.slice(index * size, (index + 1) * size);
      const digits = part.map((byte) => (byte === undefined ? '··' : hex(byte, 2)));
      const changed = changes.slice(index * size, (index + 1) * size).includes(true);
      const cell = span(
        classes({ changed, zero: !part.some(Boolean) }),
        (isBigEndian ? digits : digits.reverse()).join(''),
      );
      if (!part.includes(undefined)) cell.dataset.at = String(address + (start + index * size) / unitBytes);
      return cell;
    });
    const text = bytes.map((byte = 0) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·')).join('');
    return element(
      'div',
      'row',
      span('address', hex(address + start / unitBytes)),
      span('cells', ...cells),
      span('characters', text),
    );
  }

  private edit(cell: HTMLElement | null): void {
    const { session } = this;
    if (cell?.dataset.at === undefined || session.phase === 'running') return;
    const [address, digits] = [Number(cell.dataset.at), cell.textContent!];
    editInPlace(cell, `New value at ${hex(address)}`, `0x${digits}`, (text) =>
      attempt(session.adoptEdit(session.worker.call('writeMemory', address, digits.length / 2, text))),
    );
  }

  private onWheel(event: WheelEvent): void {
    if (event.ctrlKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    event.preventDefault();
    this.wheeled += event.deltaMode === event.DOM_DELTA_PIXEL ? event.deltaY / ROW_PIXELS : event.deltaY;
    this.scroll(Math.trunc(this.wheeled));
    this.wheeled %= 1;
  }

  private scroll(rows: number): void {
    if (rows !== 0) this.visit((this.address ?? Number(this.element.dataset.address ?? 0)) + rows * this.rowUnits);
  }
}
