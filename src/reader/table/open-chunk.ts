import type { Snapshot } from '../../archive/index.js';
import type { OpenedFile, Statistics } from '../../codec/index.js';
import {
  type Batch,
  type Column,
  columnBytes,
  concatColumns,
  getColumn,
  type Int64Column,
  int32Bounds,
  int32Column,
  narrow,
  PIECE_ROWS,
  type RowRange,
  sliceBatches,
} from '../../column/index.js';
import { GraphArError, locate, throwIfAborted } from '../../errors.js';
import { type ChunkSet, DST_INDEX, SRC_INDEX } from '../../info/index.js';
import { mapAll } from '../../runtime/index.js';
import { type ChunkFile, chunkFile, openChunkFile, readChunkFile } from './decode-chunk.js';

/** One file of a chunk set, and the rows that the archive's counts give it. */
interface ChunkPlace extends Pick<ChunkFile, 'paddedRows'> {
  readonly chunkSet: ChunkSet;
  readonly path: string;
  readonly rows: number;
}

/** Roughly the memory that a footer takes, both as bytes and parsed. */
const FOOTER_BYTES = 64 * 1024;
const REQUESTS_IN_FLIGHT = { count: 4 };

/** A chunk file that stays open in the cache, so that ranges of its rows can be read. Decoded pages are cached too. */
export class OpenChunk {
  readonly #pageStarts = new Map<string, readonly number[]>();

  private constructor(
    private readonly files: Snapshot,
    private readonly place: ChunkPlace,
    private readonly chunk: ChunkFile,
    private readonly table: OpenedFile,
    readonly bytes: number,
  ) {}

  static open(files: Snapshot, place: ChunkPlace): Promise<OpenChunk> {
    const { chunkSet, path, rows, paddedRows } = place;
    const load = async () => {
      const source = await files.open(path, { whole: isText(chunkSet) || isKeptWhole(chunkSet) });
      const chunk = chunkFile(chunkSet, { file: files.display(path), source, rows, paddedRows });
      const bytes = source.isWhole ? source.size : FOOTER_BYTES;
      return new OpenChunk(files, place, chunk, await openChunkFile(chunk), bytes);
    };
    return files.cache.get(`chunk ${path}`, load, ({ bytes }) => bytes);
  }

  /**
   * The row at which each page of a column starts, then the row count. A page is the least that can be decoded,
   * so an ORC stripe counts as one, and so does a whole text file.
   */
  async pageStarts(name: string): Promise<readonly number[]> {
    const known = this.#pageStarts.get(name);
    if (known) return known;
    const { table, place } = this;
    const starts = (await table.pageStarts?.(this.#stored(name)[0]).catch((error) => {
      throw locate(error, { file: this.chunk.file });
    })) ??
      table.segments?.map(({ start }) => start) ?? [0];
    const all = [...new Set(starts.filter((start) => start < place.rows)), place.rows];
    this.#pageStarts.set(name, all);
    return all;
  }

  /**
   * Calls `visit` with each of the `wanted` pages, which are in rising order, as it becomes available. Pages
   * that follow one another are fetched in one request. The ids of an edge's ends come as int32.
   */
  async visitPages(
    name: string,
    wanted: Iterable<number>,
    signal: AbortSignal | undefined,
    visit: (column: Column, page: number) => void,
  ): Promise<void> {
    const [{ cache }, starts] = [this.files, await this.pageStarts(name)];
    const keyOf = (page: number) => `page ${page} ${name.length} ${name} ${this.place.path}`;
    const requests: number[][] = [];
    for (const page of wanted) {
      const cached = cache.find<Column>(keyOf(page));
      const request = requests.at(-1);
      if (cached) visit(await cached, page);
      else if (request?.at(-1) === page - 1 && starts[page + 1] - starts[request[0]] <= PIECE_ROWS)
        request.push(page);
      else requests.push([page]);
    }

    const visitRequest = async (request: number[]) => {
      throwIfAborted(signal);
      const [first, { file }] = [starts[request[0]], this.chunk];
      let reading: Promise<Batch[]> | undefined;
      const load = async (start: number, end: number) => {
        reading ??= this.read([name], { start: first, end: starts[request[0] + request.length] });
        const batches = sliceBatches(await reading, { start: start - first, end: end - first });
        const columns = batches.map((batch) => getColumn(batch, name));
        const isId = name === SRC_INDEX || name === DST_INDEX;
        // A page gets memory of its own, so that it does not keep the whole request's in the cache.
        const page =
          columns.length === 1 && (isId || request.length === 1) ? columns[0] : concatColumns(columns);
        return isId ? idsAsInt32(page as Int64Column, start, { file, column: name }) : page;
      };
      const loading = request.map((page) =>
        cache.get(keyOf(page), () => load(starts[page], starts[page + 1]), columnBytes),
      );
      for (const [at, column] of (await Promise.all(loading)).entries()) visit(column, request[at]);
    };
    if (requests.length > 0) await mapAll(requests, visitRequest, REQUESTS_IN_FLIGHT);
  }

  /** What the file records of a column, for each of its row groups or stripes. */
  statistics(name: string): (RowRange & Statistics)[] {
    const [stored, { type }] = this.#stored(name);
    const own = this.table.columns.find((column) => column.name === stored)?.type;
    // Statistics of another type are of no use, because a cast may change the order or the unit.
    const isComparable = own === type || (own?.startsWith('int') && type.startsWith('int'));
    try {
      return (this.table.segments ?? []).map(({ start, end, statistics }) => ({
        start,
        end,
        ...(isComparable && statistics(stored)),
      }));
    } catch (error) {
      throw locate(error, { file: this.chunk.file });
    }
  }

  /** Reads those of the named columns that the file holds. */
  read(names: readonly string[], range: RowRange): Promise<Batch[]> {
    const wanted = this.chunk.wanted.filter(([, { name }]) => names.includes(name));
    return readChunkFile(this.table, { ...this.chunk, wanted }, range);
  }

  #stored(name: string): ChunkFile['wanted'][number] {
    return this.chunk.wanted.find(([, field]) => field.name === name) as ChunkFile['wanted'][number];
  }
}

/** Label chunks are cached whole, because they are small and many filters read them. */
export function isKeptWhole({ kind }: ChunkSet): boolean {
  return kind === 'labels';
}

/** Text has no statistics, and no part of it can be read alone. */
export function isText({ fileType }: ChunkSet): boolean {
  return fileType === 'csv' || fileType === 'json';
}

/** Ids are cached as int32, which takes half the memory. */
function idsAsInt32({ values }: Int64Column, first: number, place: { file: string; column: string }): Column {
  const ids = narrow(values);
  if (ids && int32Bounds(ids, 0, ids.length)[0] >= 0) return int32Column(ids);
  const row = values.findIndex((id) => id < 0n || id >= 2n ** 31n);
  const where = { ...place, row: first + row, value: String(values[row]) };
  throw values[row] < 0n
    ? new GraphArError('CORRUPT', 'an id is negative', where)
    : new GraphArError('LIMIT_EXCEEDED', 'look-ups take ids below 2^31', where);
}
