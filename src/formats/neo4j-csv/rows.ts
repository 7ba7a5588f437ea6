import { encodeCsv } from '../../codec/index.js';
import type { Column, ListColumn } from '../../column/index.js';
import { type Batch, batchOf, getColumn, takeColumn } from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { defineTask } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';
import { joinItems, SEPARATOR } from '../shared/joined-lists.js';
import type { FileRows } from '../shared/output.js';

/** A column of the file. It holds the column `from`, or the `constant`. With both, it holds labels: the constant and then the row's own. */
export interface Neo4jColumn {
  readonly header: string;
  readonly from?: string;
  readonly constant?: string;
}

interface Neo4jRows extends FileRows {
  /** The type, for messages. */
  readonly subject: string;
  readonly columns: readonly Neo4jColumn[];
}

type Refuse = (reason: string, row: number) => GraphArError;

export const encodeNeo4jRows = defineTask('encodeNeo4jRows', (rows: Neo4jRows) => {
  const { subject, columns } = rows;
  let start = rows.firstRow;
  const batches = rows.batches.map((batch) => {
    const cells = columns.map((column) => {
      const refuse: Refuse = (reason, row) =>
        new GraphArError('UNSUPPORTED', `Neo4j's CSV cannot hold ${reason}; use another format`, {
          file: subject,
          row: start + row,
          column: column.from,
          value: textAt(getColumn(batch, column.from as string), row) ?? undefined,
        });
      return [column.header, cellsOf(batch, column, refuse)] as const;
    });
    start += batch.length;
    return batchOf(batch.length, cells);
  });
  return encodeCsv(
    batches,
    columns.map(({ header }) => ({ name: header, type: 'string' })),
  );
});

function cellsOf(batch: Batch, { from, constant }: Neo4jColumn, refuse: Refuse): Column {
  if (from === undefined) {
    const one = textColumn({ length: 1 }, () => constant as string);
    return takeColumn(one, new Int32Array(batch.length));
  }
  const column = getColumn(batch, from);
  if (constant !== undefined)
    return joinItems(column as ListColumn, (labels) => [...new Set([constant, ...labels])].join(SEPARATOR));
  if (column.kind === 'list') return joinItems(column, (items, row) => arrayText(items, row, refuse));
  // The CSV codec spells timestamps and NaN as Arrow does, which Neo4j does not read.
  const isFloat = column.kind === 'float' || column.kind === 'double';
  const needsText = column.kind === 'timestamp' || (isFloat && column.values.includes(Number.NaN));
  return needsText ? textColumn(column, (row) => textAt(column, row) as string) : column;
}

function arrayText(items: readonly (string | null)[], row: number, refuse: Refuse): string {
  if (items.includes(null)) throw refuse('a null in a list', row);
  if (items.some((item) => item?.includes(SEPARATOR))) throw refuse(`a list item with "${SEPARATOR}"`, row);
  const text = items.join(SEPARATOR);
  if (text === '')
    throw refuse('an empty list, or one of just an empty text, which it would read as null', row);
  return text;
}
