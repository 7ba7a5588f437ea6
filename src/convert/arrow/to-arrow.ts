import * as arrow from 'apache-arrow';
import {
  type Batch,
  type Column,
  type DataType,
  type Field,
  getColumn,
  isListType,
  itemType,
  nullBatch,
  type ScalarType,
  typeName,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { arrowBuffers, packValidity, viewAs } from './buffers.js';
import { type Origin, withOrigin } from './origin.js';

export { adoptTable } from './adopt.js';

const ARROW_TYPES: Record<ScalarType, arrow.DataType> = {
  bool: new arrow.Bool(),
  int32: new arrow.Int32(),
  int64: new arrow.Int64(),
  float: new arrow.Float32(),
  double: new arrow.Float64(),
  string: new arrow.Utf8(),
  date: new arrow.DateDay(),
  timestamp: new arrow.TimestampMillisecond('UTC'),
  time: new arrow.TimeMillisecond(),
};

type OutputField = Field & { readonly origin?: Origin };

/** The columns that `fields` names, which have its types already. The result shares their memory. */
export function toRecordBatch(batch: Batch, fields: readonly OutputField[]): arrow.RecordBatch {
  const schema = new arrow.Schema(
    fields.map(({ name, type, nullable }) => new arrow.Field(name, arrowType(type), nullable !== false)),
  );
  const children = fields.map(({ name, type, origin }, i) => {
    const column = getColumn(batch, name);
    if (typeName(column) !== type) {
      throw new GraphArError('SCHEMA_MISMATCH', `holds ${typeName(column)}, not ${type}`, { column: name });
    }
    const data = toData(column, schema.fields[i].type);
    return origin ? withOrigin(data, origin) : data;
  });
  const data = new arrow.Data(new arrow.Struct(schema.fields), 0, batch.length, 0, undefined, children);
  return new arrow.RecordBatch(schema, data);
}

export function toTable(batches: readonly Batch[], fields: readonly OutputField[]): arrow.Table {
  const filled = batches.filter((batch) => batch.length > 0);
  // Arrow's own stand-in for a table without batches has no list children, and cannot be serialised.
  if (filled.length === 0) filled.push(nullBatch(fields, 0));
  return new arrow.Table(filled.map((batch) => toRecordBatch(batch, fields)));
}

function arrowType(type: DataType): arrow.DataType {
  const item = ARROW_TYPES[itemType(type)];
  return isListType(type) ? new arrow.List(new arrow.Field('item', item, true)) : item;
}

function toData(column: Column, type: arrow.DataType): arrow.Data {
  const { nullCount, nullBitmap = new Uint8Array(0) } = packValidity(column.valid);
  const [offsets, values] = arrowBuffers(column);
  const children = column.kind === 'list' ? [toData(column.items, type.children[0].type)] : [];
  const content = values && viewAs(values, type);
  return new arrow.Data(type, 0, column.length, nullCount, [offsets, content, nullBitmap], children);
}
