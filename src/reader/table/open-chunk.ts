import type { Snapshot } from '../../archive/index.js';
import type { Statistics, TableFile } from '../../codec/index.js';
import type { Batch, RowRange } from '../../column/index.js';
import { locate } from '../../errors.js';
import type { ChunkSet } from '../../info/index.js';
import { type ChunkFile, chunkFile, openTable, readTable, sliceBatches } from './decode-chunk.js';

/** One file of a chunk set, and the rows that the archive's counts give it. */
export interface ChunkPlace extends Pick<ChunkFile, 'paddedRows'> {
  readonly chunkSet: ChunkSet;
  readonly path: string;
  readonly rows: number;
}

/** Roughly what a footer takes, as bytes and parsed. */
const FOOTER_BYTES = 64 * 1024;

/** A chunk file that stays open in the cache, to be read in parts. */
export class OpenChunk {
  readonly #blocks = new Map<string, readonly number[]>();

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
      return new OpenChunk(place, chunk, await openTable(chunk), source.isWhole ? source.size : FOOTER_BYTES);
    };
    return files.cache.get(`chunk ${path}`, load, ({ bytes }) => bytes);
  }

  /** Where each of a column's blocks starts, then where the last ends. A block is the least that can be decoded. */
  async blocks(name: string): Promise<readonly number[]> {
    const known = this.#blocks.get(name);
    if (known) return known;
    const { table, place } = this;
    const starts = (await table.pageStarts?.(this.#stored(name)[0]).catch((error) => {
      throw locate(error, { file: this.chunk.file });
    })) ??
      table.segments?.map(({ start }) => start) ?? [0];
    const blocks = [...new Set(starts.filter((start) => start < place.rows)), place.rows];
    this.#blocks.set(name, blocks);
    return blocks;
  }

  /** What the file records of a column, for each of its row groups or stripes. */
  statistics(name: string): (RowRange & Statistics)[] {
    const [stored, { type }] = this.#stored(name);
    const own = this.table.columns.find((column) => column.name === stored)?.type;
    // A cast may change the order or the unit.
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

  /** Those of the named columns that the file holds. */
  async read(names: readonly string[], range: RowRange): Promise<Batch[]> {
    const chunk = { ...this.chunk, wanted: this.chunk.wanted.filter(([, { name }]) => names.includes(name)) };
    // Text is parsed whole either way, and only then can its rows be counted.
    return this.table.segments
      ? readTable(this.table, chunk, range)
      : sliceBatches(await readTable(this.table, chunk), range);
  }

  #stored(name: string): ChunkFile['wanted'][number] {
    return this.chunk.wanted.find(([, field]) => field.name === name) as ChunkFile['wanted'][number];
  }
}

/** Labels take a bit each for a vertex, and one filter after another asks for them. */
export function isKeptWhole({ kind }: ChunkSet): boolean {
  return kind === 'labels';
}

/** Text has no statistics, and no part of it can be read alone. */
export function isText({ fileType }: ChunkSet): boolean {
  return fileType === 'csv' || fileType === 'json';
}
