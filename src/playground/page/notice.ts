import { byId, element } from './dom.js';
import { Abandoned } from './worker-client.js';

const SHOWN_MS = 8000;

let timer: ReturnType<typeof setTimeout> | undefined;

/** A message that floats over the page for a while, perhaps with a way to take back what it tells of. */
export function notify(message: string, undo?: () => void): void {
  const notice = byId('notice');
  const hide = (): void => void (notice.hidden = true);
  const button = undo && element('button', { onclick: undo }, 'Undo');
  notice.replaceChildren(element('span', '', message), button ?? '');
  notice.hidden = false;
  notice.onclick = hide;
  clearTimeout(timer);
  timer = setTimeout(hide, SHOWN_MS);
}

/** For work that the user has set off, and that nothing awaits. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: Error) => error instanceof Abandoned || notify(error.message));
}
