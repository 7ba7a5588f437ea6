// Pieces that several views show.
import type { Property } from '../src/info/property-group.js';
import { addressOf, paramsOf } from './address.js';
import { type Child, fill, html, update } from './dom.js';
import { formatNumber, isolate, shorten } from './format.js';
import type { Cell } from './worker/cells.js';
import type { EdgeType, Overview, Size } from './worker/overview.js';
import type { Vertex } from './worker/vertices.js';

/** One tab's content. `signal` ends when the user leaves it. */
export type View = (graph: Overview, params: URLSearchParams, signal: AbortSignal) => Child;

/** Stepping round the colour wheel by this much keeps neighbouring types apart. */
const GOLDEN_ANGLE = 137.5;
/** A longer value starts out cut to this length, with a button for the rest. */
const LONGEST_TEXT = 200;
const NEWEST = '?at=newest';

/** The attribute that gives an element the colour of a vertex type. */
export function colourOf({ vertices }: Overview, type: string): { '--hue': number } {
  return { '--hue': 255 + GOLDEN_ANGLE * vertices.findIndex(({ name }) => name === type) };
}

export function vertexTypeName(graph: Overview, type: string): HTMLElement {
  return html('span', { class: 'type', ...colourOf(graph, type) }, isolate(type));
}

export function edgeTitle({ srcType, edgeType, dstType, directed }: EdgeType): string {
  return `${isolate(srcType)} – ${isolate(edgeType)} ${directed ? '→' : '–'} ${isolate(dstType)}`;
}

export function isNumeric({ dataType, cardinality }: Property): boolean {
  return /^(int32|int64|float|double)$/.test(dataType) && cardinality === 'single';
}

export function markOf(blank: Cell): string {
  return blank === null ? 'null' : 'empty';
}

/** A value as text. Null and the empty string are marks, which no text can imitate. `wrap` can make it a control. */
export function cellText(cell: Cell, wrap = (text: HTMLElement) => text): Child {
  if (!cell) return wrap(html('span', { class: 'mark' }, markOf(cell)));
  const text = html('span', { class: 'text', dir: 'auto' }, shorten(cell, LONGEST_TEXT));
  if (cell.length <= LONGEST_TEXT) return wrap(text);
  const toggle = () => {
    const isWhole = button.ariaExpanded !== 'true';
    button.ariaExpanded = String(isWhole);
    fill(text, isWhole ? cell : shorten(cell, LONGEST_TEXT));
  };
  const button = html(
    'button',
    { type: 'button', class: 'link whole', 'aria-expanded': 'false', click: toggle },
    `All ${formatNumber(cell.length)} characters`,
  );
  return [wrap(text), button];
}

/** A vertex's key, which leads to its neighbourhood. */
export function vertexLink(vertex: Vertex): Child {
  return cellText(vertex.key, (text) => html('a', { href: addressOf('explore', paramsOf(vertex)) }, text));
}

/** Loads the page again with the newest version, at the same place. */
export function reopenButton(): HTMLElement {
  const reopen = () => {
    // Another version must be another document, or else Back would change the address and not the page.
    if (location.search === NEWEST) location.reload();
    else location.assign(NEWEST + location.hash);
  };
  return html('button', { click: reopen }, 'Show the newest');
}

export function notice(text: string): HTMLElement {
  return html('p', { class: 'notice', role: 'status' }, text);
}

export function noRows({ damage }: Size): HTMLElement {
  return damage ? errorText(`The type is damaged. ${damage}`) : notice('The type has no rows.');
}

export function errorText(error: unknown): HTMLElement {
  return html('p', { class: 'error', role: 'alert' }, error instanceof Error ? error.message : String(error));
}

export function dropDown(
  label: string,
  options: readonly (readonly [value: string, text: string])[],
  chosen: string | undefined,
  onChange?: (value: string) => void,
): HTMLSelectElement {
  const select: HTMLSelectElement = html(
    'select',
    { 'aria-label': label, change: () => onChange?.(select.value) },
    options.map(([value, text]) => html('option', { value, selected: value === chosen }, text)),
  );
  return select;
}

/** A table whose columns at `numeric` are set to the right. */
export function table(
  head: readonly Child[] | undefined,
  rows: readonly (readonly Child[])[],
  numeric: readonly boolean[] = [],
): HTMLElement {
  const row = (tag: 'th' | 'td', cells: readonly Child[]) =>
    html(
      'tr',
      {},
      cells.map((cell, at) => html(cell ? tag : 'td', { class: numeric[at] && 'number' }, cell)),
    );
  const body = rows.map((cells) => row('td', cells));
  return scrolling(html('table', {}, head && html('thead', {}, row('th', head)), html('tbody', {}, body)));
}

/** Content that may be too wide. While it is, the keyboard can reach it, and scroll it. */
export function scrolling(content: Element): HTMLElement {
  const frame = html('div', { class: 'scroll' }, content);
  const observer = new ResizeObserver(() =>
    update(frame, { tabindex: frame.scrollWidth > frame.clientWidth && 0 }),
  );
  for (const element of [frame, content]) observer.observe(element);
  return frame;
}
