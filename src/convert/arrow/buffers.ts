import type { DataType } from 'apache-arrow';
import type { Column } from '../../column/index.js';

/** Each value of four bits, spread over four bytes with the lowest bit first. */
const NIBBLES = Int32Array.from({ length: 16 }, (_, bits) => Math.imul(bits, 0x204081) & 0x01010101);

/** Arrow and Parquet hold a boolean in a bit, and our columns hold it in a byte. */
export function unpackBits(
  bits: Uint8Array,
  first: number,
  length: number,
  bytes: Uint8Array = new Uint8Array(length),
) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, length);
  const whole = first === 0 ? length >>> 3 : 0;
  for (let at = 0; at < whole; at++) {
    view.setInt32(8 * at, NIBBLES[bits[at] & 15], true);
    view.setInt32(8 * at + 4, NIBBLES[bits[at] >> 4], true);
  }
  for (let row = 8 * whole; row < length; row++)
    bytes[row] = (bits[(first + row) >>> 3] >> ((first + row) & 7)) & 1;
  return bytes;
}

export function packBits(bytes: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(bytes.length / 64) * 8);
  for (let row = 0; row < bytes.length; row++) bits[row >>> 3] |= bytes[row] << (row & 7);
  return bits;
}

/** A column's validity as Arrow has it; there is no bitmap when no row is null. */
export function packValidity(valid: Uint8Array | undefined): { nullCount: number; nullBitmap?: Uint8Array } {
  if (!valid?.includes(0)) return { nullCount: 0 };
  let nullCount = valid.length;
  for (let row = 0; row < valid.length; row++) nullCount -= valid[row];
  return { nullCount, nullBitmap: packBits(valid) };
}

/** Arrow allows any bytes in the slot of a null, and our columns need zeros there. A slot has `width` bytes. */
export function zeroNulls(slots: Uint8Array, width: number, valid: Uint8Array | undefined): Uint8Array {
  for (let row = 0; valid && row < valid.length; row++) {
    if (valid[row] === 0) for (let at = row * width; at < (row + 1) * width; at++) slots[at] = 0;
  }
  return slots;
}

/** The same bytes in the array that `type` reads, which for a timestamp is `Int32Array` before Arrow 16.1. */
export function viewAs({ buffer, byteOffset, byteLength }: ArrayBufferView, type: DataType): ArrayBufferView {
  return new type.ArrayType(buffer, byteOffset, byteLength / type.ArrayType.BYTES_PER_ELEMENT);
}

/** A column's offsets and values in Arrow's layout. The values of a list are those of its items. */
export function arrowBuffers(column: Column): [offsets?: Int32Array, values?: ArrayBufferView] {
  if (column.kind === 'list') return [column.offsets];
  if (column.kind === 'bool') return [undefined, packBits(column.values)];
  return 'values' in column ? [undefined, column.values] : [column.offsets, column.bytes];
}
