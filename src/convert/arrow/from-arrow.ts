// Arrow data is read by its buffers and `typeId` alone: another copy of apache-arrow may have made it.
import type * as arrow from 'apache-arrow';
import {
  allocateFixed,
  type BytesColumn,
  type Column,
  checkOffset,
  concatColumns,
  copyBytes,
  type DataType,
  emptyNullLists,
  type FixedColumn,
  type Int32Column,
  type Int64Column,
  isListType,
  itemType,
  nullColumn,
  takeColumn,
  typeName,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { asText } from '../../text/index.js';
import { castColumn, fromMillisecondDates } from '../cast.js';
import { unpackBits, zeroNulls } from './buffers.js';
import { inListRows } from './fault.js';
import {
  fromDecimals,
  fromDurations,
  fromHalfFloats,
  fromTimes,
  fromTimestamps,
  fromUnsigned,
} from './foreign.js';

type Valid = Uint8Array | undefined;

/**
 * The numbers that the Arrow format gives its types, and that of a dictionary in Arrow JS. With these we can
 * read a table without loading apache-arrow, and one that is newer than the installed version.
 */
const Type = {
  Dictionary: -1,
  Null: 1,
  Int: 2,
  Float: 3,
  Binary: 4,
  Utf8: 5,
  Bool: 6,
  Decimal: 7,
  Date: 8,
  Time: 9,
  Timestamp: 10,
  List: 12,
  FixedSizeBinary: 15,
  FixedSizeList: 16,
  Duration: 18,
  LargeBinary: 19,
  LargeUtf8: 20,
  LargeList: 21,
  BinaryView: 23,
  Utf8View: 24,
};

const TEXT_TYPES = [Type.Utf8, Type.LargeUtf8, Type.Utf8View];
const BINARY_TYPES = [Type.Binary, Type.LargeBinary, Type.BinaryView, Type.FixedSizeBinary];
const LIST_TYPES = [Type.List, Type.LargeList, Type.FixedSizeList];
const INLINE_VIEW_BYTES = 12;

/** Batches share their dictionary, so it is converted once. */
const dictionaries = new WeakMap<arrow.Vector, Column>();

/** The GraphAr type that suits an Arrow type, if one does. */
export function typeOfArrow(type: arrow.DataType): DataType | undefined {
  const { typeId } = type;
  if ([...TEXT_TYPES, ...BINARY_TYPES, Type.Decimal, Type.Duration, Type.Null].includes(typeId))
    return 'string';
  if (LIST_TYPES.includes(typeId)) {
    const item = typeOfArrow(type.children[0].type);
    return item && !isListType(item) ? `list<${item}>` : undefined;
  }
  switch (typeId) {
    case Type.Bool:
      return 'bool';
    case Type.Int: {
      const { bitWidth, isSigned } = type as arrow.Int;
      return bitWidth < 32 || (bitWidth === 32 && isSigned) ? 'int32' : 'int64';
    }
    case Type.Float:
      return type.ArrayType.BYTES_PER_ELEMENT === 8 ? 'double' : 'float';
    case Type.Date:
      return 'date';
    case Type.Time:
      return 'time';
    case Type.Timestamp:
      return 'timestamp';
    case Type.Dictionary:
      return typeOfArrow((type as arrow.Dictionary).dictionary);
    default:
      return undefined;
  }
}

/** The kind of column that holds values, or list items, of this type if it is a plain one. */
export function storedKindOf(type: arrow.DataType): Column['kind'] {
  if (LIST_TYPES.includes(type.typeId)) return storedKindOf(type.children[0].type);
  return BINARY_TYPES.includes(type.typeId) ? 'binary' : itemType(typeOfArrow(type) ?? 'string');
}

export function unsupportedArrowType(type: arrow.DataType, column?: string): GraphArError {
  const reason = `GraphAr has no type for Arrow's ${type}; convert the column or leave it out`;
  return new GraphArError('UNSUPPORTED', reason, { column });
}

/** Shares the data's memory where the layout allows, and never changes it. */
export function fromArrowData(data: arrow.Data): Column {
  const { type, typeId, length } = data;
  if (length === 0 || typeId === Type.Null) return emptyColumn(type, length);
  const valid = data.nullCount > 0 ? unpackBits(data.nullBitmap, data.offset, length) : undefined;
  if (TEXT_TYPES.includes(typeId)) return asText(binaryColumn(data, valid));
  if (BINARY_TYPES.includes(typeId)) return binaryColumn(data, valid);
  if (!typeOfArrow(type)) throw unsupportedArrowType(type);
  if (LIST_TYPES.includes(typeId)) return listColumn(data, valid);
  const perSecond = 1000 ** (type as arrow.Timestamp).unit;
  switch (typeId) {
    case Type.Bool:
      return fixedColumn('bool', unpackBits(data.values, data.offset, length), length, valid);
    case Type.Int: {
      const { bitWidth, isSigned } = type as arrow.Int;
      return isSigned || bitWidth < 32 ? integers(data, valid) : fromUnsigned(integers(data, valid));
    }
    case Type.Float: {
      const width = data.values.BYTES_PER_ELEMENT;
      if (width === 2) return fromHalfFloats({ length, valid }, (row) => data.values[row]);
      return fixedColumn(width === 4 ? 'float' : 'double', data.values, length, valid);
    }
    case Type.Decimal:
      return fromDecimals({ length, valid }, (type as arrow.Decimal).scale, (row) => unscaledAt(data, row));
    case Type.Date: {
      const column = integers(data, valid);
      return column.kind === 'int64' ? fromMillisecondDates(column) : ({ ...column, kind: 'date' } as Column);
    }
    case Type.Time:
      return fromTimes(integers(data, valid), perSecond);
    case Type.Timestamp:
      return fromTimestamps(integers(data, valid) as Int64Column, perSecond);
    case Type.Duration:
      return fromDurations(integers(data, valid) as Int64Column, perSecond);
    case Type.Dictionary:
      return dictionaryColumn(data, valid);
    default:
      throw unsupportedArrowType(type);
  }
}

/** Data without values, which may lack its buffers and children. */
function emptyColumn(type: arrow.DataType, length: number): Column {
  const suited = typeOfArrow(type);
  if (!suited) throw unsupportedArrowType(type);
  return nullColumn(suited, length);
}

function integers({ values, length, stride }: arrow.Data, valid: Valid): Int32Column | Int64Column {
  // Before version 16.1, Arrow holds a timestamp or a Date64 as two 32-bit words.
  const wide = stride * values.BYTES_PER_ELEMENT === 8;
  const stored = values.BYTES_PER_ELEMENT < 4 ? new Int32Array(values.subarray(0, length)) : values;
  return fixedColumn(wide ? 'int64' : 'int32', stored, length, valid) as Int32Column | Int64Column;
}

function fixedColumn(kind: FixedColumn['kind'], stored: ArrayBufferView, length: number, valid: Valid) {
  const Values = allocateFixed(kind, 0).values.constructor as Uint8ArrayConstructor;
  let values: Uint8Array = new Values(stored.buffer, stored.byteOffset, length);
  if (valid) {
    values = values.slice();
    zeroNulls(new Uint8Array(values.buffer), values.BYTES_PER_ELEMENT, valid);
  }
  return { kind, length, valid, values } as FixedColumn;
}

function unscaledAt({ values, stride }: arrow.Data, row: number): bigint {
  let bits = 0n;
  for (let word = stride - 1; word >= 0; word--) bits = (bits << 32n) | BigInt(values[row * stride + word]);
  return BigInt.asIntN(32 * stride, bits);
}

/** Where each row starts among the data's bytes or items. */
function startsOf({ stride, valueOffsets }: arrow.Data): (row: number) => number {
  return valueOffsets ? (row) => Number(valueOffsets[row]) : (row) => row * stride;
}

function offsetsOf(length: number, valid: Valid, sizeOf: (row: number) => number): Int32Array {
  const offsets = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) {
    if (valid?.[row] !== 0) total += sizeOf(row);
    offsets[row + 1] = total;
  }
  checkOffset(total);
  return offsets;
}

function binaryColumn(data: arrow.Data, valid: Valid): BytesColumn {
  if (data.typeId === Type.Utf8View || data.typeId === Type.BinaryView) return viewColumn(data, valid);
  const { length, values } = data;
  const startOf = startsOf(data);
  const offsets = offsetsOf(length, valid, (row) => startOf(row + 1) - startOf(row));
  // Arrow allows bytes under a null row, and they must be left out.
  const gapless = offsets[length] === startOf(length) - startOf(0);
  const bytes = gapless ? values.subarray(startOf(0), startOf(length)) : new Uint8Array(offsets[length]);
  for (let row = 0; !gapless && row < length; row++) {
    if (valid?.[row] !== 0) copyBytes(values, startOf(row), startOf(row + 1), bytes, offsets[row]);
  }
  return { kind: 'binary', length, valid, offsets, bytes };
}

/** A view is 16 bytes: a size, then the content itself, or a prefix, a buffer's number and a position. */
function viewColumn({ length, values, variadicBuffers }: arrow.Data, valid: Valid): BytesColumn {
  const views = new DataView(values.buffer, values.byteOffset, values.byteLength);
  const offsets = offsetsOf(length, valid, (row) => views.getInt32(16 * row, true));
  const bytes = new Uint8Array(offsets[length]);
  for (let row = 0; row < length; row++) {
    const size = offsets[row + 1] - offsets[row];
    const inline = size <= INLINE_VIEW_BYTES;
    const buffer = inline ? values : variadicBuffers[views.getInt32(16 * row + 8, true)];
    const start = inline ? 16 * row + 4 : views.getInt32(16 * row + 12, true);
    copyBytes(buffer, start, start + size, bytes, offsets[row]);
  }
  return { kind: 'binary', length, valid, offsets, bytes };
}

function listColumn(data: arrow.Data, valid: Valid): Column {
  const { length } = data;
  const startOf = startsOf(data);
  const offsets = offsetsOf(length, undefined, (row) => startOf(row + 1) - startOf(row));
  const items = inListRows(offsets, () => fromArrowData(data.children[0].slice(startOf(0), offsets[length])));
  return emptyNullLists({ kind: 'list', length, valid, offsets, items });
}

function dictionaryColumn(data: arrow.Data, valid: Valid): Column {
  const entries = dictionaryEntries(data.dictionary as arrow.Vector);
  const nullEntry = entries.length - 1;
  const rows = new Int32Array(data.length);
  for (let row = 0; row < rows.length; row++) {
    const index = Number(data.values[row]);
    if (valid?.[row] === 0) rows[row] = nullEntry;
    else if (index >= 0 && index < nullEntry) rows[row] = index;
    else throw new GraphArError('INVALID_VALUE', 'not in the dictionary', { row, value: String(index) });
  }
  return takeColumn(entries, rows);
}

/** The dictionary's values, and a null after them. */
function dictionaryEntries(dictionary: arrow.Vector): Column {
  let entries = dictionaries.get(dictionary);
  if (entries) return entries;
  let columns = dictionary.data.filter((column) => column.length > 0).map(fromArrowData);
  if (new Set(columns.map(typeName)).size > 1) {
    columns = columns.map((column) => castColumn(column, column.kind === 'list' ? 'list<string>' : 'string'));
  }
  const type = columns[0] && (typeName(columns[0]).replace('binary', 'string') as DataType);
  entries = concatColumns([...columns, type ? nullColumn(type, 1) : emptyColumn(dictionary.type, 1)]);
  dictionaries.set(dictionary, entries);
  return entries;
}
