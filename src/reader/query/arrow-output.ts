import type { RecordBatch, Table } from 'apache-arrow';
import type { Batch } from '../../column/index.js';
import { toRecordBatch, toTable } from '../../convert/arrow/to-arrow.js';
import { fieldsAsRead, type PropertyField } from '../../info/index.js';

export function tableAsRead(batches: readonly Batch[], fields: readonly PropertyField[]): Table {
  return toTable(batches, fieldsAsRead(fields, batches[0]));
}

export function recordBatchAsRead(batch: Batch, fields: readonly PropertyField[]): RecordBatch {
  return toRecordBatch(batch, fieldsAsRead(fields, batch));
}
