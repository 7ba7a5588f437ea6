import {
  type Batch,
  batchOf,
  type Column,
  type Field,
  findColumn,
  PIECE_ROWS,
  type RowRange,
} from '../../column/index.js';
import { addsMeaning, inColumn } from '../../convert/index.js';
import { GraphArError, locate } from '../../errors.js';
import { mapAll } from '../../runtime/index.js';
import { type ByteSource, type FileColumn, type OpenedFile, overlaps, type Segment } from '../codec.js';
import { parquetConventionsOf } from './conventions.js';
import { countLists, decodePages, interpretColumn } from './decode.js';
import { bounded, corrupt, readFooter } from './footer.js';
import { readMeanings } from './meanings.js';
import type { ColumnChunk, FileMetadata } from './metadata.js';
import { ChunkPages, type CountLists } from './pages.js';
import { type Leaf, type ParquetColumn, readParquetColumns, statisticsOf } from './schema.js';

interface RowGroup extends Segment {
  readonly chunks: readonly ColumnChunk[];
  /** The pages of each column that has been read, kept so that they need not be found again. */
  readonly pages: ChunkPages[];
}

/** Roughly the most of one column that is decoded at a time. */
const BATCH_BYTES = 16 * 2 ** 20;
const MAX_GROUP_ROWS = 2 ** 31 - 1;

/** The metadata with only some of the row groups, and the row at which the first of them starts. */
interface Outline {
  readonly metadata: FileMetadata;
  readonly firstRow: number;
}

export async function openParquet(
  file: ByteSource,
  expected?: readonly Field[],
  outline?: unknown,
): Promise<OpenedFile> {
  const known = outline as Outline | undefined;
  const { metadata, source } = known ? { ...known, source: bounded(file) } : await readFooter(file);
  const { columns, leafCount } = readParquetColumns(metadata);
  const groups = rowGroupsOf(metadata, columns, leafCount, known?.firstRow ?? 0);
  const leafToRead = (name: string): Leaf => {
    const leaf = findLeaf(columns, name);
    const isWantedNarrow =
      !leaf.interpret && expected?.some((field) => field.name === name && field.type === 'int32');
    return { ...leaf, isWantedNarrow };
  };
  // In an archive the YAML's types rule, whatever a chunk's writer had in mind.
  const meanings = expected ? undefined : readMeanings(metadata);
  return {
    columns: columns.map((column) => fileColumnOf(column, meanings?.get(column.name))),
    segments: groups.map(({ chunks, pages, ...segment }) => segment),
    outline(range): Outline {
      const some = Array.from(overlaps(groups, range), ([group]) => group);
      const rowGroups = some.map(({ chunks, start, end }) => ({
        columns: [...chunks],
        rowCount: end - start,
        totalSize: 0,
      }));
      return { metadata: { ...metadata, rowGroups, rowCount: 0 }, firstRow: some[0]?.start ?? 0 };
    },
    conventions: () => parquetConventionsOf(metadata, columns),
    async read(names, range) {
      const leaves = new Map(names.map((name) => [name, leafToRead(name)]));
      const batches: Batch[] = [];
      for (const [group, rows] of overlaps(groups, range))
        batches.push(...(await readGroup(source, group, leaves, rows)));
      return batches;
    },
    async pageStarts(name) {
      const leaf = findLeaf(columns, name);
      const starts = await mapAll(groups, (group) =>
        withPages(source, group, name, leaf, async (pages) =>
          (await pages.starts()).map((row) => group.start + row),
        ),
      );
      return starts.flat();
    },
  };
}

function fileColumnOf(
  { name, type, fileType, leaf }: ParquetColumn,
  meaning: string | undefined,
): FileColumn {
  if (!leaf) return { name, type, fileType };
  const isBinary = leaf.type === 'string' && !leaf.utf8 && !leaf.interpret;
  const isConverted =
    leaf.interpret && leaf.scale !== 1 && ['int64', 'time', 'timestamp'].includes(leaf.type);
  const hasMeaning = meaning && addsMeaning(meaning, isBinary ? 'binary' : leaf.type);
  return {
    name,
    type,
    fileType,
    ...(hasMeaning && { meaning }),
    ...((isBinary || isConverted) && { dependsOnValues: true }),
  };
}

function rowGroupsOf(
  metadata: FileMetadata,
  columns: readonly ParquetColumn[],
  leafCount: number,
  firstRow: number,
): RowGroup[] {
  const leaves = new Map(columns.toReversed().map(({ name, leaf }) => [name, leaf]));
  let total = firstRow;
  const groups = metadata.rowGroups.map(({ columns: chunks, rowCount }): RowGroup => {
    if (chunks.length !== leafCount || rowCount < 0 || rowCount > MAX_GROUP_ROWS) {
      throw corrupt(`a row group claims ${chunks.length} of ${leafCount} columns, and ${rowCount} rows`);
    }
    total += rowCount;
    const statistics = (name: string) => {
      const leaf = leaves.get(name);
      return leaf && statisticsOf(metadata, chunks[leaf.index], leaf);
    };
    const bytes = (names: readonly string[]) =>
      names.reduce((sum, name) => sum + decodedBytes(chunks[leaves.get(name)?.index ?? -1]), 0);
    const isPaged = chunks.every(({ offsetIndexLength }) => offsetIndexLength);
    return { start: total - rowCount, end: total, statistics, bytes, isPaged, chunks, pages: [] };
  });
  // Some early writers left the file's count at zero.
  if (metadata.rowCount !== total && metadata.rowCount !== 0) {
    throw corrupt(`it claims ${metadata.rowCount} rows, but its row groups have ${total}`);
  }
  return groups.filter(({ start, end }) => start < end);
}

function findLeaf(columns: readonly ParquetColumn[], name: string): Leaf {
  const column = findColumn(columns, name);
  if (column.leaf) return column.leaf;
  const reason = `GraphAr has no type for Parquet's ${column.fileType}; convert the column or leave it out`;
  throw new GraphArError('UNSUPPORTED', reason, { column: name });
}

async function readGroup(
  source: ByteSource,
  group: RowGroup,
  leaves: ReadonlyMap<string, Leaf>,
  rows: RowRange,
): Promise<Batch[]> {
  const rowCount = group.end - group.start;
  const step = Math.min(
    PIECE_ROWS,
    ...[...leaves.values()].map(({ index }) => rowsPerBatch(group.chunks[index], rowCount)),
  );
  const readColumn = (name: string, leaf: Leaf) =>
    withPages(source, group, name, leaf, async (pages) => {
      const runOf = await pages.fetch(rows);
      const columns: Column[] = [];
      for (const range of rangesOf(rows, step)) {
        const physical = await decodePages(runOf(range), pages.chunk.metadata.compression, leaf, range);
        columns.push(inColumn(name, group.start + range.start, () => interpretColumn(physical, leaf)));
      }
      return columns;
    });
  const columns = await Promise.all([...leaves].map(([name, leaf]) => readColumn(name, leaf)));
  return Array.from(rangesOf(rows, step), ({ start, end }, at) =>
    batchOf(
      end - start,
      [...leaves.keys()].map((name, i) => [name, columns[i][at]]),
    ),
  );
}

/** The ranges come one at a time, because a damaged footer may state far more rows than there are. */
function* rangesOf(rows: RowRange, step: number): Generator<RowRange> {
  for (let start = rows.start; start < rows.end; start += step)
    yield { start, end: Math.min(rows.end, start + step) };
}

/** Names the column in any error that is the file's fault. */
async function withPages<Result>(
  source: ByteSource,
  group: RowGroup,
  name: string,
  leaf: Leaf,
  use: (pages: ChunkPages) => Promise<Result>,
): Promise<Result> {
  try {
    const rowCount = group.end - group.start;
    const { index, list } = leaf;
    const chunk = group.chunks[index];
    const count: CountLists = (page) => countLists(page, chunk.metadata.compression, leaf);
    group.pages[index] ??= new ChunkPages(wrappingFailures(source), chunk, rowCount, list && count);
    return await use(group.pages[index]);
  } catch (error) {
    throw error instanceof SourceFailure ? error.cause : locate(error, { column: name });
  }
}

function rowsPerBatch(chunk: ColumnChunk, rowCount: number): number {
  return Math.max(16, Math.floor((rowCount * BATCH_BYTES) / decodedBytes(chunk)));
}

function decodedBytes(chunk: ColumnChunk | undefined): number {
  if (!chunk) return 0;
  const { uncompressedSize, sizes, valueCount } = chunk.metadata;
  return Math.max(uncompressedSize, sizes?.textBytes ?? 0, 8 * valueCount);
}

/** Wraps a failed read, so that it is not reported as a fault of the column. */
class SourceFailure extends Error {}

function wrappingFailures({ size, read }: ByteSource): ByteSource {
  const fail = (cause: unknown) => Promise.reject(new SourceFailure('', { cause }));
  return { size, read: (start, end) => read(start, end).catch(fail) };
}
