// A feature is stored as its bare values. The type that it is read back as must be known to the reader.
import {
  type Batch,
  type Column,
  type FixedColumn,
  getColumn,
  isNull,
  type ListColumn,
} from '../../../column/index.js';
import { bytesOf, joinBytes } from '../../../runtime/index.js';
import { encodeText, textAt } from '../../../text/index.js';
import { NULL_ITEM, unfit } from '../../shared/learning/output.js';
import type { Feature } from '../features.js';
import { BINARY, isSparse } from '../names.js';

const NUMBER_ARRAYS = {
  float: Float32Array,
  float32: Float32Array,
  double: Float64Array,
  float64: Float64Array,
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
};

/** The bytes of a row's feature, or nothing if it has none. */
export function featureBytes(
  { key, properties }: Feature,
  batch: Batch,
  row: number,
): Uint8Array | undefined {
  const [name, coordinates, dimensions] = properties;
  if (key === BINARY) {
    const text = textAt(getColumn(batch, name), row);
    return text === null ? undefined : encodeText(text);
  }
  const dtype = key.slice(isSparse(key) ? 'sparse_'.length : 0, -'_feature'.length);
  const values = valuesAt(batch, name, row, dtype);
  if (!isSparse(key)) return values && bytesOf(values);

  const points = valuesAt(batch, coordinates, row, 'int64');
  if (!values && !points) return undefined;
  const size = Number((dimensions && valuesAt(batch, dimensions, row, 'int32')?.[0]) ?? 1);
  if (!values || !points || size < 1 || points.length % size !== 0)
    throw unfit('a sparse feature needs values, and whole points for coordinates', name);
  // DeepGNN lets a single value have its point as a flat list.
  if (points.length !== values.length * size && !(values.length === 1 && size === 1 && points.length > 0))
    throw unfit('a sparse feature needs one point for each value', name);
  if (values.length === 0) return undefined;
  return joinBytes([bytesOf(Uint32Array.of(points.length, size)), bytesOf(points), bytesOf(values)]);
}

/** A list's items, or a single value, in the array of one of DeepGNN's types. */
function valuesAt(batch: Batch, name: string, row: number, dtype: string) {
  const column = getColumn(batch, name);
  if (isNull(column, row)) return undefined;
  const { items = column, offsets } = column as Partial<ListColumn>;
  const [start, end] = column.kind === 'list' && offsets ? [offsets[row], offsets[row + 1]] : [row, row + 1];
  if (items.valid?.subarray(start, end).includes(0)) throw unfit(NULL_ITEM, name);
  const stored =
    items.kind === 'string'
      ? integersOf(items, start, end, name)
      : (items as FixedColumn).values.subarray(start, end);
  const outOfRange = (value: unknown) =>
    unfit(`the value is outside the range of ${dtype}`, name, String(value));

  if (dtype === 'float16') return Uint16Array.from(stored as Float32Array, float16Bits);
  if (dtype === 'int64') return stored as BigInt64Array;
  if (dtype === 'uint64') {
    for (const value of stored) if (value < 0 || value >= 2 ** 64) throw outOfRange(value);
    return new BigInt64Array(stored as BigInt64Array);
  }
  const Values = NUMBER_ARRAYS[dtype as keyof typeof NUMBER_ARRAYS];
  if (stored instanceof Values) return stored;
  const values = new Values(stored.length);
  for (let at = 0; at < values.length; at++) {
    values[at] = Number(stored[at]);
    if (values[at] !== Number(stored[at])) throw outOfRange(stored[at]);
  }
  return values;
}

/** A uint64 feature that passes int64 is kept as digits. */
function integersOf(items: Column, start: number, end: number, name: string): bigint[] {
  return Array.from({ length: end - start }, (_, at) => {
    const digits = textAt(items, start + at) ?? '';
    if (/^-?\d+$/.test(digits)) return BigInt(digits);
    throw unfit('not an integer', name, digits);
  });
}

/** The nearest half-precision float, with ties to even. Node has no array of them before version 24. */
function float16Bits(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const [sign, size] = [value < 0 || Object.is(value, -0) ? 0x8000 : 0, Math.abs(value)];
  if (size >= 2 ** 16) return sign | 0x7c00;
  const exponent = Math.max(-14, Math.floor(Math.log2(size)));
  const steps = size * 2 ** (10 - exponent);
  const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return sign | (((exponent + 14) << 10) + rounded);
}
