// Copies a decoded column out of WebAssembly memory, by way of Arrow's C data interface.

import { allocateFixed, type BytesColumn, type Column, type FixedColumn } from '../../column/index.js';
import { unpackBits, zeroNulls } from '../../convert/index.js';
import { bytesOf } from '../../runtime/index.js';
import { FIXED_KINDS, PHYSICAL, type SchemaElement } from './metadata.js';

/** Where the fields of `struct ArrowArray` lie, with 32-bit pointers. Decoded arrays have no offset. */
const [LENGTH, NULL_COUNT, BUFFERS, CHILDREN] = [0, 8, 40, 44];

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
    const bytesAt = (i: number, size: number) => new Uint8Array(memory, buffer(i), size);
    const bitsAt = (i: number) => unpackBits(bytesAt(i, Math.ceil(length / 8)), 0, length);
    const readOffsets = () => new Int32Array(bytesAt(1, 4 * (length + 1)).slice().buffer);
    const valid = word(array + NULL_COUNT) > 0 ? bitsAt(0) : undefined;

    if (list)
      return { kind: 'list', length, valid, offsets: readOffsets(), items: copy(childOf(array), false) };
    if (element.type === PHYSICAL.BYTE_ARRAY) {
      const offsets = readOffsets();
      const kind = element.convertedType === undefined ? 'binary' : 'string';
      return { kind, length, valid, offsets, bytes: bytesAt(2, offsets[length]).slice() };
    }
    if (element.type === PHYSICAL.FIXED_LEN_BYTE_ARRAY) {
      const width = element.typeLength ?? 0;
      return fixedBytes(bytesAt(1, length * width), width, length, valid);
    }
    const column = allocateFixed(FIXED_KINDS[element.type as number] as FixedColumn['kind'], length, valid);
    const slots = bytesOf(column.values);
    slots.set(column.kind === 'bool' ? bitsAt(1) : bytesAt(1, slots.length));
    zeroNulls(slots, column.values.BYTES_PER_ELEMENT, valid);
    return column;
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
