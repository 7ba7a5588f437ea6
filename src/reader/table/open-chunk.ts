import type { Snapshot } from '../../archive/index.js';
import type { Statistics, TableFile } from '../../codec/index.js';
import type { Batch, RowRange } from '../../column/index.js';
import { locate } from '../../errors.js';
import type { ChunkSet } from '../../info/index.js';
import { type ChunkFile, chunkFile, openChunkFile, readChunkFile } from './decode-chunk.js';

/** One file of a chunk set, and the rows that the archive's counts give it. */
export interface ChunkPlace extends Pick<ChunkFile, 'paddedRows'> {
  readonly chunkSet: ChunkSet;
  readonly path: string;
  readonly rows: number;
}

/** Roughly the memory that a footer takes, both as bytes and parsed. */
const FOOTER_BYTES = 64 * 1024;

/** A chunk file that stays open in the cache, so that ranges of its rows can be read. */
export class OpenChunk {
  readonly #pageStarts = new Map<string, readonly number[]>();

  private constructor(
    readonly place: ChunkPlace,
    private readonly chunk: ChunkFile,
    private readonly table: TableFile,
    readonly bytes: number,
  ) {}

  static open(files: Snapshot, place: ChunkPlace): Promise<OpenChunk> {
    const { chunkSet, path, rows, paddedRows } = place;
    const load = async () => {
      const source = await files.open(path, { whole: isText(chunkSet) || isKeptWhole(chunkSet) });
      const chunk = chunkFile(chunkSet, { file: files.display(path), source, rows, paddedRows });
      return new OpenChunk(
        place,
        chunk,
        await openChunkFile(chunk),
        source.isWhole ? source.size : FOOTER_BYTES,
      );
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
