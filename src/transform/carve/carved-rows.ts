// Streams the kept rows of a source's table, with their new ids and names.
import {
  getColumn,
  getInt32s,
  int32Column,
  type Piece,
  rowsWhere,
  type SourceBatch,
  takeSourceRows,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { DST_INDEX, SRC_INDEX, VERTEX_INDEX } from '../../info/index.js';
import type { Filter } from '../../reader/query/index.js';
import {
  type ChunkAddress,
  decodePieces,
  StoredList,
  type StoredVertices,
} from '../../reader/table/index.js';
import { type Context, collect } from '../../runtime/index.js';
import type { KeptRows, KeptVertices } from './kept-rows.js';

/** What a table's rows must pass: a vertex its own id, and an edge the ids of its ends and a filter. */
export interface RowTests {
  readonly own?: KeptVertices;
  readonly src?: KeptVertices;
  readonly dst?: KeptVertices;
  readonly filter?: Filter;
}

/** Gives nothing if the table keeps all of its rows and ids. */
export function rowTestsOf(
  stored: StoredList | StoredVertices,
  { vertices, edges }: KeptRows,
): RowTests | undefined {
  const tests =
    stored instanceof StoredList
      ? {
          src: vertices.get(stored.info.srcType),
          dst: vertices.get(stored.info.dstType),
          filter: edges.get(stored.info),
        }
      : { own: vertices.get(stored.info.type) };
  return Object.values(tests).some(Boolean) ? tests : undefined;
}

/** `origins` gives the source's name of each column to yield. Vertices in a new order bring their new ids along. */
export async function* carvedPieces(
  { workers }: Context,
  stored: StoredList | StoredVertices,
  origins: ReadonlyMap<string, string>,
  tests: RowTests = {},
): AsyncGenerator<Piece> {
  const names = [...new Set([...origins.values(), ...(tests.filter?.columns ?? [])])];
  const subject = `the source's ${stored.info.title}`;
  for (const chunks of await stretchesToRead(stored, tests)) {
    const pieces = stored.pieces(names, { subject, narrowIds: true, chunks });
    for await (const all of decodePieces(pieces, workers.threads, workers)) {
      const batch = keepPassing(all, tests);
      const columns = new Map([...origins].map(([name, origin]) => [name, getColumn(batch, origin)]));
      if (tests.own?.isReordered) columns.set(VERTEX_INDEX, getColumn(batch, VERTEX_INDEX));
      if (batch.length > 0) yield { ...batch, columns };
    }
  }
}

/** The chunks that can hold a kept row. A piece numbers its rows from its first, so it must not span a gap. */
async function stretchesToRead(
  stored: StoredList | StoredVertices,
  tests: RowTests,
): Promise<ChunkAddress[][]> {
  const isList = stored instanceof StoredList;
  const kept = isList ? tests[stored.info.getAdjList(stored.type).alignedBy] : tests.own;
  const size = isList ? stored.partSize : stored.info.chunkSize;
  const stretches: ChunkAddress[][] = [[]];
  for (const address of await collect(stored.chunks())) {
    const first = (address.part ?? address.chunk) * size;
    if (!kept || kept.ids.subarray(first, first + size).some((id) => id >= 0))
      stretches.at(-1)?.push(address);
    else stretches.push([]);
  }
  return stretches.filter((chunks) => chunks.length > 0);
}

function keepPassing(batch: SourceBatch, { own, src, dst, filter }: RowTests): SourceBatch {
  const passes = filter?.test(batch).slice() ?? new Uint8Array(batch.length).fill(1);
  const columns = new Map(batch.columns);
  if (own) {
    const first = batch.rows as number;
    const ids = own.ids.slice(first, first + batch.length);
    for (let row = 0; row < passes.length; row++) if (ids[row] < 0) passes[row] = 0;
    columns.set(VERTEX_INDEX, int32Column(ids));
  }
  if (src) columns.set(SRC_INDEX, int32Column(newIds(batch, SRC_INDEX, src, passes)));
  if (dst) columns.set(DST_INDEX, int32Column(newIds(batch, DST_INDEX, dst, passes)));
  return passes.includes(0)
    ? takeSourceRows({ ...batch, columns }, rowsWhere(passes))
    : { ...batch, columns };
}

/** Clears `passes` for each edge whose end is left out. */
function newIds(batch: SourceBatch, column: string, { ids }: KeptVertices, passes: Uint8Array): Int32Array {
  const old = getInt32s(batch, column);
  const renumbered = new Int32Array(old.length);
  for (let row = 0; row < old.length; row++) {
    if (old[row] < 0 || old[row] >= ids.length) {
      const place = { file: batch.file, row: (batch.rows as number) + row, column, value: String(old[row]) };
      throw new GraphArError('MISSING_ENDPOINT', `the id is not among the ${ids.length} vertices`, place);
    }
    renumbered[row] = ids[old[row]];
    if (renumbered[row] < 0) passes[row] = 0;
  }
  return renumbered;
}
