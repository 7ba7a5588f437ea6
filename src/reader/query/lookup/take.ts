import {
  type Batch,
  batchOf,
  type Column,
  concatColumns,
  type DataType,
  firstWhere,
  int64Column,
  nullColumn,
  takeColumn,
  widen,
} from '../../../column/index.js';
import { throwIfAborted } from '../../../errors.js';
import { VERTEX_INDEX } from '../../../info/index.js';
import { mapAll } from '../../../runtime/index.js';
import { checkInRange, type OpenChunk, type StoredVertices } from '../../table/index.js';

/** A column that is cut into chunks. A row's address is its chunk's number times `chunkSize`, plus its row in the chunk. */
interface ChunkedColumn {
  readonly name: string;
  readonly type: DataType;
  readonly chunkSize: number;
  open(chunkNumber: number): Promise<OpenChunk>;
}

/** Some rows of the result: where they go, and their values. */
export interface Scattered {
  readonly places: Int32Array;
  readonly column: Column;
}

const CHUNKS_IN_FLIGHT = { count: 8 };

/** Columns of some vertices, in the order asked. */
export async function takeVertices(
  vertices: StoredVertices,
  ids: Int32Array,
  names: readonly string[],
  signal?: AbortSignal,
): Promise<Batch> {
  const count = await vertices.count();
  for (const id of ids) checkInRange('vertex', id, count);
  const addresses = Float64Array.from(ids);
  const takeOne = async (name: string) => {
    if (name === VERTEX_INDEX) return [name, int64Column(widen(ids))] as const;
    const [{ type }, chunkSet] = [vertices.field(name), vertices.chunkSetOf(name)];
    const open = async (chunk: number) => vertices.open(chunkSet, await vertices.address(chunk));
    const column = { name, type, chunkSize: vertices.info.chunkSize, open };
    return [name, await takeAtAddresses(column, addresses, signal)] as const;
  };
  return batchOf(ids.length, await mapAll(names, takeOne));
}

/** The values at some addresses, all of which must exist, in the order asked. Only the pages that hold them are read. */
export async function takeAtAddresses(
  { name, type, chunkSize, open }: ChunkedColumn,
  addresses: Float64Array,
  signal?: AbortSignal,
): Promise<Column> {
  if (addresses.length === 0) return nullColumn(type, 0);
  const scattered: Scattered[] = [];
  async function takeFromChunk([chunkNumber, places]: [number, Int32Array]): Promise<void> {
    throwIfAborted(signal);
    const chunk = await open(chunkNumber);
    const starts = await chunk.pageStarts(name);
    const base = chunkNumber * chunkSize;
    const byPage = groupPlaces(places, pagesOf(addresses, places, base, starts));
    const pages = [...byPage.keys()].sort((one, other) => one - other);
    await chunk.visitPages(name, pages, signal, (column, page) => {
      const own = byPage.get(page) as Int32Array;
      const [rows, first] = [new Int32Array(own.length), base + starts[page]];
      for (let at = 0; at < own.length; at++) rows[at] = addresses[own[at]] - first;
      scattered.push({ places: own, column: takeColumn(column, rows) });
    });
  }
  const [all, chunkNumbers] = [new Int32Array(addresses.length), new Float64Array(addresses.length)];
  for (let at = 0; at < all.length; at++) {
    all[at] = at;
    chunkNumbers[at] = Math.floor(addresses[at] / chunkSize);
  }
  await mapAll(groupPlaces(all, chunkNumbers), takeFromChunk, CHUNKS_IN_FLIGHT);
  return gather(scattered, addresses.length);
}

/** Assembles one column from scattered rows that fill it between them. Each has its places in rising order. */
export function gather(scattered: readonly Scattered[], length: number): Column {
  const whole = scattered.find(({ places }) => places.length === length);
  if (whole) return whole.column;
  const order = new Int32Array(length);
  let row = 0;
  for (const { places } of scattered) for (let at = 0; at < places.length; at++) order[places[at]] = row++;
  return takeColumn(concatColumns(scattered.map(({ column }) => column)), order);
}

function pagesOf(addresses: Float64Array, places: Int32Array, base: number, starts: readonly number[]) {
  const pages = new Float64Array(places.length);
  const pageOf = (row: number) => firstWhere(1, starts.length, (next) => starts[next] > row) - 1;
  for (let at = 0, page = 0; at < places.length; at++) {
    const row = addresses[places[at]] - base;
    if (row < starts[page] || row >= starts[page + 1]) page = pageOf(row);
    pages[at] = page;
  }
  return pages;
}

/** Groups the places by their keys, with a counting sort that keeps their order. */
function groupPlaces(places: Int32Array, keys: Float64Array): Map<number, Int32Array> {
  const numbers = new Map<number, number>();
  const groupOf = new Int32Array(places.length);
  const next: number[] = [];
  for (let at = 0, group = 0; at < places.length; at++) {
    if (at === 0 || keys[at] !== keys[at - 1]) {
      group = numbers.get(keys[at]) ?? next.push(0) - 1;
      if (next[group] === 0) numbers.set(keys[at], group);
    }
    groupOf[at] = group;
    next[group]++;
  }
  if (numbers.size === 1) return new Map([[keys[0], places]]);
  const sorted = new Int32Array(places.length);
  const groups = new Map<number, Int32Array>();
  let start = 0;
  for (const [key, group] of numbers) {
    const end = start + next[group];
    groups.set(key, sorted.subarray(start, end));
    [next[group], start] = [start, end];
  }
  for (let at = 0; at < places.length; at++) sorted[next[groupOf[at]]++] = places[at];
  return groups;
}
