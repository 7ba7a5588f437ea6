import type { Table } from 'apache-arrow';
import {
  type Column,
  concatColumns,
  type Int64Column,
  int64Column,
  isNull,
  takeColumn,
  widen,
} from '../column/index.js';
import { castColumn, inColumn } from '../convert/index.js';
import { type EndpointPolicy, KeyFaults } from './faults.js';
import { type KeyIndex, lookupKeys } from './key-index.js';
import { type ColumnSlice, checkVacant, prependIndexes, slicesOf } from './tables.js';

/** What became of the edges whose endpoints matched no vertex. */
export interface EndpointReport {
  readonly skippedEdges: number;
  readonly createdVertices: number;
}

/** One end of the edges: a column of keys, and the column of ids that takes its place. */
export interface Side {
  readonly keyName: string;
  readonly indexName: string;
  readonly index: KeyIndex;
  /** What to write for each of the index's ids, when it is not the id itself. */
  readonly statedIds?: BigInt64Array;
}

interface SideRows extends Side {
  readonly slices: readonly ColumnSlice[];
  /** For each edge; -1 where the key is unknown. */
  readonly ids: Int32Array;
}

const SUBJECT = 'the edges';

/** Replaces the keys of one side, or of the source and then the destination, with ids. */
export function indexEndpoints(
  edges: Table,
  sides: readonly Side[],
  policy: EndpointPolicy,
): { table: Table; report: EndpointReport } {
  const dropped = sides.map(({ keyName }) => keyName);
  for (const { indexName } of sides) checkVacant(edges, indexName, dropped);
  const rows = sides.map((side) => ({
    ...side,
    slices: slicesOf(edges, side.keyName),
    ids: new Int32Array(edges.numRows),
  }));

  let createdVertices = 0;
  if (policy === 'create') createdVertices = createVertices(rows);
  else for (const side of rows) findVertices(side);
  if (policy === 'error' && rows.some(({ ids }) => ids.includes(-1))) checkEndpoints(rows);
  const { kept, skippedEdges } = policy === 'skip' ? wholeEdges(rows) : { kept: undefined, skippedEdges: 0 };

  // Spark puts each new column in front, so the destination comes first.
  const indexes = new Map(rows.toReversed().map((side) => [side.indexName, idColumn(side)]));
  return {
    table: prependIndexes(edges, indexes, { dropped, kept }),
    report: { skippedEdges, createdVertices },
  };
}

function findVertices({ keyName, index, slices, ids }: SideRows): void {
  for (const { firstRow, column } of slices) {
    // A value that cannot be a key becomes null, and so matches no vertex.
    const keys = inColumn(keyName, firstRow, () => castColumn(column, index.type, () => {}));
    ids.set(lookupKeys(index.table, keys), firstRow);
  }
}

/** Adds the unknown keys and counts them. All keys are checked first, so a bad one leaves the indexes as they were. */
function createVertices(sides: readonly SideRows[]): number {
  if (sides.some(({ slices }) => slices.some(({ column }) => column.valid?.includes(0))))
    checkEndpoints(sides);
  const keys = sides.map(({ keyName, index, slices }) =>
    slices.map(({ firstRow, column }) => inColumn(keyName, firstRow, () => castColumn(column, index.type))),
  );
  const indexes = [...new Set(sides.map(({ index }) => index))];
  const countVertices = () => indexes.reduce((sum, { size }) => sum + size, 0);
  const before = countVertices();
  for (const [slice, { firstRow }] of sides[0].slices.entries()) {
    const columns = keys.map((side) => side[slice]);
    const ids =
      indexes.length < sides.length
        ? addInTurn(indexes[0], columns)
        : columns.map((column, side) => sides[side].index.add(column));
    for (const [i, side] of sides.entries()) side.ids.set(ids[i], firstRow);
  }
  return countVertices() - before;
}

/** Adds each edge's source and then its destination, so that ids do not depend on how rows are batched. */
function addInTurn(index: KeyIndex, columns: readonly Column[]): Int32Array[] {
  const { length } = columns[0];
  const order = new Int32Array(2 * length);
  for (let at = 0; at < order.length; at++) order[at] = (at >> 1) + (at & 1) * length;
  const added = index.add(takeColumn(concatColumns(columns), order));
  const ids = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) ids[order[at]] = added[at];
  return [ids.subarray(0, length), ids.subarray(length)];
}

/** Refuses null keys, and then those that no vertex has. */
function checkEndpoints(sides: readonly SideRows[]): void {
  const nulls = new KeyFaults('NULL_KEY', SUBJECT);
  const missing = new KeyFaults('MISSING_ENDPOINT', SUBJECT);
  for (const [slice, { firstRow, column }] of sides[0].slices.entries()) {
    for (let row = 0; row < column.length; row++) {
      for (const { keyName, slices, ids } of sides) {
        const keys = slices[slice].column;
        if (isNull(keys, row)) nulls.addRow(keys, row, firstRow, keyName);
        else if (ids[firstRow + row] < 0) missing.addRow(keys, row, firstRow, keyName);
      }
    }
  }
  nulls.throwIfAny();
  missing.throwIfAny();
}

function wholeEdges(sides: readonly SideRows[]): { kept: Uint8Array; skippedEdges: number } {
  const kept = new Uint8Array(sides[0].ids.length).fill(1);
  let skippedEdges = 0;
  for (const { ids } of sides) {
    for (let row = 0; row < ids.length; row++) {
      if (ids[row] >= 0) continue;
      skippedEdges += kept[row];
      kept[row] = 0;
    }
  }
  return { kept, skippedEdges };
}

/** The rows of skipped edges hold no id of any meaning. */
function idColumn({ ids, statedIds }: SideRows): BigInt64Array {
  if (!statedIds) return widen(ids);
  const rows = ids.map((id) => Math.max(id, 0));
  return (takeColumn(int64Column(statedIds), rows) as Int64Column).values;
}
