import { GraphArError } from '../../errors.js';
import type { SourceFile } from '../../formats/index.js';
import { raise } from '../../sql/index.js';
import { baseName, displayLocation, Folder, parentLocation } from '../../store/index.js';
import { pathOfLocation, pathOfUri, sparkFiles } from '../files.js';
import { type Cluster, inlineRows } from '../job/cluster.js';
import { SEQUENCE } from '../job/numbering.js';

/** A position is a file's number times this, plus a row's number in the file. */
export const ROWS = 2n ** 40n;
/** A piece is a file's number times this, plus a block's number in the file. */
export const BLOCKS = 2n ** 20n;

/** A file of a source. */
export interface ScannedFile extends SourceFile {
  /** Its position among the source's files. */
  readonly number: number;
  /** The number of rows at its top that are not data. */
  readonly skip: number;
}

interface Block {
  readonly uri: string;
  readonly block: bigint;
  readonly first: bigint;
  readonly n: bigint;
  readonly marked: bigint;
}

/**
 * Gives each row its place in its file, although Spark reads blocks in any order. A first pass counts the
 * rows of each block; Spark cuts the blocks alike in every pass, however often a task is retried.
 */
export async function scanFiles(
  cluster: Cluster,
  files: readonly ScannedFile[],
  from: string,
  mark = 'false',
) {
  const step = { stage: 'scan', subject: displayLocation(files[0].location) };
  const counted = await cluster.ask<Block>(
    step,
    `SELECT uri, block, min(seen) AS first, count(*) AS n, count_if(marked) AS marked FROM (${placed(`${mark} AS marked`, from)}) GROUP BY uri, block`,
  );
  const byPath = new Map(
    files.map((file) => [pathOfLocation(file.location), { ...file, rows: 0n, blocks: 0n }]),
  );
  const blocks = counted
    .sort((one, other) => Number(one.block - other.block))
    .map(({ uri, block, first, n }) => {
      const file = byPath.get(pathOfUri(uri));
      if (!file) throw new GraphArError('IO', 'Spark read a file that was not asked for', { file: uri });
      const [number, before] = [BigInt(file.number), file.rows];
      file.rows += n;
      const [shift, start] = [number * ROWS + before - first, number * ROWS + BigInt(file.skip)];
      return { uri, block, first, n, shift, start, piece: number * BLOCKS + file.blocks++ };
    });
  const schema = 'uri STRING, block BIGINT, first BIGINT, n BIGINT, shift BIGINT, start BIGINT, piece BIGINT';

  /** A query for `piece`, `position`, and these expressions of the files' columns, by their names. */
  const select = (values: Readonly<Record<string, string>>) => {
    const named = Object.entries(values).map(([name, value]) => `${value} AS ${name}`);
    const position = `CASE WHEN seen - first BETWEEN 0 AND n - 1 THEN seen + shift ELSE ${raise('an input file changed while it was read', 'spark')} END`;
    const joined = `SELECT /*+ BROADCAST(blocks) */ *, ${position} AS position FROM (${placed(named.join(', ') || '0', from)}) LEFT JOIN (${inlineRows(schema, blocks)}) AS blocks USING (uri, block)`;
    return `SELECT ${['piece', 'position', ...Object.keys(values)].join(', ')} FROM (${joined}) WHERE (position < start) IS NOT TRUE`;
  };
  return {
    select,
    rows: counted.reduce((sum, { n }) => sum + Number(n), 0),
    /** Whether any row meets the condition `mark`. */
    isMarked: counted.some(({ marked }) => marked > 0n),
    /** The paths of the files in which Spark found rows. */
    found: new Set(counted.map(({ uri }) => pathOfUri(uri))),
  };
}

/** The file that a position is in, and the row there, from 0. */
export function rowAt(files: readonly SourceFile[], position: bigint): { file: string; row: number } {
  return { file: displayLocation(files[Number(position / ROWS)].location), row: Number(position % ROWS) };
}

/** The SQL name of these files, to stand after `text.` or `parquet.` in a FROM clause. */
export function filesName(files: readonly SourceFile[]): string {
  let folder = parentLocation(files[0].location);
  const prefix = () => folder.replace(/\/?$/, '/');
  for (const { location } of files) {
    const refuse = (reason: string) =>
      new GraphArError('UNSUPPORTED', reason, { file: displayLocation(location) });
    if (/^[._]/.test(baseName(location)))
      throw refuse('Spark passes over a file whose name begins with . or _; rename it');
    while (!location.startsWith(prefix()) && parentLocation(folder) !== folder)
      folder = parentLocation(folder);
    if (!location.startsWith(prefix()))
      throw refuse('on Spark, the parts of a table must be in one bucket or file system');
  }
  return sparkFiles(
    new Folder(folder),
    files.map(({ location }) => location.slice(prefix().length)),
  );
}

export function unseen(file: string): GraphArError {
  const reason =
    'the cluster does not see this file as it is here; put it on S3, or in a folder that every machine has at this path';
  return new GraphArError('UNSUPPORTED', reason, { file: displayLocation(file) });
}

function placed(values: string, from: string): string {
  return `SELECT _metadata.file_path AS uri, _metadata.file_block_start AS block, ${SEQUENCE} AS seen, ${values} FROM ${from}`;
}
