// A program can hold two copies of apache-arrow: two versions, or the ES module and the CommonJS build of one.
// Their classes do not mix, so a table of the other copy is rebuilt before we add columns to it.
import * as arrow from 'apache-arrow';
import { GraphArError } from '../../errors.js';
import { viewAs } from './buffers.js';

/** The members of a type that its constructor takes, in order. The other types take a unit or nothing. */
const PARAMETERS: Record<string, readonly string[]> = {
  Int: ['isSigned', 'bitWidth'],
  Float: ['precision'],
  Decimal: ['scale', 'precision', 'bitWidth'],
  FixedSizeBinary: ['byteWidth'],
  Time: ['unit', 'bitWidth'],
  Timestamp: ['unit', 'timezone'],
  List: ['item'],
  LargeList: ['item'],
  FixedSizeList: ['listSize', 'item'],
  Map: ['item', 'keysSorted'],
  Struct: ['children'],
  Union: ['mode', 'typeIds', 'children'],
  Dictionary: ['dictionary', 'indices', 'id', 'isOrdered'],
};

/** The batches as a table of our copy of apache-arrow. It shares their memory. */
export function adoptTable(from: arrow.Schema, batches: readonly arrow.RecordBatch[]): arrow.Table {
  const schema = new arrow.Schema(from.fields.map(adoptField), from.metadata);
  const type = new arrow.Struct(schema.fields);
  const adopted = batches.map(({ data }) => new arrow.RecordBatch(schema, adoptData(data, type)));
  return new arrow.Table(schema, adopted);
}

/** Batches that shared a dictionary must go on sharing it. */
const dictionaries = new WeakMap<arrow.Vector, arrow.Vector>();

function adoptData<Type extends arrow.DataType>(data: arrow.Data, type: Type): arrow.Data<Type> {
  const { offset, length, nullCount, valueOffsets, values, nullBitmap, typeIds, dictionary } = data;
  const children = data.children.map((child, at) => adoptData(child, type.children[at].type));
  if (dictionary && arrow.DataType.isDictionary(type) && !dictionaries.has(dictionary)) {
    const entries = dictionary.data.map((entry) => adoptData(entry, type.dictionary));
    dictionaries.set(dictionary, new arrow.Vector(entries));
  }
  const valueType = arrow.DataType.isDictionary(type) ? type.indices : type;
  const buffers = [valueOffsets, values && viewAs(values, valueType), nullBitmap, typeIds] as never;
  const entries = dictionary && dictionaries.get(dictionary);
  return new arrow.Data(type, offset, length, nullCount, buffers, children, entries, data.variadicBuffers);
}

function adoptField({ name, type, nullable, metadata }: arrow.Field): arrow.Field {
  return new arrow.Field(name, adoptType(type, name), nullable, metadata);
}

function adoptType(type: arrow.DataType, column: string): arrow.DataType {
  const name = arrow.Type[type.typeId];
  // The classes of dates and maps end in an underscore, since JavaScript has its own.
  const Class = Reflect.get(arrow, name) ?? Reflect.get(arrow, `${name}_`);
  if (!Class) {
    const reason = `the table is from another copy of apache-arrow, and the installed one lacks its type ${type}`;
    throw new GraphArError('UNSUPPORTED', reason, { column });
  }
  const children = type.children?.map(adoptField);
  const members: Record<string, unknown> = { ...type, children, item: children?.[0] };
  if (arrow.DataType.isDictionary(type)) {
    members.dictionary = adoptType(type.dictionary, column);
    members.indices = adoptType(type.indices, column);
  }
  return new Class(...(PARAMETERS[name] ?? ['unit']).map((parameter) => members[parameter]));
}
