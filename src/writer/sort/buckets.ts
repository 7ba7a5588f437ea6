// Rows wait in memory grouped by bucket, a range of neighbouring major ids. Grouping takes one pass, where
// sorting a piece takes four that miss the cache; the real sort is then of a few buckets, within it.
import {
  type Batch,
  batchBytes,
  countRows,
  firstWhere,
  int32Bounds,
  PIECE_BYTES,
  PIECE_ROWS,
  scatterBatch,
  sliceBatch,
} from '../../column/index.js';
import type { Workers } from '../../runtime/index.js';
import { cutSlabs, slabRowsFor, sortSlabs } from './merge.js';
import { idsOf, type SortColumns, sortBatch } from './sort-batch.js';

const BUCKET_BITS = 10;
/** A bucket with more than this share of each piece could outgrow a slab. */
const MOST_SHARE = 1 / 64;

/** The rows in order of bucket, and within one in their own order; or fully sorted, if a bucket is crowded. */
export function groupBatch(batch: Batch, by: SortColumns): Batch {
  const ids = idsOf(batch, by[0]);
  const [first, last] = int32Bounds(ids, 0, ids.length).map(bucketOf);
  const counts = last - first < ids.length ? countBuckets(ids, first, last) : undefined;
  if (!counts || counts.some((count) => count > MOST_SHARE * ids.length)) return sortBatch(batch, by);
  return scatterBatch(batch, placesOf(ids, first, counts));
}

/** Grouped batches as one sorted run; of rows that tie, those of an earlier batch come first. */
export function sortGrouped(batches: Batch[], by: SortColumns, workers: Workers): AsyncGenerator<Batch> {
  return sortSlabs(slabsOf(batches, by), by, workers);
}

async function* slabsOf(batches: Batch[], by: SortColumns): AsyncGenerator<Batch[]> {
  const rowBytes = batches.reduce((sum, batch) => sum + batchBytes(batch), 0) / countRows(batches);
  const mostRows = Math.min(PIECE_ROWS, PIECE_BYTES / rowBytes);
  const slabRows = Math.min(mostRows, slabRowsFor(batches.length));
  let rests = batches.splice(0).map((batch) => ({ batch, ids: idsOf(batch, by[0]), start: 0 }));
  while (rests.length > 0) {
    const endsAfter = (bucket: number) =>
      rests.map(({ ids, start }) => firstWhere(start, ids.length, (row) => bucketOf(ids[row]) > bucket));
    const rowsUpTo = (ends: number[]) => ends.reduce((sum, end, at) => sum + end - rests[at].start, 0);
    const first = Math.min(...rests.map(({ ids, start }) => bucketOf(ids[start])));
    const last = Math.max(...rests.map(({ ids }) => bucketOf(ids[ids.length - 1])));
    const ends = endsAfter(
      firstWhere(first + 1, last + 1, (next) => rowsUpTo(endsAfter(next)) > slabRows) - 1,
    );
    const slices = rests.flatMap(({ batch, start }, at) =>
      ends[at] > start ? sliceBatch(batch, start, ends[at]) : [],
    );
    if (rowsUpTo(ends) <= mostRows) yield slices;
    // One bucket is too large, so it is cut by position. Its large slices are sorted already.
    else
      yield* cutSlabs(
        slices.map((slice) => [sortBatch(slice, by)]),
        by,
      );
    rests = rests
      .map((rest, at) => ({ ...rest, start: ends[at] }))
      .filter(({ ids, start }) => start < ids.length);
  }
}

function bucketOf(id: number): number {
  return id >> BUCKET_BITS;
}

function countBuckets(ids: Int32Array, first: number, last: number): Int32Array {
  const counts = new Int32Array(last - first + 1);
  for (let row = 0; row < ids.length; row++) counts[bucketOf(ids[row]) - first]++;
  return counts;
}

/** Where each row goes. */
function placesOf(ids: Int32Array, first: number, counts: Int32Array): Int32Array {
  const next = new Int32Array(counts.length);
  for (let at = 1; at < next.length; at++) next[at] = next[at - 1] + counts[at - 1];
  const places = new Int32Array(ids.length);
  for (let row = 0; row < ids.length; row++) places[row] = next[bucketOf(ids[row]) - first]++;
  return places;
}
