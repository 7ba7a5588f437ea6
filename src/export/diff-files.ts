import type { DiffSummary, KeyedChange } from '../diff/index.js';
import { compareGraphs, type DiffOptions } from '../diff/index.js';
import { codecEncoder, type OutputTable, type WrittenTable } from '../formats/index.js';
import { edgeName, type GraphSource } from '../info/index.js';
import { type Context, withContext } from '../runtime/index.js';
import { Folder } from '../store/index.js';
import type { WriteOptions } from '../writer/index.js';
import { writeTableFiles } from './write-files.js';

/** One table that a diff wrote, and how an update must take it. */
export interface DiffTable {
  readonly kind: KeyedChange['kind'];
  /** A vertex type, or an edge type as `SRC:EDGE:DST`. */
  readonly type: string;
  /** The file or the folder of files, relative to the diff's folder. */
  readonly path: string;
  /** The column of a vertex's key. */
  readonly key?: string;
  /** The columns of an edge's ends. */
  readonly endpoints?: readonly string[];
  readonly directed?: boolean;
}

export interface WrittenDiff extends DiffSummary {
  readonly tables: readonly DiffTable[];
}

/** Compares two graphs, and writes the changes as Parquet, which keeps types and tells null from empty text. */
export function writeDiff(
  graph: GraphSource,
  other: GraphSource,
  out: string | URL,
  options: DiffOptions & Pick<WriteOptions, 'overwrite'>,
): Promise<WrittenDiff> {
  return withContext(options, async (context) => {
    const { summary, changes } = await compareGraphs(context, graph, other, options);
    let diff: WrittenDiff = { ...summary, tables: [] };
    const text = (written: readonly WrittenTable[]) => {
      diff = { ...summary, tables: changes.map((change, at) => describeTable(change, written[at])) };
      return `${JSON.stringify(diff, undefined, 2)}\n`;
    };
    const tables = changes.map((change) => outputOf(context, change));
    const plan = { extension: 'parquet', tables, guide: { name: 'diff.json', text } };
    await writeTableFiles(context, new Folder(out, options.store), plan, options);
    return diff;
  });
}

function outputOf(context: Context, change: KeyedChange): OutputTable {
  const { count, fields, rows } = change.table;
  const names = 'type' in change ? [change.type] : [change.srcType, change.edgeType, change.dstType];
  return {
    words: [change.kind, ...names],
    subject: names.join(':'),
    count,
    rows,
    ...codecEncoder(context, 'parquet', fields),
  };
}

function describeTable(change: KeyedChange, { files }: WrittenTable): DiffTable {
  const { kind, table } = change;
  const [path] = files[0].split('/');
  if ('type' in change) return { kind, type: change.type, path, key: change.primaryKey };
  const endpoints = table.fields.slice(0, 2).map(({ name }) => name);
  return { kind, type: edgeName(change), path, endpoints, directed: change.directed };
}
