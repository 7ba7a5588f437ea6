import { type BytesColumn, type Column, checkOffset, type FixedColumn } from '../../column/index.js';
import { packBits } from '../../convert/index.js';
import type { Heap } from '../../kernels/index.js';
import { bytesOf } from '../../runtime/index.js';
import type { ByteSink } from '../../text/index.js';
import type { Bound } from '../bounds.js';
import { bitWidth, type ParquetKernels } from './kernels.js';

export interface Dictionary {
  /** How many of the values, from the first on, it holds. */
  readonly covered: number;
  /** The first value of each entry. */
  readonly firsts: Int32Array;
  /** The address of each covered value's entry. */
  readonly indices: number;
}

export type Bounds = readonly [min: Bound, max: Bound];

/** A look-up fetches and decodes the whole dictionary. */
const DICTIONARY_BYTES = 256 * 1024;
const SAMPLE_VALUES = 2048;
/** About 20,000 distinct values fill a dictionary page, and a sample of such a column repeats this share. */
const LEAST_REPEATS = 0.05;

/** The values of a column chunk, none of them null, end to end in the kernels' memory. */
export class HeapValues {
  readonly count: number;
  readonly kind: Column['kind'];
  /** The bytes of each value, or 0 for text. */
  readonly #width: number;
  readonly #bytes: number;
  readonly #offsets: number = 0;
  readonly #bounds: number;

  constructor(
    private readonly kernels: ParquetKernels,
    private readonly heap: Heap,
    slices: readonly Column[],
  ) {
    const contents = slices.map((slice) =>
      'bytes' in slice ? slice.bytes : bytesOf((slice as FixedColumn).values),
    );
    const size = contents.reduce((sum, { length }) => sum + length, 0);
    checkOffset(size);
    this.count = slices.reduce((sum, { length }) => sum + length, 0);
    this.kind = slices[0].kind;
    this.#width = 'values' in slices[0] ? slices[0].values.BYTES_PER_ELEMENT : 0;
    this.#bounds = heap.reserve(16);
    this.#bytes = heap.reserve(size);
    if (this.#width === 0) this.#offsets = this.#putOffsets(slices as BytesColumn[]);
    let at = this.#bytes;
    for (const content of contents) {
      heap.bytes.set(content, at);
      at += content.length;
    }
  }

  /** The bytes that the values from `start` to `end` take in the plain encoding. */
  plainSize(start: number, end: number): number {
    if (this.kind === 'bool') return Math.ceil((end - start) / 8);
    return this.#width > 0 ? this.#width * (end - start) : 4 * (end - start) + this.textSize(start, end);
  }

  textSize(start: number, end: number): number {
    const offsets = new Int32Array(this.heap.buffer, this.#offsets, this.count + 1);
    return offsets[end] - offsets[start];
  }

  writePlain(page: ByteSink, start: number, end: number): void {
    const { heap, kernels } = this;
    const [from, to] = [this.#bytes + this.#width * start, this.#bytes + this.#width * end];
    if (this.kind === 'bool')
      page.range(packBits(heap.bytes.subarray(from, to)), 0, this.plainSize(start, end));
    else if (this.#width > 0) page.range(heap.bytes, from, to);
    else {
      writeWith(heap, page, this.plainSize(start, end), (output) =>
        kernels.packTexts(this.#bytes, this.#offsets + 4 * start, end - start, output),
      );
    }
  }

  /** For int32s that are not negative. */
  writeDeltas(page: ByteSink, start: number, end: number): void {
    writeWith(this.heap, page, 5 * (end - start) + 600, (output) =>
      this.kernels.packDeltas(this.#bytes + 4 * start, end - start, output),
    );
  }

  writeIndices(page: ByteSink, { indices }: Dictionary, start: number, end: number): void {
    const { heap, kernels } = this;
    kernels.boundsOfInt32s(indices + 4 * start, end - start, this.#bounds);
    const greatest = start < end ? new Int32Array(heap.buffer, this.#bounds, 2)[1] : 0;
    const width = Math.max(1, bitWidth(greatest));
    page.byte(width);
    writeWith(heap, page, 5 * (end - start) + 48, (output) =>
      kernels.packRuns(indices + 4 * start, end - start, 4, width, output),
    );
  }

  /** Nothing if there are no values. Both are NaN if any value is. */
  bounds(start: number, end: number): Bounds | undefined {
    if (start === end) return undefined;
    const { heap, kernels, kind } = this;
    const [values, count, at] = [this.#bytes + this.#width * start, end - start, this.#bounds];
    const pair = (both: ArrayLike<Bound>): Bounds => [both[0], both[1]];
    switch (kind) {
      case 'bool': {
        const ones = kernels.countLevel(values, count, 1);
        return [Number(ones === count), Number(ones > 0)];
      }
      case 'string':
      case 'binary': {
        kernels.boundsOfTexts(this.#bytes, this.#offsets + 4 * start, count, at);
        const [text, ends] = [heap.bytes.subarray(this.#bytes), new Int32Array(heap.buffer, at, 4)];
        return [text.slice(ends[0], ends[1]), text.slice(ends[2], ends[3])];
      }
      case 'float':
        kernels.boundsOfFloats(values, count, at);
        return pair(new Float32Array(heap.buffer, at, 2));
      case 'double':
        kernels.boundsOfDoubles(values, count, at);
        return pair(new Float64Array(heap.buffer, at, 2));
      case 'int64':
      case 'timestamp':
        kernels.boundsOfInt64s(values, count, at);
        return pair(new BigInt64Array(heap.buffer, at, 2));
      default:
        kernels.boundsOfInt32s(values, count, at);
        return pair(new Int32Array(heap.buffer, at, 2));
    }
  }

  /** Gives nothing unless values repeat enough, which a sample shows. */
  dictionary(): Dictionary | undefined {
    const { heap, kernels, count } = this;
    if (this.kind === 'bool' || !this.#repeats()) return undefined;
    const maxEntries = Math.min(count, DICTIONARY_BYTES / 4);
    const bits = bitWidth(maxEntries - 1) + 2;
    const [table, firsts, indices] = [2 ** bits, maxEntries, count].map((words) => heap.reserve(4 * words));
    heap.bytes.fill(0, table, table + 4 * 2 ** bits);
    const column = [this.#bytes, this.#offsets, this.#width, count] as const;
    const covered = kernels.buildDictionary(...column, DICTIONARY_BYTES, table, bits, firsts, indices);
    return {
      covered,
      indices,
      firsts: new Int32Array(heap.buffer, firsts, kernels.dictionaryEntryCount()).slice(),
    };
  }

  #repeats(): boolean {
    const size = Math.min(this.count, SAMPLE_VALUES);
    const hashes = new Set<number>();
    for (let i = 0; i < size; i++) {
      const value = Math.floor((i * this.count) / size);
      hashes.add(this.kernels.hashOfValue(this.#bytes, this.#offsets, this.#width, value));
    }
    return size - hashes.size > size * Math.max(LEAST_REPEATS, size / this.count / 4);
  }

  #putOffsets(slices: readonly BytesColumn[]): number {
    const address = this.heap.reserve(4 * (this.count + 1));
    const joined = new Int32Array(this.heap.buffer, address, this.count + 1);
    let [first, base] = [0, 0];
    for (const { offsets, length } of slices) {
      for (let row = 0; row <= length; row++) joined[first + row] = base + offsets[row];
      first += length;
      base += offsets[length];
    }
    return address;
  }
}

/** Appends what `write` puts in `room` bytes of the kernels' memory. It gives the address after its last byte. */
export function writeWith(heap: Heap, page: ByteSink, room: number, write: (output: number) => number): void {
  const { top } = heap;
  const output = heap.reserve(room);
  page.range(heap.bytes, output, write(output));
  heap.top = top;
}
