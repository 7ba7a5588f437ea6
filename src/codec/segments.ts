import { type Batch, type Column, countRows, firstWhere, PIECE_ROWS, sliceBatch } from '../column/index.js';
import { GraphArError, knownDetails } from '../errors.js';
import { joinBytes } from '../runtime/index.js';
import type { Codec, EncodeOptions } from './codec.js';

/** A segment ends with the row that takes it to this size. */
const SEGMENT_BYTES = 16 * 2 ** 20;
/** Every value counts as this much besides its text, because an int64 may come as an int32. */
const VALUE_BYTES = 8;

/**
 * Cuts the rows of one file into segments, without copying them. The cuts depend on the values alone, and not on
 * how they are batched, so equal rows give equal files.
 */
export class SegmentCutter {
  readonly #maxRows: number;
  readonly #maxBytes: number;
  #slices: Batch[] = [];
  #rows = 0;
  #bytes = 0;

  constructor({ undivided, conventions }: EncodeOptions = {}) {
    // Another writer's CSV can be checked only as a whole file.
    const isWhole = undivided || conventions?.csv?.isSpark || conventions?.csv?.header === false;
    this.#maxRows = isWhole ? Number.POSITIVE_INFINITY : PIECE_ROWS;
    this.#maxBytes = isWhole ? Number.POSITIVE_INFINITY : SEGMENT_BYTES;
  }

  /** Yields each segment that `batch` completes. All of its columns count, so it must have no spare ones. */
  *push(batch: Batch): Generator<Batch[]> {
    const columns = [...batch.columns.values()];
    for (let start = 0; start < batch.length; ) {
      const bytesUpTo = (end: number) =>
        columns.reduce((sum, column) => sum + valueBytes(column, start, end), this.#bytes);
      const last = Math.min(batch.length, start + this.#maxRows - this.#rows);
      const end = firstWhere(start + 1, last, (end) => bytesUpTo(end) >= this.#maxBytes);
      this.#slices.push(sliceBatch(batch, start, end));
      this.#rows += end - start;
      this.#bytes = bytesUpTo(end);
      start = end;
      if (this.#rows === this.#maxRows || this.#bytes >= this.#maxBytes) yield* this.flush();
    }
  }

  /** Yields the unfinished segment, if there is one. */
  *flush(): Generator<Batch[]> {
    const slices = this.#slices;
    [this.#slices, this.#rows, this.#bytes] = [[], 0, 0];
    if (slices.length > 0) yield slices;
  }
}

/** Completes a codec with `encode`, which takes the steps of writing a file one after the other. */
export function defineCodec<Description>(codec: Omit<Codec<Description>, 'encode'>): Codec<Description> {
  return {
    ...codec,
    async encode(batches, fields, options = {}) {
      const cutter = new SegmentCutter(options);
      const segments = [];
      let firstRow = 0;
      for (const rows of [...batches.flatMap((batch) => [...cutter.push(batch)]), ...cutter.flush()]) {
        segments.push(await fromRow(firstRow, codec.encodeSegment(rows, fields, options)));
        firstRow += countRows(rows);
      }
      const descriptions = segments.map(({ description }) => description);
      return joinBytes([
        codec.header(fields, options),
        ...segments.map(({ bytes }) => bytes),
        await codec.footer(descriptions, fields, options),
      ]);
    },
  };
}

/** A fault in a segment counts its row from the segment's start. This makes it count from the file's. */
export function fromRow<Result>(firstRow: number, encoding: Promise<Result>): Promise<Result> {
  return encoding.catch((error) => {
    if (!(error instanceof GraphArError) || error.row === undefined) throw error;
    throw new GraphArError(error.code, error.reason, { ...knownDetails(error), row: firstRow + error.row });
  });
}

function valueBytes(column: Column, start: number, end: number): number {
  const slots = VALUE_BYTES * (end - start);
  if ('values' in column) return slots;
  const [first, last] = [column.offsets[start], column.offsets[end]];
  return slots + (column.kind === 'list' ? valueBytes(column.items, first, last) : last - first);
}
