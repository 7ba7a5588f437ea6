// Finds where the edges of some vertices lie in one adjacency list, and reads columns there.
import { type Column, type Int32Column, type Int64Column, readInt64, words } from '../../../column/index.js';
import { GraphArError, throwIfAborted } from '../../../errors.js';
import {
  DST_INDEX,
  OFFSET,
  offsetChunkSet,
  rowsInChunk,
  SRC_INDEX,
  sortColumns,
} from '../../../info/index.js';
import { indexes, mapAll } from '../../../runtime/index.js';
import { OpenChunk, type StoredList } from '../../table/index.js';
import { takeAtAddresses } from './take.js';

interface EdgeSearch {
  readonly list: StoredList;
  /** The end of the edges at which the vertices are. */
  readonly end: 'src' | 'dst';
  readonly ids: Int32Array;
  readonly signal?: AbortSignal;
  /** Hears how many more edges have been searched, where there are no offsets to follow. */
  readonly onSearched?: (edges: number) => void;
}

/** Edge `rank` of vertex `i` is at the address `starts[i] + rank`, or at that entry of `addresses`. */
export interface LocatedEdges extends Pick<EdgeSearch, 'list' | 'end'> {
  readonly starts: Float64Array;
  readonly degrees: Float64Array;
  readonly addresses?: Float64Array;
}

export async function locateEdges(search: EdgeSearch): Promise<LocatedEdges> {
  const { list, end, ids } = search;
  const { ordered, alignedBy } = list.info.getAdjList(list.type);
  const vertices = await list.vertexCount();
  if (alignedBy !== end) return searchParts(search, [...indexes(await list.partCount())]);
  // Vertices that were added after the list was written have no edges in it.
  const parts = new Set<number>();
  for (const id of ids) if (id < vertices) parts.add(Math.floor(id / list.partSize));
  return (ordered ? followOffsets : searchParts)(search, [...parts]);
}

/** A column of the edges at some addresses. The ids of their ends come as int32. */
export async function takeEdges(
  list: StoredList,
  addresses: Float64Array,
  name: string,
  signal?: AbortSignal,
): Promise<Column> {
  const [{ chunkSize }, chunkSet] = [list.info, list.chunkSetOf(name)];
  const chunksInStride = (await partStride(list)) / chunkSize;
  const type = name === SRC_INDEX || name === DST_INDEX ? 'int32' : list.field(name).type;
  const open = async (number: number) => {
    const [part, chunk] = [Math.floor(number / chunksInStride), number % chunksInStride];
    const rows = rowsInChunk(await list.edgeCount(part), chunkSize, chunk);
    return list.open(chunkSet, { chunk, part, rows });
  };
  return takeAtAddresses({ name, type, chunkSize, open }, addresses, signal);
}

/**
 * An edge's address is its part times this stride, plus its row in the part. Unlike its position in the list,
 * the address can be computed without reading the counts of the other parts.
 */
async function partStride(list: StoredList): Promise<number> {
  const { chunkSize } = list.info;
  return chunkSize * Math.max(1, Math.floor(2 ** 52 / Math.max(1, await list.partCount()) / chunkSize));
}

/** In an ordered list, two offsets say where a vertex's edges start and end. */
async function followOffsets({ list, end, ids, signal }: EdgeSearch, parts: number[]): Promise<LocatedEdges> {
  const { files, partSize } = list;
  const [vertices, stride] = [await list.vertexCount(), await partStride(list)];
  const chunkSet = offsetChunkSet(list.info, list.type);
  const open = (part: number) => {
    const rows = rowsInChunk(vertices, partSize, part) + 1;
    return OpenChunk.open(files, { chunkSet, path: chunkSet.path(part), rows, paddedRows: partSize + 1 });
  };
  const addresses = new Float64Array(2 * ids.length);
  let count = 0;
  for (const id of ids) {
    if (id >= vertices) continue;
    addresses[count++] = id + Math.floor(id / partSize);
    addresses[count++] = id + Math.floor(id / partSize) + 1;
  }
  const column = { name: OFFSET, type: 'int64', chunkSize: partSize + 1, open } as const;
  const [offsets, edgeCounts] = await Promise.all([
    takeAtAddresses(column, addresses.subarray(0, count), signal),
    mapAll(parts, async (part) => [part, await list.edgeCount(part)] as const).then((all) => new Map(all)),
  ]);

  const pairs = words((offsets as Int64Column).values);
  const [starts, degrees] = [new Float64Array(ids.length), new Float64Array(ids.length)];
  for (let i = 0, row = 0; i < ids.length; i++) {
    const id = ids[i];
    if (id >= vertices) continue;
    const part = Math.floor(id / partSize);
    const [from, to, edges] = [readInt64(pairs, row++), readInt64(pairs, row++), edgeCounts.get(part) ?? 0];
    const [isFirst, isLast] = [id % partSize === 0, (id + 1) % partSize === 0 || id + 1 === vertices];
    if (from < 0 || from > to || to > edges || (isFirst && from > 0) || (isLast && to < edges)) {
      const reason = `vertex ${id} has the offsets ${from} and ${to}, but the part has ${edges} edges`;
      throw new GraphArError('CORRUPT', reason, { file: files.display(chunkSet.path(part)) });
    }
    starts[i] = part * stride + from;
    degrees[i] = to - from;
  }
  return { list, end, starts, degrees };
}

/** Where there are no offsets to follow, one pass over the ids at `end` finds the edges of all the vertices. */
async function searchParts(
  { list, end, ids, signal, onSearched }: EdgeSearch,
  parts: number[],
): Promise<LocatedEdges> {
  const [name] = sortColumns(end);
  const [chunkSet, stride] = [list.chunkSetOf(name), await partStride(list)];
  const found = new Map(Array.from(ids, (id) => [id, [] as number[]]));
  const search = searcher(found);
  const chunks = (await mapAll(parts, (part) => list.chunksOfPart(part, part * stride))).flat();
  const searchChunk = async (address: (typeof chunks)[number]) => {
    throwIfAborted(signal);
    const chunk = await list.open(chunkSet, address);
    const starts = await chunk.pageStarts(name);
    await chunk.visitPages(name, indexes(starts.length - 1), signal, (column, page) => {
      search((column as Int32Column).values, address.first + starts[page]);
      onSearched?.(column.length);
    });
  };
  await mapAll(chunks, searchChunk, { count: 4 });

  const addresses = new Float64Array([...found.values()].reduce((sum, { length }) => sum + length, 0));
  const startOf = new Map<number, number>();
  let start = 0;
  for (const [id, own] of found) {
    addresses.set(own, start);
    addresses.subarray(start, start + own.length).sort();
    startOf.set(id, start);
    start += own.length;
  }
  const starts = Float64Array.from(ids, (id) => startOf.get(id) ?? 0);
  const degrees = Float64Array.from(ids, (id) => found.get(id)?.length ?? 0);
  return { list, end, starts, degrees, addresses };
}

/** Adds each edge's address to its vertex's entry. A table of the ids' low bits saves most look-ups in the map. */
function searcher(found: ReadonlyMap<number, number[]>): (ends: Int32Array, first: number) => void {
  const mayBeWanted = new Uint8Array(2 ** Math.min(24, 12 + Math.ceil(Math.log2(found.size + 1))));
  const mask = mayBeWanted.length - 1;
  for (const id of found.keys()) mayBeWanted[id & mask] = 1;
  return (ends, first) => {
    for (let row = 0; row < ends.length; row++) {
      if (mayBeWanted[ends[row] & mask] === 1) found.get(ends[row])?.push(first + row);
    }
  };
}
