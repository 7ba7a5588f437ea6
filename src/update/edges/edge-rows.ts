// Reads a table of edges, and turns its ends into draft ids.

import {
  batchOf,
  type Column,
  type Field,
  int32Column,
  nullBatch,
  type SourceBatch,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { findOrCreateEnds } from '../../index/index.js';
import { DST_INDEX, type EdgeInfo, fieldsOf, SRC_INDEX } from '../../info/index.js';
import { type Endpoint, type FaultLog, MAX_VERTICES, RowChecker, type WriteJob } from '../../writer/index.js';
import { givenFields, readChange } from '../change-rows.js';
import type { EdgeChange } from '../changes.js';
import { withKeysAtHand } from '../vertices/look-ahead.js';
import { unfoundKeys } from '../vertices/vertex-ids.js';
import type { VertexUpdate } from '../vertices/vertex-update.js';

/** One end of a table's edges. An edge type may end at a vertex type that the graph does not list. */
export interface ChangeEnd extends Endpoint {
  readonly vertices?: VertexUpdate;
}

export type ResolvedEdgeChange = EdgeChange & { readonly ends: readonly ChangeEnd[] };

/** The good rows of one piece: as the table has them, for messages, and as edges with every property. */
export interface EdgeRows {
  readonly source: SourceBatch;
  /** An end of a row to delete is -1 if no vertex has its key. */
  readonly edges: SourceBatch;
}

export async function* readEdges(
  job: WriteJob,
  info: EdgeInfo,
  change: ResolvedEdgeChange,
  log: FaultLog,
): AsyncGenerator<EdgeRows> {
  const { kind, ends } = change;
  const fields = kind === 'delete' ? keyFields(info, change) : valueFields(info, change);
  const names = [...ends.map(({ column }) => column), ...fields.map(({ name }) => name)];
  const mayCreate = kind === 'upsert' || kind === 'append';
  const creates =
    mayCreate && job.options.onMissingEndpoint === 'create' && ends.every(({ key }) => key !== undefined);
  const keyColumns = ends.flatMap(({ column, key, vertices }) =>
    key === undefined || !vertices ? [] : { column, key, ids: vertices.ids },
  );
  const batches = readChange(job, change, info, names);
  for await (const batch of withKeysAtHand(job.context, batches, keyColumns, creates)) {
    const checker = new RowChecker(batch);
    const values = fields.map((field) => [field.name, checker.cast(field)] as const);
    const ids = creates ? await createEnds(checker, ends) : await findEnds(checker, ends, kind === 'delete');
    await log.add(checker.faults(log.wantsEveryRow));
    // After a bad key the update will fail, and the rest is read only to count the others.
    if (log.keys.hasFaults) continue;
    const lacking = fieldsOf(info).filter(({ name }) => !fields.some((field) => field.name === name));
    const columns: (readonly [string, Column])[] = [
      [SRC_INDEX, int32Column(ids[0])],
      [DST_INDEX, int32Column(ids[1])],
      ...values,
      ...nullBatch(lacking, batch.length).columns,
    ];
    yield {
      source: checker.keep(batchOf(batch.length, batch.columns)),
      edges: checker.keep(batchOf(batch.length, columns)),
    };
  }
  log.keys.throwIfAny();
}

/** The properties that a table gives. A column that holds an end is not one of them. */
export function valueFields(info: EdgeInfo, change: ResolvedEdgeChange): Field[] {
  const isEnd = (name: string) =>
    change.kind !== 'append' && change.ends.some(({ column }) => column === name);
  return givenFields(change, info).filter(({ name }) => !isEnd(name));
}

/** The properties that tell a table's parallel edges apart. */
export function keyFields(info: EdgeInfo, { key = [], table }: EdgeChange): Field[] {
  return key.map((column) => {
    const field = fieldsOf(info).find(({ name }) => name === column);
    if (field && table.fields.some(({ name }) => name === column)) return field;
    const reason = `an edge key must be a ${field ? 'column of the table' : 'property of the type'}`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: info.title, column });
  });
}

async function findEnds(
  checker: RowChecker,
  ends: readonly ChangeEnd[],
  isDelete: boolean,
): Promise<Int32Array[]> {
  const found: Int32Array[] = [];
  for (const end of ends) {
    const { column, vertices } = end;
    const ids = vertices
      ? await vertices.find(checker, end, { isStored: isDelete })
      : (checker.endIds({ column, count: MAX_VERTICES }) as { values: Int32Array }).values;
    checker.rejectNulls(column);
    for (let row = isDelete ? -1 : ids.indexOf(-1); row >= 0; row = ids.indexOf(-1, row + 1))
      checker.rejectUnknown(row, end);
    found.push(ids);
  }
  return found;
}

/** Adds a vertex for each unknown key of a good row. Their ids follow first appearance. */
async function createEnds(checker: RowChecker, ends: readonly ChangeEnd[]): Promise<Int32Array[]> {
  const sides = [];
  for (const { column, key, vertices } of ends as Required<ChangeEnd>[]) {
    const index = vertices.ids.addedKeys(key);
    const keys = checker.cast({ name: column, type: index.type }, true);
    sides.push({ key, vertices, index, keys, ids: await vertices.ids.findKept(key, keys) });
  }
  const numbers = findOrCreateEnds(
    sides.map(({ index, keys, ids }) => ({ index, keys: unfoundKeys(keys, ids, checker) })),
  );
  return sides.map(({ key, vertices, ids }, side) => {
    vertices.takeCreated(key);
    return ids.map((id, row) => (id < 0 ? vertices.ids.storedCount + numbers[side][row] : id));
  });
}
