import type { Snapshot } from '../../archive/index.js';
import {
  type Batch,
  type Field,
  PIECE_BYTES,
  PIECE_ROWS,
  type Piece,
  type RowRange,
  rebatch,
} from '../../column/index.js';
import { GraphArError, throwIfAborted } from '../../errors.js';
import { type ChunkSet, idField } from '../../info/index.js';
import { type Limit, mapAhead, mapAll } from '../../runtime/index.js';
import { chunkFile } from './decode-chunk.js';
import { isKeptWhole, OpenChunk } from './open-chunk.js';
import { cutSlices, decodeSlice, type FetchedSlice, toPieces, withNarrowIds } from './pieces.js';

/** A chunk of a table. Each of the table's chunk sets has one file for it, and all of them hold the same rows. */
export interface ChunkAddress {
  readonly chunk: number;
  /** The vertex chunk of an edge chunk. */
  readonly part?: number;
  readonly rows: number;
  /** The index of its first row: a vertex's id, or an edge's position in its list. */
  readonly first: number;
}

/** Some rows of a chunk. Without `range`, all of them. */
export interface ChunkSlice extends ChunkAddress {
  readonly range?: RowRange;
}

interface StreamOptions<Slice = ChunkSlice> {
  /** By default the whole table. */
  readonly chunks?: AsyncIterable<Slice> | Iterable<Slice>;
  readonly signal?: AbortSignal;
}

interface PieceOptions extends StreamOptions<ChunkAddress> {
  /** What an error in a piece's rows calls the table. */
  readonly subject?: string;
  /** Gives the ends of edges as int32, which is how they are sorted. */
  readonly narrowIds?: boolean;
}

/** Small chunks are fetched ahead to hide a store's latency; large ones one at a time, to bound memory. */
const READ_AHEAD = { count: 8, weight: 2 ** 20 };
/** Fewer rows are fetched ahead for pieces, because the consumer of pieces keeps several under way too. */
const PIECES_AHEAD = { count: 16, weight: PIECE_ROWS };

/** A large file is fetched as it is decoded, so a scan keeps a few pieces under way. */
const DECODE_AHEAD = { count: 3, weight: 3 * PIECE_BYTES };

/** Reads slices ahead of the consumer, and yields the results in order. */
export function readAhead<Slice extends ChunkSlice, Result>(
  slices: AsyncIterable<Slice> | Iterable<Slice>,
  read: (slice: Slice) => Promise<Result>,
  limit: Limit = READ_AHEAD,
): AsyncGenerator<Result> {
  return mapAhead(slices, limit, read, ({ rows, range }) => (range ? range.end - range.start : rows));
}

/**
 * The rows of a vertex type or of an adjacency list. Every read fetches a slice and then decodes it: `read` does
 * so once, `scan` for a stream of slices, and `pieces` leaves the decoding to whichever thread takes the piece.
 * Only the files that hold the named columns are fetched.
 */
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

  /** Opens a chunk's file through the cache, for reading parts of it. */
  open(chunkSet: ChunkSet, { chunk, part, rows }: Omit<ChunkAddress, 'first'>): Promise<OpenChunk> {
    return OpenChunk.open(this.files, { chunkSet, path: chunkSet.path(chunk, part), rows });
  }

  async read(slice: ChunkSlice, names: readonly string[], signal?: AbortSignal): Promise<Batch[]> {
    return decodeSlice(await this.#fetch(slice, names, { signal }));
  }

  /** Batches as they are stored, decoded on this thread. `maxRows` cuts large ones. */
  async *scan(
    names: readonly string[],
    options: StreamOptions & { maxRows?: number } = {},
  ): AsyncGenerator<Batch> {
    const { chunks = this.chunks(), maxRows } = options;
    const slices = cutSlices(this.#fetchAhead(chunks, names, options, READ_AHEAD));
    for await (const batches of mapAhead(slices, DECODE_AHEAD, decodeSlice, ({ bytes }) => bytes)) {
      for (const batch of batches) yield* maxRows ? rebatch([batch], maxRows) : [batch];
    }
  }

  /** Pieces of about one size, however large or small the chunks are. */
  pieces(names: readonly string[], options: PieceOptions = {}): AsyncGenerator<Piece> {
    const { chunks = this.chunks(), subject } = options;
    return toPieces(cutSlices(this.#fetchAhead(chunks, names, options, PIECES_AHEAD)), subject);
  }

  /** A slice of wide rows weighs as much as the narrow rows that would fill its files. */
  #fetchAhead(
    slices: NonNullable<StreamOptions['chunks']>,
    names: readonly string[],
    options: PieceOptions,
    limit: Limit,
  ) {
    const weigh = ({ chunk, part, rows, range = { start: 0, end: rows } }: ChunkSlice) => {
      const sizes = this.chunkSetsFor(names).map(
        ({ path }) => this.files.records.get(path(chunk, part))?.checksum[0] ?? 0,
      );
      return Math.max(
        range.end - range.start,
        sizes.reduce((sum, size) => sum + size, 0) / (PIECE_BYTES / PIECE_ROWS),
      );
    };
    return mapAhead(slices, limit, (slice) => this.#fetch(slice, names, options), weigh);
  }

  /** If at most half of a chunk's rows are wanted, they come through the cache. */
  async #fetch(
    slice: ChunkSlice,
    names: readonly string[],
    { signal, narrowIds }: PieceOptions,
  ): Promise<FetchedSlice> {
    throwIfAborted(signal);
    const { first, rows, range = { start: 0, end: rows } } = slice;
    const fetchOne = async (chunkSet: ChunkSet) => {
      if (slice.range && (2 * (range.end - range.start) <= rows || isKeptWhole(chunkSet)))
        return (await this.open(chunkSet, slice)).read(names, range);
      const path = chunkSet.path(slice.chunk, slice.part);
      const source = await this.files.openToScan(path, signal);
      const file = chunkFile(chunkSet, { file: this.files.display(path), source, rows }, names);
      return narrowIds ? withNarrowIds(file) : file;
    };
    const all = await mapAll(this.chunkSetsFor(names), fetchOne);
    const [files, decoded] = [all.filter((one) => 'source' in one), all.filter((one) => Array.isArray(one))];
    return { first, range, files, decoded, names, indexColumn: this.indexColumn };
  }
}

/** Refuses the number of a chunk or a vertex unless it is below `count`. */
export function checkInRange(what: string, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  const range = count === 0 ? 'there are none' : `they go from 0 to ${count - 1}`;
  throw new GraphArError('INVALID_ARGUMENT', `there is no ${what} ${index}; ${range}`);
}
