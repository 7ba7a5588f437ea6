import {
  batchOf,
  type Column,
  concatColumns,
  getColumn,
  nullBatch,
  nullColumn,
  rowsWhere,
  type SourceBatch,
  takeColumn,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { addVertexKeys, KeyIndex, lookupKeys } from '../../index/index.js';
import { force } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';
import type { ParsedTable } from '../shared/whole-graph.js';
import { ID, LABEL } from './shapes.js';

/** The nodes, each with its label or null, and then those that have only a label. The labels are held in memory. */
export function withLabels(nodes: ParsedTable, labels: ParsedTable, maxBytes: number): ParsedTable {
  return {
    fields: [...nodes.fields, labels.fields[1]],
    fraction: nodes.fraction ?? labels.fraction,
    async *pieces() {
      const { index, values } = await readLabels(labels, maxBytes);
      const unused = new Uint8Array(index.size).fill(1);
      for await (const piece of nodes.pieces()) {
        const batch = await force(piece);
        const rows = lookupKeys(index.table, getColumn(batch, ID.name)).map((row) =>
          row < 0 ? index.size : row,
        );
        for (const row of rows) if (row < index.size) unused[row] = 0;
        yield { ...batch, columns: new Map([...batch.columns, [LABEL.name, takeColumn(values, rows)]]) };
      }
      const rest = rowsWhere(unused);
      if (rest.length === 0) return;
      yield batchOf(rest.length, [
        ...nullBatch(nodes.fields, rest.length).columns,
        [ID.name, takeColumn(index.keys(), rest)],
        [LABEL.name, takeColumn(values, rest)],
      ]);
    },
  };
}

/** The values are in the order of the index, with a null after them. */
async function readLabels(labels: ParsedTable, maxBytes: number) {
  const index = new KeyIndex('int64', { maxBytes });
  const columns: Column[] = [];
  for await (const piece of labels.pieces()) {
    const batch: SourceBatch = await force(piece);
    const keys = getColumn(batch, ID.name);
    addVertexKeys(index, keys, (row, code) => {
      const place = {
        file: batch.file,
        line: (batch.lines as Float64Array)[row],
        value: textAt(keys, row) ?? '',
      };
      throw new GraphArError(code, 'this node has a label on an earlier line', place);
    });
    columns.push(getColumn(batch, LABEL.name));
  }
  return { index, values: concatColumns([...columns, nullColumn(labels.fields[1].type, 1)]) };
}
