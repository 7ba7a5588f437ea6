// The arrays of a vertex type other than its features.
import {
  type Batch,
  type Field,
  type FixedColumn,
  getColumn,
  getInt64s,
  isNull,
  type ListColumn,
  type ScalarType,
  toInt64,
  widen,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { LABEL } from '../../info/index.js';
import { textAt } from '../../text/index.js';
import { numberClasses } from '../shared/learning/classes.js';
import type { KeyedVertices } from '../shared/output.js';
import { convertRows, type NpyArray } from './array.js';

/** Every key but text takes 64 bits. */
const KEY_DTYPES: Partial<Record<string, string>> = {
  date: '<M8[D]',
  timestamp: '<M8[ms]',
  time: '<m8[ms]',
} satisfies Partial<Record<ScalarType, string>>;

export async function keysArray(table: KeyedVertices): Promise<NpyArray> {
  const { key, count, keyRows } = table;
  if (key.type === 'string') return textKeysArray(table);
  const convert = (batch: Batch) => {
    const { values } = getColumn(batch, key.name) as FixedColumn;
    return values instanceof Int32Array ? widen(values) : getInt64s(batch, key.name);
  };
  const dtype = KEY_DTYPES[key.type] ?? '<i8';
  return { dtype, shape: [count], values: () => convertRows(keyRows(), 8, convert) };
}

/** NumPy's text is code points, padded with zeros to the length of the longest. */
async function textKeysArray({ info, key, count, keyRows }: KeyedVertices): Promise<NpyArray> {
  let width = 1;
  for await (const batch of keyRows()) {
    const column = getColumn(batch, key.name);
    for (let row = 0; row < batch.length; row++) {
      const value = textAt(column, row) ?? '';
      if (value.length > width) width = Math.max(width, [...value].length);
      if (!value.endsWith('\0')) continue;
      const reason = 'NumPy drops a NUL at the end of a text; change the key, or export as parquet';
      throw new GraphArError('INVALID_VALUE', reason, { file: info.title, column: key.name, value });
    }
  }
  const convert = (batch: Batch) => {
    const [column, points] = [getColumn(batch, key.name), new Int32Array(batch.length * width)];
    for (let row = 0; row < batch.length; row++) {
      let at = row * width;
      for (const character of textAt(column, row) ?? '') points[at++] = character.codePointAt(0) ?? 0;
    }
    return points;
  };
  return { dtype: `<U${width}`, shape: [count], values: () => convertRows(keyRows(), 4 * width, convert) };
}

/** A label that is one number or text. A vertex without one has -1, or NaN among floats. */
export async function targetArray(
  { info, count, propertyRows }: KeyedVertices,
  field: Field,
): Promise<{ array: NpyArray; classes?: string[] }> {
  const { name, type } = field;
  const rows = () => propertyRows([field]);
  const classes =
    type === 'string' ? await numberClasses(rows(), { file: info.title, column: name }) : undefined;
  const convert = (batch: Batch) => {
    const column = getColumn(batch, name);
    if (classes)
      return toInt64(
        new Int32Array(batch.length).map((_, row) => classes.get(textAt(column, row) as string) ?? -1),
      );
    const { kind, values } = column as FixedColumn;
    if (kind === 'float' || kind === 'double')
      return values.map((value, row) => (isNull(column, row) ? Number.NaN : value));
    return new BigInt64Array(batch.length).map((_, row) => (isNull(column, row) ? -1n : BigInt(values[row])));
  };
  const dtype = type === 'float' ? '<f4' : type === 'double' ? '<f8' : '<i8';
  const array = { dtype, shape: [count], values: () => convertRows(rows(), 8, convert) };
  return { array, classes: classes && [...classes.keys()] };
}

/** Whether each vertex has a value. */
export function maskArray({ count, propertyRows }: KeyedVertices, field: Field): NpyArray {
  const convert = (batch: Batch) =>
    getColumn(batch, field.name).valid ?? new Uint8Array(batch.length).fill(1);
  return { dtype: '|b1', shape: [count], values: () => convertRows(propertyRows([field]), 1, convert) };
}

/** GraphAr's labels, with a column for each. */
export function labelsArray({ info: { labels }, count, rows }: KeyedVertices): NpyArray {
  const convert = (batch: Batch) => {
    const { offsets, items } = getColumn(batch, LABEL) as ListColumn;
    const flags = new Uint8Array(batch.length * labels.length);
    for (let row = 0; row < batch.length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++)
        flags[row * labels.length + labels.indexOf(textAt(items, at) ?? '')] = 1;
    }
    return flags;
  };
  const shape = [count, labels.length];
  return { dtype: '|b1', shape, values: () => convertRows(rows(), labels.length, convert) };
}
