import type { Statistics } from '../../codec/index.js';
import {
  type Batch,
  batchOf,
  type Column,
  countRows,
  firstWhere,
  int64Column,
  type RowRange,
  selectColumns,
  takeBatch,
  words,
  writeInt64,
} from '../../column/index.js';
import { throwIfAborted } from '../../errors.js';
import { mapAhead, mapAll } from '../../runtime/index.js';
import {
  type ChunkAddress,
  isText,
  OpenChunk,
  READ_AHEAD,
  type StoredTable,
  sliceBatches,
  zipAligned,
} from '../table/index.js';
import { compileFilter, type Filter } from './condition.js';
import { passingRows } from './passing-rows.js';
import type { ScanOptions } from './scan-options.js';

interface Scan {
  readonly table: StoredTable;
  readonly names: readonly string[];
  readonly signal?: AbortSignal;
}

/** The rows that pass `where`, in stored order, from `offset` on and `limit` at most. No batch is empty. */
export async function* scanTable(
  table: StoredTable,
  names: readonly string[],
  { where, offset = 0, limit = Number.POSITIVE_INFINITY, signal }: Omit<ScanOptions, 'columns'> = {},
): AsyncGenerator<Batch> {
  const filter = where === undefined ? undefined : compileFilter(where, table);
  const [scan, window] = [
    { table, names, signal },
    { start: offset, end: offset + limit },
  ];
  if (limit === 0) return;
  for await (const batches of filter ? scanMatches(scan, filter, window) : scanWindow(scan, window)) {
    for (const batch of batches) {
      throwIfAborted(signal);
      yield batch;
    }
  }
}

/** Without a condition, the counts say which chunks the window falls in. */
function scanWindow({ table, names, signal }: Scan, window: RowRange): AsyncGenerator<Batch[]> {
  async function* stretches() {
    for await (const address of table.chunks()) {
      const { first, rows } = address;
      if (first >= window.end) return;
      const range = { start: Math.max(0, window.start - first), end: Math.min(rows, window.end - first) };
      if (range.start < range.end) yield { address, range };
    }
  }
  return mapAhead(
    stretches(),
    READ_AHEAD,
    ({ address, range }) => table.readRange(address, names, range, signal),
    ({ range }) => range.end - range.start,
  );
}

async function* scanMatches(scan: Scan, filter: Filter, window: RowRange): AsyncGenerator<Batch[]> {
  const { table, signal } = scan;
  // A scan with a limit may well end in its first row group, so it takes them one by one.
  const isLimited = Number.isFinite(window.end);
  async function* stretches() {
    const plan = async (address: ChunkAddress) => {
      throwIfAborted(signal);
      const ranges = await candidates(table, filter, address);
      return (isLimited ? ranges : joinRanges(ranges)).map((range) => ({ address, range }));
    };
    for await (const some of mapAhead(table.chunks(), { count: isLimited ? 1 : READ_AHEAD.count }, plan))
      yield* some;
  }
  const matches = mapAhead(
    stretches(),
    isLimited ? { count: 1 } : READ_AHEAD,
    ({ address, range }) => readMatches(scan, filter, address, range),
    ({ range }) => range.end - range.start,
  );
  let seen = 0;
  for await (const batches of matches) {
    yield sliceBatches(batches, { start: window.start - seen, end: window.end - seen });
    seen += countRows(batches);
    if (seen >= window.end) return;
  }
}

/** The row groups of a chunk that neither its ids nor its files' statistics rule out. */
async function candidates(table: StoredTable, filter: Filter, address: ChunkAddress): Promise<RowRange[]> {
  const whole = { start: 0, end: address.rows };
  if (!filter.mayPass((name) => table.bounds(name, address, whole))) return [];
  const recordOf = async (name: string): Promise<[string, (RowRange & Statistics)[]]> => {
    const chunkSet = name === table.indexColumn ? undefined : table.chunkSetOf(name);
    if (!chunkSet || isText(chunkSet)) return [name, []];
    return [name, (await OpenChunk.open(table.files, table.place(chunkSet, address))).statistics(name)];
  };
  const records = new Map(await mapAll(filter.columns, recordOf));
  const cuts = [...new Set([...[...records.values()].flat().map(({ end }) => end), address.rows])];
  const ranges: RowRange[] = [];
  let start = 0;
  for (const end of cuts.sort((one, other) => one - other)) {
    const range = { start, end };
    const known = (name: string) => {
      const recorded = records.get(name)?.find((segment) => segment.end >= end);
      return recorded?.min === undefined ? { ...recorded, ...table.bounds(name, address, range) } : recorded;
    };
    if (filter.mayPass(known)) ranges.push(range);
    start = end;
  }
  return ranges;
}

function joinRanges(ranges: readonly RowRange[]): RowRange[] {
  const joined: RowRange[] = [];
  for (const { start, end } of ranges)
    joined.push({ start: joined.at(-1)?.end === start ? (joined.pop() as RowRange).start : start, end });
  return joined;
}

/** The condition's columns are read first, and the others only from its first match to its last. */
async function readMatches(
  { table, names, signal }: Scan,
  filter: Filter,
  address: ChunkAddress,
  range: RowRange,
): Promise<Batch[]> {
  const tested = await table.readRange(address, filter.columns, range, signal);
  const rows = passingRows(filter, tested);
  if (rows.length === 0) return [];

  const span = { start: rows[0], end: rows[rows.length - 1] + 1 };
  const others = names.filter((name) => name !== table.indexColumn && !filter.columns.includes(name));
  const inChunk = { start: range.start + span.start, end: range.start + span.end };
  const kept = names.filter((name) => filter.columns.includes(name));
  const batches = zipAligned([
    sliceBatches(
      tested.map((batch) => selectColumns(batch, kept)),
      span,
    ),
    await table.readRange(address, others, inChunk, signal),
  ]);
  let [start, next] = [span.start, 0];
  return batches.flatMap((batch) => {
    const [first, from] = [start, next];
    start += batch.length;
    next = firstWhere(from, rows.length, (at) => rows[at] >= start);
    const own = rows.subarray(from, next);
    const index = names.includes(table.indexColumn)
      ? [[table.indexColumn, indexColumn(address.first + range.start, own)] as const]
      : [];
    const isAsRead = own.length === batch.length || batch.columns.size === 0;
    const { columns } = isAsRead
      ? batch
      : takeBatch(
          batch,
          own.map((row) => row - first),
        );
    return own.length > 0 ? [selectColumns(batchOf(own.length, [...columns, ...index]), names)] : [];
  });
}

function indexColumn(first: number, rows: Int32Array): Column {
  const values = new BigInt64Array(rows.length);
  const pairs = words(values);
  for (let at = 0; at < rows.length; at++) writeInt64(pairs, at, first + rows[at]);
  return int64Column(values);
}
