import { element } from '../dom.js';

/** Puts a field where `shown` is, until Enter, Escape or the focus leaves. `commit` gets a value that was changed. */
export function editInPlace(shown: HTMLElement, label: string, value: string, commit: (text: string) => void): void {
  const input = element('input', { className: 'in-place', value, ariaLabel: label, spellcheck: false });
  const owner = shown.closest<HTMLElement>('[tabindex]');
  const close = (): void => {
    input.onblur = null;
    input.replaceWith(shown);
  };
  input.onblur = close;
  input.onkeydown = (event) => {
    event.stopPropagation();
    if (event.key !== 'Enter' && event.key !== 'Escape') return;
    event.preventDefault();
    close();
    owner?.focus();
    if (event.key === 'Enter' && input.value !== value) commit(input.value);
  };
  input.style.gridColumn = getComputedStyle(shown).gridColumn;
  shown.replaceWith(input);
  input.focus();
  input.select();
}

/** A refresh would take the field away. */
export function isBeingEdited(pane: HTMLElement): boolean {
  return pane.querySelector('.in-place') !== null;
}
