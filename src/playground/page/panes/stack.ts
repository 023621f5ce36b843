import type { Place, StackSlot } from '../../../debug/views.js';
import { byId, element, fill, hint, span } from '../dom.js';
import { hex } from '../format.js';
import type { Session } from '../session.js';
import type { Pane } from './pane.js';

/** The stack's words, and beside them the calls that led here. */
export class StackPane implements Pane {
  readonly element = byId('stack-slots');
  private readonly calls = byId('calls');

  constructor(
    private readonly session: Session,
    private readonly visit: (place: Place) => void,
  ) {}

  clear(): void {
    this.element.replaceChildren();
    this.calls.replaceChildren();
  }

  async refresh(): Promise<void> {
    const stack = await this.session.worker.call('stack');
    if (!stack) return;
    const slots = stack.slots.length > 0 ? stack.slots.map(rowOfSlot) : [hint('There is nothing on a stack.')];
    fill(this.element, [element('h3', '', 'Words, from the top'), ...slots]);
    const hasExited = this.session.stop?.reason === 'exited';
    const calls = hasExited ? [hint('The program has exited.')] : stack.calls.map((place) => this.rowOfCall(place));
    fill(this.calls, [element('h3', '', 'Calls, latest first'), ...calls]);
  }

  private rowOfCall(place: Place): HTMLElement {
    const { address, symbol, source } = place;
    return element(
      'button',
      { className: 'row', value: String(address), onclick: () => this.visit(place) },
      span('', symbol ?? hex(address)),
      source && span('source', `line ${source.line}`),
    );
  }
}

function rowOfSlot({ address, hex: value, pointers, symbol }: StackSlot): HTMLElement {
  return element(
    'div',
    'row',
    span('address', hex(address)),
    span('', value),
    pointers.length > 0 && span('pointers', `← ${pointers.join(', ')}`),
    symbol !== undefined && element('span', { className: 'source', title: symbol }, symbol),
  );
}
