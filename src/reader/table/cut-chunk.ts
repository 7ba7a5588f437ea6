// A large chunk is decoded a range of rows at a time, so that its size does not decide the memory that a read takes.
import type { OpenedFile, Segment } from '../../codec/index.js';
import { type Batch, PIECE_BYTES, PIECE_ROWS, type RowRange } from '../../column/index.js';
import { type ChunkFile, openChunkFile, readChunkFile } from './decode-chunk.js';

/** Some rows of a chunk, with the files to decode them from. */
export interface ChunkCut {
  readonly range: RowRange;
  readonly files: readonly ChunkFile[];
  /** Roughly the memory that they take once decoded. */
  readonly bytes: number;
}

/** A segment, with the bytes of its wanted columns. */
interface WeighedSegment extends Pick<Segment, 'start' | 'end' | 'isPaged'> {
  readonly bytes: number;
}

/** A file this small is not worth opening twice to learn its decoded size. */
const SMALL_FILE = { rows: 1024, bytes: 64 * 1024 };
/** A segment without pages is decoded from its start for each cut within it, which pays only up to this size. */
const REDECODED_BYTES = 4 * PIECE_BYTES;

/** Cuts the rows of `range` into ranges of about a piece each, where the files' segments and pages allow. */
export async function cutChunk(files: readonly ChunkFile[], range: RowRange): Promise<ChunkCut[]> {
  const isSmall = ({ source, rows = 0 }: ChunkFile) =>
    source.size <= SMALL_FILE.bytes && rows <= SMALL_FILE.rows;
  const tables = await Promise.all(files.map((file) => (isSmall(file) ? undefined : openChunkFile(file))));
  const lists = files.map((file, at) => weighSegments(file, tables[at], range));
  return cutRange(lists, range).map(({ bytes, ...rows }) => ({
    range: rows,
    bytes,
    files: files.map((file, at) => ({ ...file, outline: tables[at]?.outline?.(rows) })),
  }));
}

/** All rows of one open file, about a piece at a time. */
export async function* readInPieces(table: OpenedFile, file: ChunkFile): AsyncGenerator<Batch> {
  const all = { start: 0, end: table.segments?.at(-1)?.end ?? 0 };
  const ranges = all.end > 0 ? cutRange([weighSegments(file, table, all)], all) : [undefined];
  for (const range of ranges) yield* await readChunkFile(table, file, range);
}

function weighSegments(file: ChunkFile, table: OpenedFile | undefined, range: RowRange): WeighedSegment[] {
  const names = file.wanted.map(([stored]) => stored);
  const unknown = { ...range, bytes: file.source.size + 8 * names.length * (range.end - range.start) };
  const segments = (table?.segments ?? []).filter(({ start, end }) => end > range.start && start < range.end);
  return segments.length > 0
    ? segments.map((segment) => ({ ...segment, bytes: segment.bytes(names) }))
    : [unknown];
}

/** `lists` has the segments of each file. */
function cutRange(lists: readonly WeighedSegment[][], range: RowRange): (RowRange & { bytes: number })[] {
  const inside = lists
    .flat()
    .flatMap(endsWithin)
    .filter((end) => end > range.start && end < range.end);
  const ends = [...new Set(inside)].sort((one, other) => one - other);
  const cuts = [];
  const next = lists.map(() => 0);
  let [start, from, bytes] = [range.start, range.start, 0];
  for (const end of [...ends, range.end]) {
    // No segment ends between `from` and `end`.
    const segments = lists.map((list, at) => {
      while (list[next[at]].end < end) next[at]++;
      return list[next[at]];
    });
    for (const segment of segments) bytes += (segment.bytes * (end - from)) / (segment.end - segment.start);
    from = end;
    const isFull = bytes >= PIECE_BYTES / 2 || end - start >= PIECE_ROWS / 2;
    const allows = (segment: WeighedSegment) =>
      segment.end === end || segment.isPaged || segment.bytes <= REDECODED_BYTES;
    if (end < range.end && !(isFull && segments.every(allows))) continue;
    cuts.push({ start, end, bytes });
    [start, bytes] = [end, 0];
  }
  return cuts;
}

/** The end of a segment, and of equal parts of it if it has pages and is larger than a piece. */
function endsWithin({ start, end, bytes, isPaged }: WeighedSegment): number[] {
  const rows = end - start;
  const wanted = isPaged ? Math.max(Math.round(bytes / PIECE_BYTES), Math.ceil(rows / PIECE_ROWS)) : 1;
  const count = Math.min(wanted, rows, 2 ** 13);
  return Array.from({ length: count }, (_, part) => start + Math.round(((part + 1) * rows) / count));
}
