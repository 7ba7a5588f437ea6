import type { Snapshot } from '../../archive/index.js';
import type { DataType } from '../../column/index.js';
import { type Column, concatColumns, firstWhere, nullColumn, takeColumn } from '../../column/index.js';
import { throwIfAborted } from '../../errors.js';
import { mapAll } from '../../runtime/index.js';
import { visitBlocks } from './blocks.js';
import { type ChunkPlace, OpenChunk } from './open-chunk.js';

/** A column that is cut into chunks. A row's address is its slot times `chunkSize`, plus its row in the chunk. */
export interface ChunkedColumn {
  readonly files: Snapshot;
  readonly name: string;
  readonly type: DataType;
  readonly chunkSize: number;
  place(slot: number): Promise<ChunkPlace>;
}

/** Some rows of the result: where they go, and their values. */
export interface Scattered {
  readonly places: Int32Array;
  readonly column: Column;
}

const CHUNKS_IN_FLIGHT = { count: 8 };

/** The values at addresses that exist, in the order asked. Only the blocks that hold them are read. */
export async function takeRows(
  { files, name, type, chunkSize, place }: ChunkedColumn,
  addresses: Float64Array,
  signal?: AbortSignal,
): Promise<Column> {
  if (addresses.length === 0) return nullColumn(type, 0);
  const pieces: Scattered[] = [];
  async function takeFromChunk([slot, places]: [number, Int32Array]): Promise<void> {
    throwIfAborted(signal);
    const chunk = await OpenChunk.open(files, await place(slot));
    const starts = await chunk.blocks(name);
    const base = slot * chunkSize;
    const byBlock = groupPlaces(places, blocksOf(addresses, places, base, starts));
    const blocks = [...byBlock.keys()].sort((one, other) => one - other);
    await visitBlocks({ files, chunk, name, signal }, blocks, (column, block) => {
      const own = byBlock.get(block) as Int32Array;
      const [rows, first] = [new Int32Array(own.length), base + starts[block]];
      for (let at = 0; at < own.length; at++) rows[at] = addresses[own[at]] - first;
      pieces.push({ places: own, column: takeColumn(column, rows) });
    });
  }
  const [all, slots] = [new Int32Array(addresses.length), new Float64Array(addresses.length)];
  for (let at = 0; at < all.length; at++) {
    all[at] = at;
    slots[at] = Math.floor(addresses[at] / chunkSize);
  }
  await mapAll(groupPlaces(all, slots), takeFromChunk, CHUNKS_IN_FLIGHT);
  return gather(pieces, addresses.length);
}

/** One column from pieces that fill it between them, each with its places in rising order. */
export function gather(pieces: readonly Scattered[], length: number): Column {
  const whole = pieces.find(({ places }) => places.length === length);
  if (whole) return whole.column;
  const order = new Int32Array(length);
  let row = 0;
  for (const { places } of pieces) for (let at = 0; at < places.length; at++) order[places[at]] = row++;
  return takeColumn(concatColumns(pieces.map(({ column }) => column)), order);
}

function blocksOf(
  addresses: Float64Array,
  places: Int32Array,
  base: number,
  starts: readonly number[],
): Float64Array {
  const blocks = new Float64Array(places.length);
  const blockOf = (row: number) => firstWhere(1, starts.length, (next) => starts[next] > row) - 1;
  for (let at = 0, block = 0; at < places.length; at++) {
    const row = addresses[places[at]] - base;
    if (row < starts[block] || row >= starts[block + 1]) block = blockOf(row);
    blocks[at] = block;
  }
  return blocks;
}

/** The places that have each key, in their order. A counting sort. */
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
