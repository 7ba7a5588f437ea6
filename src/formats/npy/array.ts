// Version 1.0 of NumPy's .npy format: a header, and then the values in row-major order.
import { type Batch, PIECE_BYTES, sliceBatch } from '../../column/index.js';
import { bytesOf } from '../../runtime/index.js';

type Values = Uint8Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

export interface NpyArray {
  /** NumPy's name for the type of the values, such as `<f4`. */
  readonly dtype: string;
  readonly shape: readonly number[];
  values(): AsyncIterable<Values>;
}

const MAGIC = [0x93, ...Array.from('NUMPY', (letter) => letter.charCodeAt(0)), 1, 0];
/** The values start at a multiple of this, so that a mapped file is aligned. */
const ALIGNMENT = 64;

export async function* npyBytes({ dtype, shape, values }: NpyArray): AsyncGenerator<Uint8Array> {
  const text = `{'descr': '${dtype}', 'fortran_order': False, 'shape': (${shape.join(', ')},), }`;
  const start = MAGIC.length + 2;
  const length = Math.ceil((start + text.length + 1) / ALIGNMENT) * ALIGNMENT - start;
  const header = new TextEncoder().encode(`${text.padEnd(length - 1)}\n`);
  yield Uint8Array.of(...MAGIC, length & 0xff, length >> 8, ...header);
  for await (const block of values()) yield bytesOf(block);
}

/** Converts the rows a few megabytes at a time, since padding can make them far larger than they were. */
export async function* convertRows(
  rows: AsyncIterable<Batch>,
  rowBytes: number,
  convert: (batch: Batch) => Values,
): AsyncGenerator<Values> {
  const step = Math.ceil(PIECE_BYTES / Math.max(1, rowBytes));
  for await (const batch of rows) {
    for (let start = 0; start < batch.length; start += step)
      yield convert(sliceBatch(batch, start, Math.min(start + step, batch.length)));
  }
}
