import type { Statistics } from '../../../codec/index.js';
import {
  type Batch,
  batchOf,
  countRows,
  firstWhere,
  int64Column,
  type RowRange,
  selectColumns,
  sliceBatches,
  takeBatch,
  toInt64,
  zipAligned,
} from '../../../column/index.js';
import { throwIfAborted } from '../../../errors.js';
import { sortColumns } from '../../../info/index.js';
import { mapAhead, mapAll } from '../../../runtime/index.js';
import {
  type ChunkAddress,
  type ChunkSlice,
  isText,
  readAhead,
  StoredList,
  type StoredTable,
} from '../../table/index.js';
import type { ScanOptions } from '../options.js';
import { compileFilter, type Filter } from './condition.js';
import { passingRows } from './passing-rows.js';

interface FilteredScan {
  readonly table: StoredTable;
  readonly names: readonly string[];
  readonly filter: Filter;
  readonly signal?: AbortSignal;
}

/** How many chunks have their statistics read at once. */
const PLAN_AHEAD = { count: 8 };

/** The rows that pass `where`, in stored order, from `offset` on and `limit` at most. No batch is empty. */
export async function* scanTable(
  table: StoredTable,
  names: readonly string[],
  { where, offset = 0, limit = Number.POSITIVE_INFINITY, signal }: Omit<ScanOptions, 'columns'> = {},
): AsyncGenerator<Batch> {
  const filter = where === undefined ? undefined : compileFilter(where, table);
  const window = { start: offset, end: offset + limit };
  if (limit === 0) return;
  const batches = filter
    ? scanMatches({ table, names, filter, signal }, window)
    : table.scan(names, { chunks: slicesInWindow(table, window), signal });
  for await (const batch of batches) {
    throwIfAborted(signal);
    yield batch;
  }
}

/** Without a condition, the counts alone say which rows of which chunks are wanted. */
async function* slicesInWindow(table: StoredTable, window: RowRange): AsyncGenerator<ChunkSlice> {
  for await (const address of table.chunks()) {
    const { first, rows } = address;
    if (first >= window.end) return;
    const range = { start: Math.max(0, window.start - first), end: Math.min(rows, window.end - first) };
    if (range.start < range.end) yield { ...address, range };
  }
}

async function* scanMatches(scan: FilteredScan, window: RowRange): AsyncGenerator<Batch> {
  // A scan with a limit may well end in its first row group, so it reads nothing ahead.
  const oneByOne = Number.isFinite(window.end) ? { count: 1 } : undefined;
  const plan = async (address: ChunkAddress) => {
    throwIfAborted(scan.signal);
    const ranges = await candidateRanges(scan, address);
    return (oneByOne ? ranges : joinRanges(ranges)).map((range) => ({ ...address, range }));
  };
  async function* slices() {
    for await (const some of mapAhead(scan.table.chunks(), oneByOne ?? PLAN_AHEAD, plan)) yield* some;
  }
  let seen = 0;
  for await (const batches of readAhead(slices(), (slice) => readMatches(scan, slice), oneByOne)) {
    yield* sliceBatches(batches, { start: window.start - seen, end: window.end - seen });
    seen += countRows(batches);
    if (seen >= window.end) return;
  }
}

/** The row groups of a chunk that neither its ids nor its files' statistics rule out. */
async function candidateRanges({ table, filter }: FilteredScan, address: ChunkAddress): Promise<RowRange[]> {
  const whole = { start: 0, end: address.rows };
  if (!filter.mayPass((name) => layoutBounds(table, name, address, whole))) return [];
  const statisticsOfColumn = async (name: string): Promise<[string, (RowRange & Statistics)[]]> => {
    const chunkSet = name === table.indexColumn ? undefined : table.chunkSetOf(name);
    if (!chunkSet || isText(chunkSet)) return [name, []];
    return [name, (await table.open(chunkSet, address)).statistics(name)];
  };
  const records = new Map(await mapAll(filter.columns, statisticsOfColumn));
  const cuts = [...new Set([...[...records.values()].flat().map(({ end }) => end), address.rows])];
  const ranges: RowRange[] = [];
  let start = 0;
  for (const end of cuts.sort((one, other) => one - other)) {
    const range = { start, end };
    const known = (name: string) => {
      const recorded = records.get(name)?.find((segment) => segment.end >= end);
      if (recorded?.min !== undefined) return recorded;
      return { ...recorded, ...layoutBounds(table, name, address, range) };
    };
    if (filter.mayPass(known)) ranges.push(range);
    start = end;
  }
  return ranges;
}

/** The bounds that need no file: those of the index column, and of the ids by which a list is cut into parts. */
function layoutBounds(table: StoredTable, name: string, chunk: ChunkAddress, rows: RowRange): Statistics {
  const within = (start: number, end: number) => ({ min: start, max: end - 1, hasNull: false });
  if (name === table.indexColumn) return within(chunk.first + rows.start, chunk.first + rows.end);
  if (!(table instanceof StoredList) || chunk.part === undefined) return {};
  const [aligned] = sortColumns(table.info.getAdjList(table.type).alignedBy);
  return name === aligned ? within(chunk.part * table.partSize, (chunk.part + 1) * table.partSize) : {};
}

function joinRanges(ranges: readonly RowRange[]): RowRange[] {
  const joined: RowRange[] = [];
  for (const { start, end } of ranges)
    joined.push({ start: joined.at(-1)?.end === start ? (joined.pop() as RowRange).start : start, end });
  return joined;
}

/** The condition's columns are read first, and the others only from its first match to its last. */
async function readMatches(scan: FilteredScan, slice: ChunkAddress & { range: RowRange }): Promise<Batch[]> {
  const { table, names, filter, signal } = scan;
  const tested = await table.read(slice, filter.columns, signal);
  const rows = passingRows(filter, tested);
  if (rows.length === 0) return [];

  const [{ start }, from, to] = [slice.range, rows[0], rows[rows.length - 1] + 1];
  const others = names.filter((name) => name !== table.indexColumn && !filter.columns.includes(name));
  const testedNames = names.filter((name) => filter.columns.includes(name));
  const range = { start: start + from, end: start + to };
  const read = await table.read({ ...slice, range }, others, signal);
  const kept = sliceBatches(tested, { start: from, end: to }).map((batch) =>
    selectColumns(batch, testedNames),
  );
  const matches = keepRows(zipAligned([kept, read]), rows, from);
  const index = names.includes(table.indexColumn)
    ? [[table.indexColumn, int64Column(toInt64(rows, slice.first + start))] as const]
    : [];
  return zipAligned([matches, [batchOf(rows.length, index)]]).map((batch) => selectColumns(batch, names));
}

/** Keeps the ascending `rows` of some batches, whose own rows are numbered from `first`. */
function keepRows(batches: readonly Batch[], rows: Int32Array, first: number): Batch[] {
  let [end, next] = [first, 0];
  return batches.map((batch) => {
    const [start, from] = [end, next];
    end += batch.length;
    next = firstWhere(from, rows.length, (at) => rows[at] >= end);
    if (next - from === batch.length || batch.columns.size === 0) return { ...batch, length: next - from };
    const own = rows.subarray(from, next).map((row) => row - start);
    return takeBatch(batch, own);
  });
}
