// Random access to a column: its pages are decoded when first needed, and kept in the archive's cache.

import type { Snapshot } from '../../../archive/index.js';
import {
  type Column,
  columnBytes,
  concatColumns,
  getColumn,
  type Int64Column,
  int32Bounds,
  int32Column,
  narrow,
  PIECE_ROWS,
  type RowRange,
  sliceBatches,
} from '../../../column/index.js';
import { GraphArError, throwIfAborted } from '../../../errors.js';
import { DST_INDEX, SRC_INDEX } from '../../../info/index.js';
import { mapAll } from '../../../runtime/index.js';
import type { OpenChunk } from '../../table/index.js';

const REQUESTS_IN_FLIGHT = { count: 4 };

/**
 * Calls `visit` with each of the `wanted` pages, which are in rising order, as it becomes available. Pages
 * that follow one another are fetched in one request. The ids of an edge's ends come as int32.
 */
export async function visitPages(
  { files, chunk, name, signal }: { files: Snapshot; chunk: OpenChunk; name: string; signal?: AbortSignal },
  wanted: Iterable<number>,
  visit: (column: Column, page: number) => void,
): Promise<void> {
  const starts = await chunk.pageStarts(name);
  const { path } = chunk.place;
  const keyOf = (page: number) => `page ${page} ${name.length} ${name} ${path}`;
  const requests: number[][] = [];
  for (const page of wanted) {
    const cached = files.cache.find<Column>(keyOf(page));
    const request = requests.at(-1);
    if (cached) visit(await cached, page);
    else if (request?.at(-1) === page - 1 && starts[page + 1] - starts[request[0]] <= PIECE_ROWS)
      request.push(page);
    else requests.push([page]);
  }

  async function visitRequest(request: number[]): Promise<void> {
    throwIfAborted(signal);
    const [first, file] = [starts[request[0]], files.display(path)];
    let reading: ReturnType<OpenChunk['read']> | undefined;
    const load = async (rows: RowRange) => {
      reading ??= chunk.read([name], { start: first, end: starts[request[0] + request.length] });
      const batches = sliceBatches(await reading, { start: rows.start - first, end: rows.end - first });
      const columns = batches.map((batch) => getColumn(batch, name));
      const isId = name === SRC_INDEX || name === DST_INDEX;
      // A page gets memory of its own, so that it does not keep the whole request's in the cache.
      const page =
        columns.length === 1 && (isId || request.length === 1) ? columns[0] : concatColumns(columns);
      return isId ? idsAsInt32(page as Int64Column, rows.start, { file, column: name }) : page;
    };
    const loading = request.map((page) =>
      files.cache.get(keyOf(page), () => load({ start: starts[page], end: starts[page + 1] }), columnBytes),
    );
    for (const [at, column] of (await Promise.all(loading)).entries()) visit(column, request[at]);
  }
  if (requests.length > 0) await mapAll(requests, visitRequest, REQUESTS_IN_FLIGHT);
}

/** Ids are cached as int32, which takes half the memory. */
function idsAsInt32({ values }: Int64Column, first: number, place: { file: string; column: string }): Column {
  const ids = narrow(values);
  if (ids && int32Bounds(ids, 0, ids.length)[0] >= 0) return int32Column(ids);
  const row = values.findIndex((id) => id < 0n || id >= 2n ** 31n);
  const where = { ...place, row: first + row, value: String(values[row]) };
  throw values[row] < 0n
    ? new GraphArError('CORRUPT', 'an id is negative', where)
    : new GraphArError('LIMIT_EXCEEDED', 'look-ups take ids below 2^31', where);
}
