import type { DataType } from 'apache-arrow';
import type { Column } from '../../column/index.js';
import { withKernels } from '../../kernels/index.js';

interface Kernels {
  spreadBits(bits: number, count: number, output: number): void;
}

const WINDOW_BITS = 2 ** 15;

/** Arrow and Parquet hold a boolean in a bit, and our columns hold it in a byte. */
export function unpackBits(
  bits: Uint8Array,
  first: number,
  length: number,
  bytes: Uint8Array = new Uint8Array(length),
) {
  const skip = first & 7;
  for (let at = 0; at < length; at += WINDOW_BITS) {
    withKernels<Kernels>((kernels, heap) => {
      const [start, count] = [(first + at) >>> 3, Math.min(WINDOW_BITS, length - at)];
      const size = Math.ceil((skip + count) / 8);
      const [input, output] = [heap.put(bits.subarray(start, start + size)), heap.reserve(8 * size)];
      // The bits that a short buffer lacks count as zero.
      heap.bytes.fill(0, input + Math.max(0, bits.length - start), input + size);
      kernels.spreadBits(input, skip + count, output);
      heap.take(output + skip, count, bytes, at);
    });
  }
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
