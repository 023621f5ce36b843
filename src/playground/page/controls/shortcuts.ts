import { byId, element } from '../dom.js';

export interface Shortcut {
  /** Such as `Shift+F7`. `Ctrl` is also a Mac's Command. */
  keys: string[];
  description: string;
  /** Absent if another part of the page serves it. */
  action?(): void;
  /** It works even while the program is taking every key. */
  isUrgent?: boolean;
}

const IS_MAC = navigator.platform.startsWith('Mac');

function nameOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  const modifiers = [(ctrlKey || metaKey) && 'Ctrl', altKey && 'Alt', shiftKey && 'Shift'].filter(Boolean);
  return [...modifiers, key?.length === 1 ? key.toUpperCase() : key].join('+');
}

/** Serves them wherever the focus is, and lists them in the help. */
export function setUpShortcuts(shortcuts: Shortcut[], programHasKeys: () => boolean): void {
  const onKey = (event: KeyboardEvent): void => {
    const shortcut = shortcuts.find(({ keys }) => keys.includes(nameOf(event)));
    if (!shortcut?.action || document.querySelector('dialog[open]')) return;
    if (programHasKeys() && !shortcut.isUrgent) return;
    event.preventDefault();
    event.stopPropagation();
    shortcut.action();
  };
  addEventListener('keydown', onKey, { capture: true });

  for (const { keys, description } of shortcuts) {
    const term = element('dt', '', ...keys.map((key) => element('kbd', '', IS_MAC ? key.replace('Ctrl', '⌘') : key)));
    byId('shortcuts').append(term, element('dd', '', description));
  }
  byId('help').onclick = () => byId<HTMLDialogElement>('help-dialog').showModal();
}
