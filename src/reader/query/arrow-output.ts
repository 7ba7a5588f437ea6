import type { RecordBatch, Table } from 'apache-arrow';
import { type Batch, type DataType, getColumn, typeName } from '../../column/index.js';
import { toRecordBatch, toTable } from '../../convert/arrow/to-arrow.js';
import type { PropertyField } from '../../info/index.js';

export function tableAsRead(batches: readonly Batch[], fields: readonly PropertyField[]): Table {
  return toTable(batches, batches.length > 0 ? fieldsAsRead(batches[0], fields) : fields);
}

export function recordBatchAsRead(batch: Batch, fields: readonly PropertyField[]): RecordBatch {
  return toRecordBatch(batch, fieldsAsRead(batch, fields));
}

/** An old definition says only "a list"; the data says of what. */
function fieldsAsRead(batch: Batch, fields: readonly PropertyField[]): PropertyField[] {
  return fields.map((field) =>
    field.untyped ? { ...field, type: typeName(getColumn(batch, field.name)) as DataType } : field,
  );
}
