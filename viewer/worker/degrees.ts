import { getColumn } from '../../src/column/batch.js';
import type { Int64Column } from '../../src/column/column.js';
import { readInt64, words } from '../../src/column/int64.js';
import type { EdgeInfo } from '../../src/info/edge-info.js';
import { DST_INDEX, SRC_INDEX } from '../../src/info/names.js';
import type { Direction } from '../../src/reader/query/lookup/found-edges.js';
import type { StoredList } from '../../src/reader/table/stored-list.js';
import { type Archive, type Call, edgeNamed } from './open.js';
import { nameVertices } from './vertices.js';

/** Up to this degree each has a bin of its own; otherwise the bins double in width. */
const MOST_EXACT = 16;
const TOP = 10;

export type Degrees = Awaited<ReturnType<typeof degrees>>;

/** The vertices whose degree is from `first` to `last`. */
export interface Bin {
  readonly first: number;
  readonly last: number;
  vertices: number;
}

/** The distribution of one edge type's degrees. Every edge counts, so a self-loop adds two to `both`. */
export async function degrees(
  archive: Archive,
  question: { edge: string; direction: Direction },
  call: Call,
) {
  const { stored } = archive.graph;
  const { direction } = question;
  const edge = edgeNamed(archive.graph, question.edge);
  const type = direction === 'in' ? edge.dstType : edge.srcType;
  const all = new Uint32Array(await stored.vertices(type).count());
  for (const { list, column, skipped } of [
    { list: 'ordered_by_source', column: SRC_INDEX, skipped: 'in' },
    { list: 'ordered_by_dest', column: DST_INDEX, skipped: 'out' },
  ] as const) {
    if (direction === skipped) continue;
    if (edge.containAdjList(list)) await addOffsets(all, stored.list(edge, list), call);
    else await addEnds(all, stored.list(edge), column, call);
  }
  const ids = largest(all);
  const top = (await nameVertices(archive, type, ids)).map((vertex) => ({
    ...vertex,
    degree: all[vertex.id],
  }));
  return { top, ...describe(all.sort()) };
}

async function addOffsets(
  degrees: Uint32Array,
  list: StoredList,
  { signal, onProgress }: Call,
): Promise<void> {
  const parts = await list.partCount();
  for (let part = 0; part < parts; part++) {
    signal.throwIfAborted();
    const [offsets, first] = [await list.readOffsets(part), part * list.partSize];
    for (let row = 0; row + 1 < offsets.length; row++)
      degrees[first + row] += offsets[row + 1] - offsets[row];
    onProgress((part + 1) / parts);
  }
}

async function addEnds(degrees: Uint32Array, list: StoredList, column: string, call: Call): Promise<void> {
  const count = await list.count();
  let seen = 0;
  for await (const batch of list.scan([column], { signal: call.signal })) {
    const ids = words((getColumn(batch, column) as Int64Column).values);
    for (let row = 0; row < batch.length; row++) {
      const id = readInt64(ids, row);
      if (id < 0 || id >= degrees.length) throw strayEnd(list.info, id);
      degrees[id]++;
    }
    seen += batch.length;
    call.onProgress(seen / count);
  }
}

function strayEnd({ title }: EdgeInfo, id: number): Error {
  return new Error(`${title} has an edge at the id ${id}, which no vertex has; run graphar check`);
}

/** The ids with the highest degrees, the highest first. */
function largest(degrees: Uint32Array): number[] {
  const ids: number[] = [];
  for (let id = 0, toBeat = 0; id < degrees.length; id++) {
    if (degrees[id] <= toBeat) continue;
    ids.splice(ids.findLastIndex((other) => degrees[other] >= degrees[id]) + 1, 0, id);
    ids.splice(TOP);
    if (ids.length === TOP) toBeat = degrees[ids[TOP - 1]];
  }
  return ids;
}

function describe(sorted: Uint32Array) {
  const [count, max] = [sorted.length, sorted.at(-1) ?? 0];
  const bins: Bin[] = [{ first: 0, last: 0, vertices: 0 }];
  let total = 0;
  for (const degree of sorted) {
    while (degree > bins[bins.length - 1].last) {
      const first = bins[bins.length - 1].last + 1;
      bins.push({ first, last: max <= MOST_EXACT ? first : 2 * first - 1, vertices: 0 });
    }
    bins[bins.length - 1].vertices++;
    total += degree;
  }
  const median = (sorted[Math.floor((count - 1) / 2)] + sorted[Math.floor(count / 2)]) / 2;
  return { bins, min: sorted[0], median, mean: total / count, max };
}
