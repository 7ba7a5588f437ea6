// Copies a decoded column out of WebAssembly memory, by way of Arrow's C data interface.

import type { BytesColumn, Column, FixedColumn } from '../../column/index.js';
import { unpackBits, zeroNulls } from '../../convert/index.js';
import { PHYSICAL, type SchemaElement } from './metadata.js';

/** Where the fields of `struct ArrowArray` lie, with 32-bit pointers. Decoded arrays have no offset. */
const [LENGTH, NULL_COUNT, BUFFERS, CHILDREN] = [0, 8, 40, 44];

const NUMBERS: Record<
  number,
  readonly [
    FixedColumn['kind'],
    Int32ArrayConstructor | BigInt64ArrayConstructor | Float32ArrayConstructor | Float64ArrayConstructor,
  ]
> = {
  [PHYSICAL.INT32]: ['int32', Int32Array],
  [PHYSICAL.INT64]: ['int64', BigInt64Array],
  [PHYSICAL.FLOAT]: ['float', Float32Array],
  [PHYSICAL.DOUBLE]: ['double', Float64Array],
};

/** The only column of the record batch at `address`, in the physical type of `element`. */
export function copyColumn(
  memory: ArrayBuffer,
  address: number,
  element: SchemaElement,
  isList: boolean,
): Column {
  const view = new DataView(memory);
  const word = (at: number) => view.getUint32(at, true);
  const childOf = (array: number) => word(word(array + CHILDREN));

  function copy(array: number, list: boolean): Column {
    const length = word(array + LENGTH);
    const buffer = (i: number) => word(word(array + BUFFERS) + 4 * i);
    const bytesOf = (i: number, size: number) => new Uint8Array(memory, buffer(i), size);
    const bitsOf = (i: number) => unpackBits(bytesOf(i, Math.ceil(length / 8)), 0, length);
    const offsetsOf = () => new Int32Array(bytesOf(1, 4 * (length + 1)).slice().buffer);
    const valid = word(array + NULL_COUNT) > 0 ? bitsOf(0) : undefined;

    if (list)
      return { kind: 'list', length, valid, offsets: offsetsOf(), items: copy(childOf(array), false) };
    if (element.type === PHYSICAL.BYTE_ARRAY) {
      const offsets = offsetsOf();
      const kind = element.convertedType === undefined ? 'binary' : 'string';
      return { kind, length, valid, offsets, bytes: bytesOf(2, offsets[length]).slice() };
    }
    if (element.type === PHYSICAL.FIXED_LEN_BYTE_ARRAY) {
      const width = element.typeLength ?? 0;
      return fixedBytes(bytesOf(1, length * width), width, length, valid);
    }
    if (element.type === PHYSICAL.BOOLEAN) {
      return { kind: 'bool', length, valid, values: zeroNulls(bitsOf(1), 1, valid) };
    }
    const [kind, Values] = NUMBERS[element.type as number];
    const width = Values.BYTES_PER_ELEMENT;
    const bytes = zeroNulls(bytesOf(1, length * width).slice(), width, valid);
    return { kind, length, valid, values: new Values(bytes.buffer as ArrayBuffer) } as FixedColumn;
  }
  return copy(childOf(address), isList);
}

function fixedBytes(stored: Uint8Array, width: number, length: number, valid?: Uint8Array): BytesColumn {
  const offsets = new Int32Array(length + 1);
  const bytes = stored.slice();
  for (let row = 0; row < length; row++) {
    const size = valid?.[row] === 0 ? 0 : width;
    if (valid) bytes.copyWithin(offsets[row], row * width, row * width + size);
    offsets[row + 1] = offsets[row] + size;
  }
  return { kind: 'binary', length, valid, offsets, bytes: bytes.subarray(0, offsets[length]) };
}
