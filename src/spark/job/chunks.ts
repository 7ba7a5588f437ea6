import type { Stage } from '../../archive/index.js';
import { WHOLE_FILE_BYTES } from '../../archive/index.js';
import type { Compression } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';
import type { ChunkSet } from '../../info/index.js';
import { indexes, mapAll } from '../../runtime/index.js';
import { identifier } from '../../sql/index.js';
import type { WriteOptions } from '../../writer/index.js';
import { CHUNK } from '../archive/selects.js';
import type { SparkOutput } from '../connect/messages.js';
import { measureFiles } from '../files.js';
import { type Cells, csvHeader, csvLine, jsonLine } from '../values/spell.js';
import { inGroups, measureBlocks } from './block-crcs.js';
import type { Step } from './cluster.js';
import type { Numbered } from './numbering.js';
import type { WorkFolder } from './work-folder.js';

const FOLDER = 'chunks';
/** No part has this many chunks, so one number can hold both a part and a chunk. */
const PART_STRIDE = 2n ** 31n;
const PARQUET_CODECS: Record<Compression, string> = {
  zstd: 'zstd',
  zlib: 'gzip',
  snappy: 'snappy',
  none: 'none',
};

/** The rows of a chunk set. Of `view`, a view or a query in brackets, just `part`, `row` and the values are used. */
export interface ChunkSetRows extends Numbered {
  /** An expression for each of the chunk set's file fields. */
  readonly values: readonly string[];
  readonly chunkSize: number;
}

/** Has Spark write chunks, a task for each, and later moves its files to their names. */
export class JobChunks {
  /** Each chunk's path in the archive, by the folder that Spark writes it in. */
  readonly #paths = new Map<string, { readonly to: string; readonly isBinary: boolean }>();
  #chunkSets = 0;

  constructor(
    private readonly work: WorkFolder,
    private readonly options: WriteOptions,
  ) {}

  async write(
    step: Step,
    chunkSet: ChunkSet,
    { view, counts, values, chunkSize }: ChunkSetRows,
  ): Promise<void> {
    const folder = `${this.#chunkSets++}`;
    const isBinary = chunkSet.fileType === 'parquet' || chunkSet.fileType === 'orc';
    for (const [part, rows] of counts) {
      for (const chunk of indexes(Math.ceil(rows / chunkSize))) {
        const path = chunkSet.kind === 'offsets' ? chunkSet.path(part) : chunkSet.path(chunk, part);
        this.#paths.set(`${folder}/${CHUNK}=${BigInt(part) * PART_STRIDE + BigInt(chunk)}`, {
          to: path,
          isBinary,
        });
      }
    }
    const cells: Cells = chunkSet.fileFields.map((field, at) => [`v${at}`, field]);
    // Part and chunk share one column, because Spark drops the sort by row if a partition column is constant.
    const placed = `SELECT part * ${PART_STRIDE} + row DIV ${chunkSize} AS ${CHUNK}, row, ${values.map((value, at) => `${value} AS v${at}`).join(', ')} FROM ${view}`;
    const sorted = `SELECT * FROM (${placed}) DISTRIBUTE BY ${CHUNK} SORT BY ${CHUNK}, row`;
    const select = `SELECT ${CHUNK}, ${fileColumns(cells, chunkSet, chunkSize)}\nFROM (${sorted})`;
    const output = { ...this.#encoding(chunkSet), partitionBy: [CHUNK] };
    await this.work.write(step, `${FOLDER}/${folder}`, select, output);
  }

  /** Stages every chunk, with checksums that Spark computes. */
  async stageAll(stage: Stage | undefined): Promise<void> {
    if (this.#chunkSets === 0) return;
    const { cluster, root, folder } = this.work;
    const files = await measureFiles(
      cluster,
      `${this.work.name(FOLDER)} WITH ('recursiveFileLookup' = 'true')`,
    );
    const moves = [...files].map(([path, checksum]) => {
      const parts = path.split('/').slice(-3);
      const chunkFolder = parts.slice(0, -1).join('/');
      const [from, to] = [`${folder}${FOLDER}/${parts.join('/')}`, this.#paths.get(chunkFolder)];
      if (to === undefined)
        throw new GraphArError('IO', 'Spark wrote a file too many', { file: root.display(from) });
      this.#paths.delete(chunkFolder);
      return { from, checksum, ...to };
    });
    for (const { to } of this.#paths.values())
      throw new GraphArError('IO', 'Spark did not write this chunk', { file: root.display(to) });
    for (const group of inGroups(moves)) {
      const large = group.filter(({ checksum: [size], isBinary }) => isBinary && size > WHOLE_FILE_BYTES);
      const crcs = await measureBlocks(
        cluster,
        root,
        large.map(({ from }) => from),
      );
      await mapAll(group, async ({ from, to, checksum }) => stage?.take(from, to, checksum, crcs.get(from)));
    }
  }

  #encoding({ fileType, kind }: ChunkSet): Pick<SparkOutput, 'format' | 'options'> {
    const { compression = 'zstd', deltaEncoding = true } = this.options;
    if (fileType === 'orc') return { format: 'orc', options: { compression } };
    if (fileType !== 'parquet') return { format: 'text', options: { compression: 'none', lineSep: '\n' } };
    // Version 2 encodes integers as differences, but also strings in a way that older readers lack.
    const isDelta = deltaEncoding && (kind === 'adjacency list' || kind === 'offsets');
    const options = {
      compression: PARQUET_CODECS[compression],
      'parquet.writer.version': isDelta ? 'v2' : 'v1',
      'parquet.enable.dictionary': String(!isDelta),
      // The C++ reader takes both offsets of a vertex from one row group.
      ...(kind === 'offsets' && { 'parquet.block.size': String(2 ** 30) }),
    };
    return { format: 'parquet', options };
  }
}

/** A text file has one column, which holds its lines. */
function fileColumns(cells: Cells, { fileType }: ChunkSet, chunkSize: number): string {
  if (fileType === 'csv')
    return `CASE WHEN row % ${chunkSize} = 0 THEN ${csvHeader(cells)} ELSE '' END || ${csvLine(cells)} AS value`;
  if (fileType === 'json') return `${jsonLine(cells)} AS value`;
  return cells.map(([value, { name }]) => `${value} AS ${identifier(name)}`).join(', ');
}
