import {
  Field as ArrowField,
  type DataType as ArrowType,
  Bool,
  Data,
  DateDay,
  Float32,
  Float64,
  Int32,
  Int64,
  List,
  RecordBatch,
  Schema,
  Struct,
  Table,
  TimeMillisecond,
  TimestampMillisecond,
  Utf8,
} from 'apache-arrow';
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

export { adoptTable } from './adopt.js';

const ARROW_TYPES: Record<ScalarType, ArrowType> = {
  bool: new Bool(),
  int32: new Int32(),
  int64: new Int64(),
  float: new Float32(),
  double: new Float64(),
  string: new Utf8(),
  date: new DateDay(),
  timestamp: new TimestampMillisecond('UTC'),
  time: new TimeMillisecond(),
};

/** The columns that `fields` names, which have its types already. The result shares their memory. */
export function toRecordBatch(batch: Batch, fields: readonly Field[]): RecordBatch {
  const schema = new Schema(
    fields.map(({ name, type, nullable }) => new ArrowField(name, arrowType(type), nullable !== false)),
  );
  const children = fields.map(({ name, type }, i) => {
    const column = getColumn(batch, name);
    if (typeName(column) !== type) {
      throw new GraphArError('SCHEMA_MISMATCH', `holds ${typeName(column)}, not ${type}`, { column: name });
    }
    return toData(column, schema.fields[i].type);
  });
  return new RecordBatch(
    schema,
    new Data(new Struct(schema.fields), 0, batch.length, 0, undefined, children),
  );
}

export function toTable(batches: readonly Batch[], fields: readonly Field[]): Table {
  const filled = batches.filter((batch) => batch.length > 0);
  // Arrow's own stand-in for a table without batches has no list children, and cannot be serialised.
  if (filled.length === 0) filled.push(nullBatch(fields, 0));
  return new Table(filled.map((batch) => toRecordBatch(batch, fields)));
}

function arrowType(type: DataType): ArrowType {
  const item = ARROW_TYPES[itemType(type)];
  return isListType(type) ? new List(new ArrowField('item', item, true)) : item;
}

function toData(column: Column, type: ArrowType): Data {
  const { nullCount, nullBitmap = new Uint8Array(0) } = packValidity(column.valid);
  const [offsets, values] = arrowBuffers(column);
  const children = column.kind === 'list' ? [toData(column.items, type.children[0].type)] : [];
  const content = values && viewAs(values, type);
  return new Data(type, 0, column.length, nullCount, [offsets, content, nullBitmap], children);
}
