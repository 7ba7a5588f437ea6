import type { Table } from 'apache-arrow';
import { type Int64Column, int64Column, takeColumn, widen } from '../column/index.js';
import { castColumn, inColumn } from '../convert/index.js';
import { type EndpointPolicy, KeyFaultLog } from './faults.js';
import type { KeyIndex } from './key-index.js';
import { findEnds, findNullKeys, findOrCreateEnds, type KeyFaultCode, type OnKeyFault } from './resolver.js';
import { type ColumnSlice, checkVacant, placeInSlice, prependIndexes, slicesOf } from './tables.js';

/** What became of the edges whose endpoints matched no vertex. */
export interface EndpointReport {
  readonly skippedEdges: number;
  readonly createdVertices: number;
}

/** How edges are matched with a mapping. */
export interface EndpointOptions {
  /**
   * What to do with an edge whose endpoint matches no vertex: fail (the default), leave the edge out, or add
   * the vertex to the mapping, which must then be a `VertexIndexMapping`. Only `skip` allows a null endpoint.
   */
  readonly onMissingEndpoint?: 'error' | 'skip' | 'create';
  /** Called once, when the call succeeds. */
  readonly onReport?: (report: EndpointReport) => void;
}

/** One end of the edges: a column of keys, and the column of ids that takes its place. */
export interface KeyColumn {
  readonly keyName: string;
  readonly indexName: string;
  readonly index: KeyIndex;
  /** What to write for each of the index's ids, when it is not the id itself. */
  readonly statedIds?: BigInt64Array;
}

interface KeyColumnRows extends KeyColumn {
  readonly slices: readonly ColumnSlice[];
  /** Each edge's id at this end, or -1 where its key is unknown. */
  readonly ids: Int32Array;
}

/** Replaces the keys of one side, or of the source and then the destination, with ids. */
export function indexEndpoints(edges: Table, sides: readonly KeyColumn[], options: EndpointOptions): Table {
  const policy = options.onMissingEndpoint ?? 'error';
  const dropped = sides.map(({ keyName }) => keyName);
  for (const { indexName } of sides) checkVacant(edges, indexName, dropped);
  const rows = sides.map((side) => ({
    ...side,
    slices: slicesOf(edges, side.keyName),
    ids: new Int32Array(edges.numRows),
  }));

  const log = new KeyFaultLog('the edges');
  const kept = policy === 'skip' ? new Uint8Array(edges.numRows).fill(1) : undefined;
  let skippedEdges = 0;
  for (const [slice, { firstRow }] of rows[0].slices.entries()) {
    for (const { row, code, side } of resolveSlice(rows, slice, policy)) {
      if (kept) {
        skippedEdges += kept[firstRow + row];
        kept[firstRow + row] = 0;
      } else log.add(code, () => placeInSlice(side.slices[slice], row, side.keyName));
    }
  }
  log.throwIfAny();
  const createdVertices = policy === 'create' ? createVertices(rows) : 0;

  // Spark puts each new column in front, so the destination comes first.
  const indexes = new Map(rows.toReversed().map((side) => [side.indexName, idColumn(side)]));
  const table = prependIndexes(edges, indexes, { dropped, kept });
  options.onReport?.({ skippedEdges, createdVertices });
  return table;
}

/** Fills in one slice's ids, unless vertices are to be created, and gives its faults in the order of the edges. */
function resolveSlice(sides: readonly KeyColumnRows[], slice: number, policy: EndpointPolicy) {
  const faults: { row: number; code: KeyFaultCode; side: KeyColumnRows }[] = [];
  for (const side of sides) {
    const { firstRow, column } = side.slices[slice];
    const onFault: OnKeyFault = (row, code) => faults.push({ row, code, side });
    const find = () => side.ids.set(findEnds(side.index.table, column, onFault), firstRow);
    if (policy === 'create') findNullKeys(column, onFault);
    else inColumn(side.keyName, firstRow, find);
  }
  return faults.sort((one, other) => one.row - other.row);
}

/** Adds the unknown keys and counts them. All keys are cast first, so a bad one leaves the indexes as they were. */
function createVertices(sides: readonly KeyColumnRows[]): number {
  const keys = sides.map(({ keyName, index, slices }) =>
    slices.map(({ firstRow, column }) => inColumn(keyName, firstRow, () => castColumn(column, index.type))),
  );
  const indexes = [...new Set(sides.map(({ index }) => index))];
  const countVertices = () => indexes.reduce((sum, { size }) => sum + size, 0);
  const before = countVertices();
  for (const [slice, { firstRow }] of sides[0].slices.entries()) {
    const ids = findOrCreateEnds(sides.map(({ index }, side) => ({ index, keys: keys[side][slice] })));
    for (const [i, side] of sides.entries()) side.ids.set(ids[i], firstRow);
  }
  return countVertices() - before;
}

/** The ids to write. Those of skipped edges mean nothing, and are dropped later. */
function idColumn({ ids, statedIds }: KeyColumnRows): BigInt64Array {
  if (!statedIds) return widen(ids);
  const rows = ids.map((id) => Math.max(id, 0));
  return (takeColumn(int64Column(statedIds), rows) as Int64Column).values;
}
