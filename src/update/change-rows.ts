// Reads the table of a change, be it of vertices or of edges.
import { type Field, getColumn, isNull, numberAt, type SourceBatch } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { edgeName, fieldsOf, type TypeInfo } from '../info/index.js';
import { decodePieces } from '../reader/table/index.js';
import { indexes } from '../runtime/index.js';
import { fractionRead, type WriteJob } from '../writer/index.js';
import { type Change, isVertexChange } from './changes.js';

/** The properties to which a change gives values. */
export function givenFields({ kind, table }: Change, info: TypeInfo): Field[] {
  if (kind === 'delete') return [];
  if (kind !== 'append')
    return fieldsOf(info).filter(({ name }) => table.fields.some((one) => one.name === name));
  const needed = fieldsOf(info).find(({ name, nullable }) => nullable === false && !table.has(name));
  if (needed && table.fields.length > 0)
    throw new GraphArError('SCHEMA_MISMATCH', LACKS_PROPERTY, { file: info.title, column: needed.name });
  return fieldsOf(info).filter(({ name }) => table.has(name));
}

export const LACKS_PROPERTY = 'the table lacks this property, which is not nullable';

/** The rows with these columns, as the table has them. */
export async function* readChange(
  { context }: WriteJob,
  change: Change,
  info: TypeInfo,
  names: readonly string[],
): AsyncGenerator<SourceBatch> {
  const { kind, table } = change;
  // A stream of objects shows its columns only by its first rows.
  const unseen = info.properties
    .map(({ name }) => name)
    .filter((name) => kind === 'upsert' && table.has(name) && !names.includes(name));
  const source = table.source([...new Set([...names, ...unseen])]);
  const subject = isVertexChange(change) ? change.type : edgeName(change);
  let rows = 0;
  for await (const batch of decodePieces(source.pieces(), context.workers.threads + 1, context.workers)) {
    for (const name of unseen) refuseValues(batch, name);
    yield batch;
    rows += batch.length;
    context.report({ stage: 'read', subject, rows, fraction: fractionRead(source, rows) });
  }
}

function refuseValues(batch: SourceBatch, column: string): void {
  const values = getColumn(batch, column);
  if (values.valid?.includes(1) === false) return;
  for (const row of indexes(batch.length)) {
    if (isNull(values, row)) continue;
    const reason = 'the first rows did not have this column, so they left its values as they were';
    throw new GraphArError('SCHEMA_MISMATCH', reason, {
      file: batch.file,
      column,
      row: numberAt(batch.rows, row),
    });
  }
}
