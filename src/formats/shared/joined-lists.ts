// Lists as text with `;` between the items, which has no way to escape one.
import type { BytesColumn, ListColumn } from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { textAt } from '../../text/index.js';

export const SEPARATOR = ';';

/** `join` gives a row's text, or throws if its items have none. */
export function joinItems(
  { offsets, items, ...rows }: ListColumn,
  join: (texts: (string | null)[], row: number) => string = (texts) => texts.join(SEPARATOR),
): BytesColumn {
  return textColumn(rows, (row) => {
    const texts = [];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) texts.push(textAt(items, at));
    return join(texts, row);
  });
}

export function checkJoinable(labels: readonly string[], owner: string, format: string): void {
  const label = labels.find((one) => one.includes(SEPARATOR));
  if (label === undefined) return;
  const reason = `${format} puts "${SEPARATOR}" between labels, so it cannot hold ${quote(label)} of ${owner}`;
  throw new GraphArError('UNSUPPORTED', `${reason}; use another format`);
}
