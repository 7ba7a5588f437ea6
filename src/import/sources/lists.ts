// Lists in delimited text, which has no way to mark them.
import { getColumn, isListType } from '../../column/index.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import { force } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';
import { readFirstRows, SAMPLED_ROWS } from './sample.js';

/** What Neo4j, Gremlin CSV and LDBC put between a list's items. */
export const USUAL_SEPARATOR = ';';

/** The share of values that must have a `;` for an LDBC column to be taken as lists. */
const LDBC_SHARE = 0.1;

/** A stated list is a JSON array if its first value looks like one, and has `;` between its items otherwise. */
export async function withSeparator(source: Source, column: SourceColumn): Promise<SourceColumn> {
  const { at, name, type, inferred } = column;
  const isOpen = source.format === 'csv' && source.dialect.listSeparator === undefined;
  if (!isOpen || !isListType(type) || inferred) return column;
  for await (const piece of source.read([{ at, name, type: 'string', stated: true }]).pieces()) {
    const cells = getColumn(await force(piece), name);
    for (let row = 0; row < cells.length; row++) {
      const text = textAt(cells, row)?.trim();
      if (text) return /^\[.*\]$/s.test(text) ? column : { ...column, listSeparator: USUAL_SEPARATOR };
    }
  }
  return column;
}

/**
 * Finds the text columns whose first rows look like lists. A column does if it has the stated separator. In LDBC's
 * `|` files it also does if it often has a `;`, and never with a space after it as prose would.
 */
export async function findLists(source: Source, positions: readonly number[]): Promise<number[]> {
  const { delimiter, listSeparator } = source.dialect;
  if (source.format !== 'csv' || positions.length === 0) return [];
  if (listSeparator === undefined && delimiter !== '|') return [];
  const samples = (await readFirstRows(source, positions)).map((cells) =>
    cells.slice(0, SAMPLED_ROWS).filter((cell): cell is string => Boolean(cell)),
  );
  return positions.filter((_, at) => {
    const lists = samples[at].filter((text) => text.includes(listSeparator ?? USUAL_SEPARATOR));
    if (listSeparator !== undefined || lists.length === 0) return lists.length > 0;
    return lists.length >= LDBC_SHARE * samples[at].length && !lists.some((text) => /;(\s|$)/.test(text));
  });
}
