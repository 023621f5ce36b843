import type { BreakpointRequest } from '../../protocol.js';
import type { BreakpointList } from '../breakpoint-list.js';
import { byId, classes, element, fill, hint, span } from '../dom.js';
import { counted } from '../format.js';
import type { Session } from '../session.js';

const PLACEHOLDERS: Record<string, string> = {
  location: 'A label, a line or an address',
  watch: 'A label, a register or [address]: stops when it changes',
};

export class BreakpointsPane {
  private readonly element = byId('breakpoint-list');

  constructor(
    private readonly session: Session,
    private readonly list: BreakpointList,
  ) {
    const kind = byId<HTMLSelectElement>('breakpoint-kind');
    const field = byId<HTMLInputElement>('breakpoint-where');
    const describe = (): void => void (field.placeholder = PLACEHOLDERS[kind.value]);
    (kind.onchange = describe)();
    byId('breakpoint-form').onsubmit = (event) => {
      event.preventDefault();
      const text = field.value.trim();
      if (text !== '') list.add(kind.value === 'watch' ? { watch: text } : { location: text });
      field.value = '';
    };
  }

  show(): void {
    const rows = this.list.all.map((request) => this.rowOf(request));
    fill(this.element, rows.length > 0 ? rows : [hint("No breakpoints yet. Click beside a line's number to set one.")]);
  }

  private rowOf({ key, where, condition }: BreakpointRequest): HTMLElement {
    const { breakpoint, problem } = this.session.breakpoints.find((outcome) => outcome.key === key) ?? {};
    const title = 'line' in where ? `line ${where.line}` : 'watch' in where ? `watch ${where.watch}` : where.location;
    const line = breakpoint?.places[0]?.source?.line;
    const isElsewhere = line !== undefined && !this.session.isStale && title !== `line ${line}`;
    const field = element('input', {
      name: `condition-${key}`,
      defaultValue: condition ?? '',
      placeholder: 'Only if…',
      ariaLabel: `Condition of ${title}`,
      spellcheck: false,
      onchange: () => this.list.setCondition(key, field.value.trim() || undefined),
    });
    const onclick = (): void => this.list.remove([key]);
    return element(
      'div',
      'breakpoint',
      span(classes({ dot: true, conditional: condition, unset: problem })),
      span('where', title, isElsewhere && span('source', ` at line ${line}`)),
      field,
      span('hits', breakpoint && counted(breakpoint.hits, 'hit')),
      element('button', { name: `remove-${key}`, ariaLabel: `Remove ${title}`, onclick }, 'Remove'),
      problem !== undefined && span('problem', problem),
    );
  }
}
