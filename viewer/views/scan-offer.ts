import { html } from '../dom.js';
import { formatCount } from '../format.js';
import { listsLacking, type Side } from '../sides.js';

/** This many edges are scanned in about a second. */
const QUICK_SCAN = 2 ** 21;

/** A button to go ahead, if the archive's layout makes reading this side a long scan. */
export function scanOffer({ edge, direction }: Side, accept: () => void): HTMLElement | undefined {
  const [[lacking], count] = [listsLacking(edge, direction), edge.count ?? 0];
  if (!lacking || count <= QUICK_SCAN) return undefined;
  return html(
    'div',
    { class: 'offer' },
    html('button', { click: accept }, `Scan ${formatCount(count, 'edge')}`),
    html('div', { class: 'muted' }, `The archive has no ${lacking} list.`),
  );
}
