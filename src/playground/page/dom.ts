// Strings become text nodes here, and nowhere does the page parse HTML, so a guest's text cannot become markup.

type Child = Node | string | false | undefined;
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<HTMLElementTagNameMap[Tag]>;

export function byId<Kind extends Element = HTMLElement>(id: string): Kind {
  return document.querySelector<Kind>(`#${id}`)!;
}

/** `properties` may be just the class. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: string | Properties<Tag>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return Object.assign(made, typeof properties === 'string' ? { className: properties } : properties);
}

export function span(className: string, ...children: Child[]): HTMLSpanElement {
  return element('span', className, ...children);
}

export function classes(flags: Record<string, unknown>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(' ');
}

/** In place of a pane's contents. */
export function hint(text: string): HTMLElement {
  return element('p', 'hint', text);
}

/** Leaves equal text alone, which a screen reader would otherwise announce again. */
export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Replaces only the children that differ, so that a refresh takes away neither a click in progress nor a selection.
 * The focus goes on to the element with the same `name`.
 */
export function fill(parent: Element, children: Element[]): void {
  const focused = parent.contains(document.activeElement) ? document.activeElement!.getAttribute('name') : null;
  children.forEach((child, index) => {
    const old = parent.children[index];
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (parent.children.length > children.length) parent.lastElementChild!.remove();
  if (focused === null || parent.contains(document.activeElement)) return;
  parent.querySelector<HTMLElement>(`[name="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

/** Makes a list of buttons one stop for Tab, within which the arrow keys move. */
export function moveByArrows(list: HTMLElement): void {
  const steps: Record<string, number> = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 };
  list.addEventListener('keydown', (event) => {
    const buttons = [...list.querySelectorAll<HTMLElement>('button:not([hidden])')];
    const index = buttons.indexOf(event.target as HTMLElement);
    if (index < 0 || !(event.key in steps)) return;
    event.preventDefault();
    buttons[index + steps[event.key]]?.focus();
  });
}
