import { KEY_FILE_MIN_KEYS, KeyFileBuilder, keyFilePath } from '../../archive/index.js';
import {
  allocateFixed,
  type Batch,
  batchOf,
  type Column,
  concatBatches,
  concatColumns,
  type Field,
  getColumn,
  getInt32s,
  int32Column,
  isSameValue,
  nullColumn,
  PIECE_ROWS,
  rowsWhere,
  sliceBatch,
  takeBatch,
  takeColumn,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { hashKeys } from '../../index/index.js';
import { type ChunkSet, labelColumn, rowsInChunk, VERTEX_INDEX, vertexChunkSets } from '../../info/index.js';
import { ChunkWriter, keyFileColumn, putKeyFile, type WriteJob } from '../../writer/index.js';
import { SortedRows } from '../sorted-rows.js';
import type { VertexIds } from './vertex-ids.js';

export const BY_VERTEX_ID = [VERTEX_INDEX, VERTEX_INDEX] as const;

/** The values that one table gives, by final id. `names` lists its columns, but for the one that its rows were matched by. */
export interface VertexValues {
  readonly rows: SortedRows;
  readonly names: string[];
}

/** Writes the chunks of a vertex type that an update changes, a batch at a time. */
export class VertexChunks {
  readonly #chunkSets: ChunkSet[];
  readonly #storedNames: Set<string>;
  readonly #moved = new SortedRows(this.#readMoved(), BY_VERTEX_ID);
  /** The key of each vertex, hashed for the key file, if that must be written. */
  #hashes?: Int32Array;
  #changed = 0;

  /** The new vertices from `created.first` on have only their key, which edges gave them. */
  constructor(
    private readonly job: WriteJob,
    private readonly ids: VertexIds,
    private readonly values: readonly VertexValues[],
    private readonly created?: { readonly key: string; readonly first: number },
  ) {
    this.#chunkSets = vertexChunkSets(ids.info);
    this.#storedNames = new Set(ids.stored ? namesOf(vertexChunkSets(ids.stored.info)) : []);
  }

  /** Gives the number of stored vertices whose values changed. */
  async write(removals: Set<string>): Promise<number> {
    const { job, ids } = this;
    const { info, count, storedCount } = ids;
    const key = keyFileColumn(info, this.#chunkSets);
    if (ids.added + ids.removed > 0) removals.add(keyFilePath(info));
    if (ids.added + ids.removed > 0 && key !== undefined && count >= KEY_FILE_MIN_KEYS) {
      this.#hashes = new Int32Array(count);
      this.#hashes.set((await ids.storedKeys(key)?.hashes())?.subarray(0, ids.keptCount) ?? []);
      removals.delete(keyFilePath(info));
    }
    for (let chunk = 0; chunk * info.chunkSize < Math.max(count, storedCount); chunk++) {
      if (chunk * info.chunkSize < count) await this.#writeChunk(chunk, key);
      else for (const chunkSet of this.#chunkSets) removals.add(chunkSet.path(chunk));
    }
    if (!ids.stored || count !== storedCount) await job.putCount(info.getVerticesNumFilePath(), count);
    if (this.#hashes) {
      const keyFile = new KeyFileBuilder(job.context);
      await keyFile.add(this.#hashes);
      await putKeyFile(job, info, keyFile);
    }
    return this.#changed;
  }

  async #writeChunk(chunk: number, key: string | undefined): Promise<void> {
    const { info, count, storedCount, keptCount } = this.ids;
    const [first, length] = [chunk * info.chunkSize, rowsInChunk(count, info.chunkSize, chunk)];
    const isInChunk = async (rows: SortedRows) => ((await rows.peek())?.first[0] ?? count) < first + length;
    const given: { rows: SortedRows; names: string[] }[] = [];
    for (const { rows, names } of this.values) if (await isInChunk(rows)) given.push({ rows, names });
    const hasOtherVertices =
      (await isInChunk(this.#moved)) ||
      first + length > keptCount ||
      length !== rowsInChunk(storedCount, info.chunkSize, chunk);
    const dirty = new Set(
      namesOf(this.#chunkSets).filter((name) => hasOtherVertices || !this.#storedNames.has(name)),
    );
    const holding = (isWanted: (name: string) => boolean) =>
      this.#chunkSets.filter(({ fields }) => fields.some(({ name }) => isWanted(name)));
    const touched = holding((name) => dirty.has(name) || given.some(({ names }) => names.includes(name)));
    if (touched.length === 0) return;

    const writers = new Map<ChunkSet, ChunkWriter>();
    const fields = touched.flatMap((chunkSet) => chunkSet.fields);
    const streams = [this.#moved, ...given.map(({ rows }) => rows)];
    for await (const { start, kept } of inStep(this.#readChunk(chunk, length, fields), first, streams)) {
      let batch = this.#complete(kept, fields);
      const moved = await this.#moved.takeBelow(start + batch.length);
      if (moved.length > 0) batch = overlay(batch, start, concatBatches(moved));
      for (const { rows: stream, names } of given) {
        const taken = await stream.takeBelow(start + batch.length);
        if (taken.length === 0) continue;
        const rows = concatBatches(taken);
        this.#compare(batch, start, rows, names, dirty);
        batch = overlay(batch, start, rows);
      }
      batch = this.#withCreated(batch, start);
      if (hasOtherVertices && key !== undefined) this.#hashes?.set(hashKeys(getColumn(batch, key)), start);
      for (const chunkSet of holding((name) => dirty.has(name))) {
        const writer = writers.get(chunkSet) ?? (await this.#openChunk(chunkSet, chunk, start - first));
        writers.set(chunkSet, writer);
        await writer.push(batch);
      }
    }
    for (const writer of writers.values()) await writer.end();
  }

  /** A chunk is written only once a value in it has changed, so its `unchanged` first rows are then read again. */
  async #openChunk(chunkSet: ChunkSet, chunk: number, unchanged: number): Promise<ChunkWriter> {
    const firstId = chunk * this.ids.info.chunkSize;
    const writer = await ChunkWriter.open(this.job, chunkSet, chunkSet.path(chunk), { firstId });
    for await (const batch of this.#readChunk(chunk, unchanged, chunkSet.fields))
      await writer.push(this.#complete(batch, chunkSet.fields));
    return writer;
  }

  /** The first `length` rows of a chunk: its kept vertices with those fields that they have, and then blank rows. */
  async *#readChunk(chunk: number, length: number, fields: readonly Field[]): AsyncGenerator<Batch> {
    const { stored, keptCount, info } = this.ids;
    const kept = Math.max(0, Math.min(length, rowsInChunk(keptCount, info.chunkSize, chunk)));
    if (stored && kept > 0) {
      const names = fields.map(({ name }) => name).filter((name) => this.#storedNames.has(name));
      const options = { chunks: [await stored.address(chunk)], signal: this.job.context.signal };
      let left = kept;
      for await (const batch of stored.scan(names, options)) {
        yield sliceBatch(batch, 0, Math.min(left, batch.length));
        left -= batch.length;
        if (left <= 0) break;
      }
    }
    for (let row = kept; row < length; row += PIECE_ROWS)
      yield batchOf(Math.min(PIECE_ROWS, length - row), []);
  }

  /** The vertices that move into the holes, with their final ids. They keep their order. */
  async *#readMoved(): AsyncGenerator<Batch> {
    const { stored, renumbering, keptCount, info, moved } = this.ids;
    if (!stored || !renumbering || moved.length === 0) return;
    const fields = this.#chunkSets.flatMap((chunkSet) => chunkSet.fields);
    const firstChunk = Math.floor(keptCount / info.chunkSize);
    let first = firstChunk * info.chunkSize;
    for await (const batch of stored.scan([...this.#storedNames], { chunks: stored.chunks(firstChunk) })) {
      const ids = renumbering.slice(first, first + batch.length);
      const moves = new Uint8Array(ids.length).map((_, row) =>
        Number(ids[row] >= 0 && ids[row] !== first + row),
      );
      const { columns } = this.#complete(batch, fields);
      yield takeBatch(
        batchOf(batch.length, [...columns, [VERTEX_INDEX, int32Column(ids)]]),
        rowsWhere(moves),
      );
      first += batch.length;
    }
  }

  /** The batch with exactly these fields. A property that it lacks is null, and a label false. */
  #complete({ length, columns }: Batch, fields: readonly Field[]): Batch {
    const labels = this.ids.info.labels.map(labelColumn);
    const columnOf = ({ name, type }: Field): Column => {
      const column = columns.get(name);
      if (column) return castColumn(column, type);
      return labels.includes(name) ? allocateFixed('bool', length) : nullColumn(type, length);
    };
    return batchOf(
      length,
      fields.map((field) => [field.name, columnOf(field)]),
    );
  }

  /** Counts the kept vertices to which the rows give other values, and notes the columns of those values. */
  #compare(batch: Batch, first: number, rows: Batch, names: readonly string[], dirty: Set<string>): void {
    const ids = getInt32s(rows, VERTEX_INDEX);
    const differs = new Uint8Array(rows.length);
    for (const [name, before] of batch.columns) {
      if (!names.includes(name)) continue;
      const after = getColumn(rows, name);
      for (let row = 0; row < rows.length && ids[row] < this.ids.keptCount; row++) {
        if (isSameValue(before, ids[row] - first, after, row)) continue;
        differs[row] = 1;
        dirty.add(name);
      }
    }
    this.#changed += rowsWhere(differs).length;
  }

  #withCreated(batch: Batch, first: number): Batch {
    const { created, ids } = this;
    const start = Math.max(created?.first ?? ids.added, first - ids.keptCount);
    const end = first + batch.length - ids.keptCount;
    if (!created || start >= end) return batch;
    const places = Int32Array.from({ length: end - start }, (_, row) => ids.keptCount + start + row);
    const keys = ids.addedKeys(created.key).keys(start, end);
    return overlay(
      batch,
      first,
      batchOf(keys.length, [
        [created.key, keys],
        [VERTEX_INDEX, int32Column(places)],
      ]),
    );
  }
}

/** Cuts batches, whose first id is `first`, so that each takes in at most one batch from each of the streams. */
async function* inStep(batches: AsyncIterable<Batch>, first: number, streams: readonly SortedRows[]) {
  let start = first;
  for await (const batch of batches) {
    for (let row = 0; row < batch.length; ) {
      let rows = batch.length - row;
      for (const stream of streams) {
        const [last = Number.POSITIVE_INFINITY] = (await stream.peek())?.last ?? [];
        rows = Math.min(rows, last + 1 - start);
      }
      yield { start, kept: sliceBatch(batch, row, row + rows) };
      row += rows;
      start += rows;
    }
  }
}

/** The batch, whose first id is `first`, with the values of `rows` at their ids. */
function overlay(batch: Batch, first: number, rows: Batch): Batch {
  const order = new Int32Array(batch.length).map((_, row) => row);
  const ids = getInt32s(rows, VERTEX_INDEX);
  for (let row = 0; row < ids.length; row++) order[ids[row] - first] = batch.length + row;
  const columns = Array.from(batch.columns, ([name, column]) => {
    const given = rows.columns.get(name);
    return [name, given ? takeColumn(concatColumns([column, given]), order) : column] as const;
  });
  return batchOf(batch.length, columns);
}

function namesOf(chunkSets: readonly ChunkSet[]): string[] {
  return chunkSets.flatMap(({ fields }) => fields.map(({ name }) => name));
}
