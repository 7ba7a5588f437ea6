import { type Data, DataType, Type } from 'apache-arrow';
import { copyBytes } from '../column/index.js';
import { packBits, packValidity, unpackBits } from '../convert/index.js';

type Offsets = Int32Array | BigInt64Array;

/**
 * The given rows of Arrow data, in its own type, whatever that is. Arrow JS has no such kernel, and a trip
 * through our columns would change the types that GraphAr lacks.
 */
export function takeArrow(data: Data, rows: Int32Array): Data {
  const { type, typeId, stride, values, valueOffsets, children } = data;
  const { length } = rows;
  if (typeId === Type.Null) return data.clone(type, 0, length, length);
  if (DataType.isUnion(type)) {
    const typeIds = takeValues(data.typeIds, rows, 1);
    const offsets = DataType.isDenseUnion(type) ? takeValues(valueOffsets, rows, 1) : undefined;
    const members = offsets ? children : children.map((child) => takeArrow(child, rows));
    return data.clone(type, 0, length, -1, [offsets, undefined, undefined, typeIds] as never, members);
  }

  const valid = data.nullCount > 0 ? takeBits(data.nullBitmap, data, rows) : undefined;
  const { nullCount, nullBitmap = new Uint8Array(0) } = packValidity(valid);
  const rebuild = (offsets?: Offsets, content?: ArrayBufferView, items: Int32Array = rows) => {
    const taken = children.map((child) => takeArrow(child, items));
    return data.clone(type, 0, length, nullCount, [offsets, content, nullBitmap] as never, taken);
  };

  if (typeId === Type.Struct) return rebuild();
  if (typeId === Type.Bool) return rebuild(undefined, packBits(takeBits(values, data, rows)));
  const startOf = (row: number) => (valueOffsets ? Number(valueOffsets[row]) : row * stride);
  if (typeId === Type.FixedSizeList) return rebuild(undefined, undefined, itemRows(rows, startOf));
  if (!valueOffsets) return rebuild(undefined, takeValues(values, rows, stride));

  const offsets = takenOffsets(rows, startOf);
  const stored =
    valueOffsets.BYTES_PER_ELEMENT === 8 ? BigInt64Array.from(offsets, BigInt) : new Int32Array(offsets);
  if (children.length > 0) return rebuild(stored, undefined, itemRows(rows, startOf));
  const bytes = new Uint8Array(offsets[length]);
  for (let at = 0; at < length; at++)
    copyBytes(values, startOf(rows[at]), startOf(rows[at] + 1), bytes, offsets[at]);
  return rebuild(stored, bytes);
}

/** A bitmap, unlike Arrow's other buffers, is not cut when its data is sliced. */
function takeBits(bits: Uint8Array, { offset, length }: Data, rows: Int32Array): Uint8Array {
  return takeValues(unpackBits(bits, offset, length), rows, 1);
}

function takeValues<Values extends Uint8Array>(values: Values, rows: Int32Array, stride: number): Values {
  const width = stride * values.BYTES_PER_ELEMENT;
  const from = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const to = new Uint8Array(rows.length * width);
  for (let at = 0; at < rows.length; at++)
    copyBytes(from, rows[at] * width, (rows[at] + 1) * width, to, at * width);
  return new (values.constructor as new (buffer: ArrayBuffer) => Values)(to.buffer);
}

function takenOffsets(rows: Int32Array, startOf: (row: number) => number): Float64Array {
  const offsets = new Float64Array(rows.length + 1);
  for (let at = 0; at < rows.length; at++) {
    // Arrow's builder of sparse unions leaves a member without offsets after its last value.
    const size = startOf(rows[at] + 1) - startOf(rows[at]);
    offsets[at + 1] = offsets[at] + Math.max(size || 0, 0);
  }
  return offsets;
}

/** The rows of a list's child that hold the items of the given lists. */
function itemRows(rows: Int32Array, startOf: (row: number) => number): Int32Array {
  const offsets = takenOffsets(rows, startOf);
  const items = new Int32Array(offsets[rows.length]);
  for (let at = 0; at < rows.length; at++) {
    const shift = startOf(rows[at]) - offsets[at];
    for (let item = offsets[at]; item < offsets[at + 1]; item++) items[item] = item + shift;
  }
  return items;
}
