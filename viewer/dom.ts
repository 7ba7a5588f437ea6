// Strings only ever become text nodes and attribute values, so nothing in an archive can turn into markup.

export type Child = Node | string | false | undefined | readonly Child[];
/** A function is the listener of the event that its key names; a key that starts with `--` is a CSS variable. */
type Attributes = Record<string, string | number | boolean | undefined | (() => void)>;

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(update(document.createElement(tag), attributes), children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(update(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes), children);
}

export function update<Target extends HTMLElement | SVGElement>(
  element: Target,
  attributes: Attributes,
): Target {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (name.startsWith('--')) element.style.setProperty(name, String(value));
    else if (value === false || value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
  return element;
}

/** Replaces an element's content. If that had the focus, it goes to the new control of the same label, or to the element. */
export function fill<Target extends Element>(element: Target, ...children: Child[]): Target {
  const append = (child: Child): void => {
    if (typeof child === 'string' || child instanceof Node) element.append(child);
    else if (child) child.forEach(append);
  };
  const focused = document.activeElement;
  const hadFocus = focused !== element && element.contains(focused);
  element.replaceChildren();
  append(children);
  if (hadFocus) {
    const label = focused?.getAttribute('aria-label');
    focus((label && element.querySelector(`[aria-label="${CSS.escape(label)}"]`)) || element);
  }
  return element;
}

/** Moves the keyboard's focus to an element, even to one that is no control. */
export function focus(element: Element): void {
  if (!(element instanceof HTMLElement)) return;
  if (element.tabIndex < 0) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}
