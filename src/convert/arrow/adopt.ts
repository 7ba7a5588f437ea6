// A program can hold two copies of apache-arrow: two versions, or the ES module and the CommonJS build of one.
// Their classes do not mix, so a table of the other copy is rebuilt before we add columns to it.
import * as arrow from 'apache-arrow';
import { GraphArError } from '../../errors.js';
import { viewAs } from './buffers.js';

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
  const buffers = [valueOffsets, values && viewAs(values, type), nullBitmap, typeIds] as never;
  const entries = dictionary && dictionaries.get(dictionary);
  return new arrow.Data(type, offset, length, nullCount, buffers, children, entries);
}

function adoptField({ name, type, nullable, metadata }: arrow.Field): arrow.Field {
  const own = adoptType(type);
  if (own) return new arrow.Field(name, own, nullable, metadata);
  const reason = `the table is from another copy of apache-arrow, and the installed one lacks its type ${type}`;
  throw new GraphArError('UNSUPPORTED', reason, { column: name });
}

function adoptType(type: arrow.Field['type']): arrow.DataType | undefined {
  const children = type.children?.map(adoptField);
  const constructors: Record<number, () => arrow.DataType | undefined> = {
    [arrow.Type.Null]: () => new arrow.Null(),
    [arrow.Type.Bool]: () => new arrow.Bool(),
    [arrow.Type.Int]: () => new arrow.Int(type.isSigned, type.bitWidth),
    [arrow.Type.Float]: () => new arrow.Float(type.precision),
    [arrow.Type.Decimal]: () => new arrow.Decimal(type.scale, type.precision, type.bitWidth),
    [arrow.Type.Utf8]: () => new arrow.Utf8(),
    [arrow.Type.LargeUtf8]: () => new arrow.LargeUtf8(),
    [arrow.Type.Binary]: () => new arrow.Binary(),
    [arrow.Type.LargeBinary]: () => new arrow.LargeBinary(),
    [arrow.Type.FixedSizeBinary]: () => new arrow.FixedSizeBinary(type.byteWidth),
    [arrow.Type.Date]: () => new arrow.Date_(type.unit),
    [arrow.Type.Time]: () => new arrow.Time(type.unit, type.bitWidth),
    [arrow.Type.Timestamp]: () => new arrow.Timestamp(type.unit, type.timezone),
    [arrow.Type.Duration]: () => new arrow.Duration(type.unit),
    [arrow.Type.Interval]: () => new arrow.Interval(type.unit),
    [arrow.Type.List]: () => new arrow.List(children[0]),
    [arrow.Type.FixedSizeList]: () => new arrow.FixedSizeList(type.listSize, children[0]),
    [arrow.Type.Map]: () => new arrow.Map_(children[0], type.keysSorted),
    [arrow.Type.Struct]: () => new arrow.Struct(children),
    [arrow.Type.Union]: () => new arrow.Union(type.mode, type.typeIds, children),
    [arrow.Type.Dictionary]: () => {
      const [entry, index] = [adoptType(type.dictionary), adoptType(type.indices) as arrow.Int32];
      return entry && new arrow.Dictionary(entry, index, type.id, type.isOrdered);
    },
  };
  return constructors[type.typeId]?.();
}
