import type { Snapshot } from '../../archive/index.js';
import { bytesSource, type Statistics } from '../../codec/index.js';
import type { Field } from '../../column/index.js';
import {
  type Batch,
  batchOf,
  int64Column,
  type RowRange,
  selectColumns,
  sequence,
} from '../../column/index.js';
import { GraphArError, throwIfAborted } from '../../errors.js';
import { type ChunkSet, idField } from '../../info/index.js';
import { mapAhead, mapAll } from '../../runtime/index.js';
import { type ChunkFile, chunkFile, decodeChunk, sliceBatches, zipAligned } from './decode-chunk.js';
import { type ChunkPlace, isKeptWhole, OpenChunk } from './open-chunk.js';

/** One row-aligned set of chunk files. */
export interface ChunkAddress {
  readonly chunk: number;
  /** The vertex chunk of an edge chunk. */
  readonly part?: number;
  readonly rows: number;
  /** The index of its first row: a vertex's id, or an edge's position in its list. */
  readonly first: number;
}

/** Small chunks are fetched ahead to hide a store's latency; large ones one at a time, to bound memory. */
export const READ_AHEAD = { count: 8, weight: 2 ** 20 };

/** The rows of a vertex type or of an adjacency list, as batches. Only the groups that are needed are opened. */
export abstract class StoredTable {
  constructor(
    readonly files: Snapshot,
    /** The column that numbers the rows. It is computed, never read. */
    readonly indexColumn: string,
    readonly labels: readonly string[] = [],
  ) {}

  /** Every chunk, in order. */
  abstract chunks(): AsyncIterable<ChunkAddress>;

  /** The chunk set that holds a column. Throws if there is no such column. */
  abstract chunkSetOf(name: string): ChunkSet;

  /** The chunk sets that hold these columns, each once. */
  chunkSetsFor(names: readonly string[]): ChunkSet[] {
    const needed: ChunkSet[] = [];
    for (const name of names) {
      const isCovered =
        name === this.indexColumn || needed.some(({ fields }) => fields.some((field) => field.name === name));
      if (!isCovered) needed.push(this.chunkSetOf(name));
    }
    return needed;
  }

  field(name: string): Field {
    if (name === this.indexColumn) return idField(name);
    return this.chunkSetOf(name).fields.find((field) => field.name === name) as Field;
  }

  /** What the layout alone says of a column in some rows of a chunk. */
  bounds(name: string, { first }: ChunkAddress, { start, end }: RowRange): Statistics {
    return name === this.indexColumn ? { min: first + start, max: first + end - 1, hasNull: false } : {};
  }

  place(chunkSet: ChunkSet, { chunk, part, rows }: ChunkAddress): ChunkPlace {
    return { chunkSet, path: chunkSet.path(chunk, part), rows };
  }

  /** Fetches the files that hold the named columns of a chunk. */
  fetch(address: ChunkAddress, names: readonly string[], signal?: AbortSignal): Promise<ChunkFile[]> {
    return mapAll(this.chunkSetsFor(names), (chunkSet) => this.#fetchFile(chunkSet, address, names, signal));
  }

  async read(address: ChunkAddress, names: readonly string[], signal?: AbortSignal): Promise<Batch[]> {
    const files = await this.fetch(address, names, signal);
    const lists = await Promise.all(files.map((file) => decodeChunk(file)));
    return this.#join(lists, names, address.first, address.rows);
  }

  /** Some rows of a chunk. When they are most of it, its files are read whole, and so verified. */
  async readRange(
    address: ChunkAddress,
    names: readonly string[],
    range: RowRange,
    signal?: AbortSignal,
  ): Promise<Batch[]> {
    const rows = range.end - range.start;
    throwIfAborted(signal);
    const read = async (chunkSet: ChunkSet) =>
      2 * rows > address.rows && !isKeptWhole(chunkSet)
        ? sliceBatches(await decodeChunk(await this.#fetchFile(chunkSet, address, names, signal)), range)
        : (await OpenChunk.open(this.files, this.place(chunkSet, address))).read(names, range);
    return this.#join(await mapAll(this.chunkSetsFor(names), read), names, address.first + range.start, rows);
  }

  async *scan(
    names: readonly string[],
    chunks: AsyncIterable<ChunkAddress> | Iterable<ChunkAddress> = this.chunks(),
    signal?: AbortSignal,
  ): AsyncGenerator<Batch> {
    const read = (address: ChunkAddress) => this.read(address, names, signal);
    for await (const batches of mapAhead(chunks, READ_AHEAD, read, ({ rows }) => rows)) yield* batches;
  }

  async #fetchFile(
    chunkSet: ChunkSet,
    { chunk, part, rows }: ChunkAddress,
    names: readonly string[],
    signal?: AbortSignal,
  ): Promise<ChunkFile> {
    const path = chunkSet.path(chunk, part);
    const source = bytesSource(await this.files.read(path, signal));
    return chunkFile(chunkSet, { file: this.files.display(path), source, rows }, names);
  }

  #join(lists: readonly Batch[][], names: readonly string[], first: number, rows: number): Batch[] {
    const index = names.includes(this.indexColumn)
      ? [[this.indexColumn, int64Column(sequence(first, rows))] as const]
      : [];
    return zipAligned([...lists, [batchOf(rows, index)]]).map((batch) => selectColumns(batch, names));
  }
}

/** Refuses a chunk number that is not among `count`. */
export function checkIndex(what: string, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  const range = count === 0 ? 'there are none' : `they go from 0 to ${count - 1}`;
  throw new GraphArError('INVALID_ARGUMENT', `there is no ${what} ${index}; ${range}`);
}

/** Computes a value on first use and keeps it; a failure is not kept. */
export function once<Value>(compute: () => Promise<Value>): () => Promise<Value> {
  let value: Promise<Value> | undefined;
  return () => {
    value ??= compute().catch((error) => {
      value = undefined;
      throw error;
    });
    return value;
  };
}
