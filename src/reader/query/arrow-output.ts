import type { RecordBatch, Table } from 'apache-arrow';
import type { Batch } from '../../column/index.js';
import { toRecordBatch, toTable } from '../../convert/arrow/to-arrow.js';

import type { Origin } from '../../convert/index.js';

import { fieldsAsRead, type PropertyField } from '../../info/index.js';

/** A column with what a writer should know of it, if the table comes back as its input. */
export type ReadField = PropertyField & { readonly origin?: Origin };

export function tableAsRead(batches: readonly Batch[], fields: readonly ReadField[]): Table {
  return toTable(batches, fieldsAsRead(fields, batches[0]));
}

export function recordBatchAsRead(batch: Batch, fields: readonly ReadField[]): RecordBatch {
  return toRecordBatch(batch, fieldsAsRead(fields, batch));
}
