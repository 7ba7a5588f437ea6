import {
  type Batch,
  batchOf,
  type Field,
  getInt64s,
  int32Column,
  isSameValue,
  narrow,
  rowsWhere,
  takeBatch,
} from '../column/index.js';
import { labelColumn, namesOf, VERTEX_INDEX, type VertexInfo } from '../info/index.js';
import type { ChunkAddress, StoredVertices } from '../reader/table/index.js';
import { type Context, collect } from '../runtime/index.js';
import { type KeyedChange, type KeyedRows, LABEL_FIELD, withFields } from './keyed-rows.js';
import { matchVertices, type VertexMatch } from './match-vertices.js';
import { forEachPair, type JoinInput, mergeJoin, PAIR } from './merge-join.js';
import {
  type ComparedColumn,
  comparable,
  comparedColumns,
  fieldsOn,
  readChunks,
  type Sides,
  sharesFile,
} from './sides.js';
import type { DiffCounts } from './summary.js';

export interface VertexComparison {
  readonly match: VertexMatch;
  readonly counts: DiffCounts;
  readonly changes: KeyedChange[];
}

/** What has been found to differ so far. */
interface Differing {
  /** By id in the second graph, 1 for a vertex that is new or changed. */
  readonly rows: Uint8Array;
  readonly columns: Set<ComparedColumn>;
}

/** `info` is the type as either graph defines it. */
export async function compareVertices(
  context: Context,
  info: VertexInfo,
  sides: Sides<StoredVertices>,
): Promise<VertexComparison> {
  const { type } = info;
  const { before, after } = sides;
  const all = await comparedColumns(sides);
  const key = all.find(({ name }) => name === info.getPrimaryKey()) as ComparedColumn;
  const columns = all.filter((column) => column !== key);
  const match = await matchVertices(context, sides, key);
  const { oldIds, isRemoved } = match;

  const rows = Uint8Array.from(oldIds, (id) => (id >= isRemoved.length ? 1 : 0));
  const [added, removed] = [countOnes(rows), countOnes(isRemoved)];
  const differing: Differing = { rows, columns: new Set() };
  for (const address of match.sameChunks) {
    const rewritten = columns.filter(
      (one) => !(one.before && one.after && sharesFile(sides, one.name, address)),
    );
    await findChanged(context, match, rewritten, { before: [address], after: [address] }, differing);
  }
  await findChanged(context, match, columns, match.otherChunks, differing);
  const changed = countOnes(rows) - added;
  context.report({ stage: 'compare', subject: type, rows: oldIds.length, fraction: 1 });

  const changes: KeyedChange[] = [];
  const primaryKey = key.name;
  if (before && removed > 0)
    changes.push({ kind: 'delete', type, primaryKey, table: markedRows(context, before, isRemoved, [key]) });
  // A column that an update is not given costs it nothing.
  const given = columns.filter(
    (one) => differing.columns.has(one) || (one.after && (added > 0 || !one.before)),
  );
  if (after && (!before || added > 0 || given.length > 0)) {
    const properties = [key, ...given].filter(({ isLabel }) => !isLabel).map((one) => one.after ?? one);
    const fields = given.some(({ isLabel }) => isLabel) ? [...properties, LABEL_FIELD] : properties;
    const table = markedRows(context, after, rows, fields);
    changes.push({ kind: 'upsert', type, primaryKey, labels: after.labels, table });
  }
  return { match, counts: { added, changed, removed, unchanged: oldIds.length - added - changed }, changes };
}

async function findChanged(
  context: Context,
  match: VertexMatch,
  columns: readonly ComparedColumn[],
  chunks: VertexMatch['otherChunks'],
  differing: Differing,
): Promise<void> {
  if (columns.length === 0 || chunks.before.length === 0 || chunks.after.length === 0) return;
  const olds = byOldId(context, match.before, fieldsOn('before', columns), chunks.before);
  const news = byOldId(context, match.after, fieldsOn('after', columns), chunks.after, match.oldIds);
  for await (const [before, after] of mergeJoin(context, olds, news)) {
    const ids = getInt64s(after, VERTEX_INDEX);
    for (const column of columns) {
      const [was, is] = [comparable(before, column), comparable(after, column)];
      forEachPair(before, after, (row, end, otherRow, otherEnd) => {
        if (row === end || otherRow === otherEnd || isSameValue(was, row, is, otherRow)) return;
        differing.rows[Number(ids[otherRow])] = 1;
        differing.columns.add(column);
      });
    }
  }
}

function byOldId(
  context: Context,
  stored: StoredVertices | undefined,
  values: readonly Field[],
  chunks: readonly ChunkAddress[],
  oldIds?: Int32Array,
): JoinInput {
  const fields: Field[] = [{ name: VERTEX_INDEX, type: 'int64' }, ...values];
  async function* batches(): AsyncGenerator<Batch> {
    for await (const batch of readChunks(context, stored, namesOf({ properties: fields }), chunks)) {
      const own = narrow(getInt64s(batch, VERTEX_INDEX)) as Int32Array;
      const ids = int32Column(oldIds ? own.map((id) => oldIds[id]) : own);
      yield batchOf(batch.length, [...batch.columns, ...PAIR.map((name) => [name, ids] as const)]);
    }
  }
  return { batches: batches(), fields };
}

/** The vertices that have a 1 in `marks`. Only the chunks that hold one are read. */
function markedRows(
  context: Context,
  stored: StoredVertices,
  marks: Uint8Array,
  fields: readonly Field[],
): KeyedRows {
  const labels = fields.includes(LABEL_FIELD) ? stored.labels : [];
  const properties = fields.map(({ name }) => name).filter((name) => stored.info.containProperty(name));
  const names = [VERTEX_INDEX, ...properties, ...labels.map(labelColumn)];
  return {
    fields,
    count: countOnes(marks),
    async *rows() {
      const chunks = await collect(stored.chunks());
      const marked = chunks.filter(({ first, rows }) => marks.subarray(first, first + rows).includes(1));
      for await (const batch of readChunks(context, stored, names, marked)) {
        const ids = narrow(getInt64s(batch, VERTEX_INDEX)) as Int32Array;
        const kept = rowsWhere(Uint8Array.from(ids, (id) => marks[id]));
        if (kept.length > 0) yield withFields(takeBatch(batch, kept), fields, labels);
      }
    },
  };
}

function countOnes(marks: Uint8Array): number {
  return marks.reduce((sum, mark) => sum + mark, 0);
}
