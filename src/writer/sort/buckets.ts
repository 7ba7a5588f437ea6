// A bucket is a range of neighbouring major ids, and rows wait in memory grouped by bucket. Grouping a piece takes
// one pass, while sorting it takes four that miss the cache. Later a few buckets at a time are sorted in the cache.
import {
  type Batch,
  batchBytes,
  countRows,
  firstWhere,
  getInt32s,
  int32Bounds,
  PIECE_BYTES,
  PIECE_ROWS,
  scatterBatch,
  sliceBatch,
} from '../../column/index.js';
import type { Workers } from '../../runtime/index.js';
import { cutPartitions, partitionRowsFor, type SortColumns, sortBatch, sortPartitions } from './merge.js';

const BUCKET_BITS = 10;
/** A bucket with more than this share of each piece could outgrow a partition. */
const MOST_SHARE = 1 / 64;

/** Orders the rows by bucket, keeping their order within each. If one bucket is crowded, it sorts them fully. */
export function groupBatch(batch: Batch, by: SortColumns): Batch {
  const ids = getInt32s(batch, by[0]);
  const [first, last] = int32Bounds(ids, 0, ids.length).map(bucketOf);
  const counts = last - first < ids.length ? countBuckets(ids, first, last) : undefined;
  if (!counts || counts.some((count) => count > MOST_SHARE * ids.length)) return sortBatch(batch, by);
  return scatterBatch(batch, placesOf(ids, first, counts));
}

/** Sorts grouped batches into one run. Of rows that tie, those of an earlier batch come first. */
export function sortGrouped(batches: Batch[], by: SortColumns, workers: Workers): AsyncGenerator<Batch> {
  return sortPartitions(partitionsOf(batches, by), by, workers);
}

async function* partitionsOf(batches: Batch[], by: SortColumns): AsyncGenerator<Batch[]> {
  const rowBytes = batches.reduce((sum, batch) => sum + batchBytes(batch), 0) / countRows(batches);
  const mostRows = Math.min(PIECE_ROWS, PIECE_BYTES / rowBytes);
  const partitionRows = Math.min(mostRows, partitionRowsFor(batches.length));
  let rests = batches.splice(0).map((batch) => ({ batch, ids: getInt32s(batch, by[0]), start: 0 }));
  while (rests.length > 0) {
    const endsAfter = (bucket: number) =>
      rests.map(({ ids, start }) => firstWhere(start, ids.length, (row) => bucketOf(ids[row]) > bucket));
    const rowsUpTo = (ends: number[]) => ends.reduce((sum, end, at) => sum + end - rests[at].start, 0);
    const first = Math.min(...rests.map(({ ids, start }) => bucketOf(ids[start])));
    const last = Math.max(...rests.map(({ ids }) => bucketOf(ids[ids.length - 1])));
    const ends = endsAfter(
      firstWhere(first + 1, last + 1, (next) => rowsUpTo(endsAfter(next)) > partitionRows) - 1,
    );
    const slices = rests.flatMap(({ batch, start }, at) =>
      ends[at] > start ? sliceBatch(batch, start, ends[at]) : [],
    );
    // A bucket that is too large is cut like a set of runs. `groupBatch` has sorted its large slices already.
    const asRun = (slice: Batch) => [sortBatch(slice, by)];
    if (rowsUpTo(ends) <= mostRows) yield slices;
    else yield* cutPartitions(slices.map(asRun), by);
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
