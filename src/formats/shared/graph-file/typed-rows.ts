// The text of collected rows, parsed as the types that were chosen for it.
import {
  type BadRow,
  type BytesColumn,
  batchBytes,
  type Field,
  isNull,
  nullColumn,
  numberAt,
  rowsWhere,
  type SourceBatch,
  takeSourceRows,
} from '../../../column/index.js';
import { textColumn } from '../../../convert/index.js';
import { defer, defineTask } from '../../../runtime/index.js';
import { createBuilder, textAt } from '../../../text/index.js';
import type { ParsedTable } from '../format.js';
import type { TextRows } from './text-rows.js';

/** A column of the collected rows. */
export interface ColumnOrigin {
  readonly from: string;
  /** What is taken off the start of each value that has it. */
  readonly prefix?: string;
  /** What stands for a null. */
  readonly implied?: string;
}

export interface TypedColumn extends Field, ColumnOrigin {}

/** The `unlisted` columns are in the rows, but are no properties. */
export function typedTable(
  file: string,
  { batches }: TextRows,
  listed: readonly TypedColumn[],
  unlisted: readonly TypedColumn[] = [],
): ParsedTable {
  const columns = [...listed, ...unlisted];
  let done = 0;
  return {
    fields: listed.map(({ name, type }) => ({ name, type })),
    fraction: () => done / Math.max(1, batches.length),
    async *pieces() {
      for (const load of batches) {
        const batch = { ...(await load()), file };
        done++;
        yield defer(parseTextRows, { batch, columns }, batchBytes(batch));
      }
    },
  };
}

export function cellsOf(batch: SourceBatch, { from, prefix, implied }: ColumnOrigin): BytesColumn {
  const cells = (batch.columns.get(from) ?? nullColumn('string', batch.length)) as BytesColumn;
  if (implied && cells.valid)
    return textColumn({ length: cells.length }, (row) => textAt(cells, row) ?? implied);
  if (!prefix) return cells;
  return textColumn(cells, (row) => {
    const text = textAt(cells, row) ?? '';
    return text.startsWith(prefix) ? text.slice(prefix.length) : text;
  });
}

const parseTextRows = defineTask(
  'parseTextRows',
  ({ batch, columns }: { batch: SourceBatch; columns: readonly TypedColumn[] }): SourceBatch => {
    const { length, file, lines } = batch;
    const texts = columns.map((column) => cellsOf(batch, column));
    const isGood = new Uint8Array(length).fill(1);
    const badRows: BadRow[] = [];
    const parsed = columns.map(({ name, type }, at) => {
      const cells = texts[at];
      if (type === 'string') return [name, cells] as const;
      const builder = createBuilder(type, length, { strictness: 'stated' });
      for (let row = 0; row < length; row++) {
        const isAbsent = isNull(cells, row);
        const reason = !isAbsent && builder.set(row, cells.bytes, cells.offsets[row], cells.offsets[row + 1]);
        if (reason || isAbsent) builder.setNull(row);
        if (!reason || !isGood[row]) continue;
        isGood[row] = 0;
        const place = { file, line: numberAt(lines, row), column: name, value: textAt(cells, row) ?? '' };
        badRows.push({
          code: 'INVALID_VALUE',
          reason,
          ...place,
          cells: texts.map((text) => textAt(text, row)),
        });
      }
      return [name, builder.finish(length)] as const;
    });
    const all = { ...batch, columns: new Map(parsed) };
    return badRows.length === 0 ? all : { ...takeSourceRows(all, rowsWhere(isGood)), badRows };
  },
);
