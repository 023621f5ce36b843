import { attempt } from '../notice.js';
import type { Session } from '../session.js';

const csi = (ending: string): string => `\x1b[${ending}`;

/** As xterm sends them, but for Enter and Backspace: see Terminal.useRawKeys. */
const SEQUENCES: Record<string, string> = {
  Enter: '\n',
  Backspace: '\b',
  Tab: '\t',
  Escape: '\x1b',
  ArrowUp: csi('A'),
  ArrowDown: csi('B'),
  ArrowRight: csi('C'),
  ArrowLeft: csi('D'),
  Home: csi('H'),
  End: csi('F'),
  Insert: csi('2~'),
  Delete: csi('3~'),
  PageUp: csi('5~'),
  PageDown: csi('6~'),
  ...Object.fromEntries([...'PQRS'].map((letter, index) => [`F${index + 1}`, `\x1bO${letter}`])),
  ...Object.fromEntries([15, 17, 18, 19, 20, 21].map((code, index) => [`F${index + 5}`, csi(`${code}~`)])),
};

/** What a program that takes single keys gets. Undefined for those left to the browser: Shift+Tab leaves, and Ctrl+V pastes. */
function sequenceOf({ key, ctrlKey, altKey, metaKey, shiftKey, isComposing }: KeyboardEvent): string | undefined {
  if (metaKey || isComposing || (key === 'Tab' && shiftKey)) return undefined;
  // With both, it is AltGr.
  if (ctrlKey && !altKey) return /^[a-uw-z]$/.test(key) ? String.fromCharCode(key.charCodeAt(0) & 0x1f) : undefined;
  return [...key].length === 1 ? key : SEQUENCES[key];
}

/** Sends the program each key that is pressed in `target`, and what is pasted there, while `isOn`. */
export function forwardKeys(target: HTMLElement, session: Session, isOn = () => true): void {
  const forward = (event: Event, text: string | null | undefined): void => {
    if (!text || !isOn() || !session.takesInput) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    attempt(session.type(text));
  };
  target.addEventListener('keydown', (event) => forward(event, sequenceOf(event)));
  target.addEventListener('paste', (event) =>
    forward(event, event.clipboardData?.getData('text').replaceAll('\r', '')),
  );
  // From a keyboard on a screen, whose keys have no names.
  target.addEventListener('beforeinput', (event) => forward(event, event.data));
}
