// Stores what an algorithm found as a property group, in one commit.
import {
  type Batch,
  batchOf,
  type Column,
  type Field,
  int64Column,
  PIECE_ROWS,
  sequence,
  toInt64,
} from '../column/index.js';
import { GraphArError, quote } from '../errors.js';
import { RESERVED_COLUMNS, VERTEX_INDEX } from '../info/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import { type Context, FLAG, type Rule, type Rules } from '../runtime/index.js';
import type { VertexChange } from '../update/index.js';
import type { VertexRange } from './ends.js';

/** What the calls take that give a value for each vertex. */
export interface ResultOptions {
  /** The name of the result's column. */
  readonly column?: string;
  /** Also stores the column in the archive, as a new property group of each vertex type. */
  readonly save?: boolean;
  /** Lets `save` replace the values of a property that has the column's name. */
  readonly overwrite?: boolean;
}

/** A value for each vertex of one type. */
export interface VertexResult {
  readonly range: VertexRange;
  readonly field: Field & { readonly type: 'int64' | 'double' };
  /** The values of the range's vertices start at its `first`. */
  readonly values: Int32Array | Float64Array;
}

const COLUMN: Rule = [
  "a name, and not one of GraphAr's own",
  (name) => typeof name === 'string' && name !== '' && !RESERVED_COLUMNS.includes(name),
];
export const RESULT_RULES: Rules<ResultOptions> = { column: COLUMN, save: FLAG, overwrite: FLAG };

/** The rows from `start` up to `end` of some results for one vertex type, with their ids. */
export function resultRows(results: readonly VertexResult[], start: number, end: number): Batch {
  const columns = results.map(({ range, field, values }): [string, Column] => {
    const some = values.subarray(range.first + start, range.first + end);
    if (field.type === 'int64') return [field.name, int64Column(toInt64(some))];
    return [field.name, { kind: 'double', length: some.length, values: new Float64Array(some) }];
  });
  return batchOf(end - start, [[VERTEX_INDEX, int64Column(sequence(start, end - start))], ...columns]);
}

/** Refuses, before any work is done, results that could not be saved. */
export async function checkSavable(
  graph: StoredGraph,
  results: readonly Omit<VertexResult, 'values'>[],
  { overwrite }: ResultOptions,
): Promise<void> {
  await checkIsNewest(graph);
  for (const [at, { range, field }] of results.entries()) {
    const { info } = graph.vertices(range.type);
    const place = { file: info.title, column: field.name };
    if (results.slice(0, at).some((one) => one.range.type === range.type && one.field.name === field.name)) {
      const reason = 'several edge types would each save this property; choose one with --edge';
      throw new GraphArError('INVALID_ARGUMENT', reason, place);
    }
    if (!info.containProperty(field.name)) continue;
    const type = info.getPropertyType(field.name);
    const canReplace = type === field.type && !info.isPrimaryKey(field.name);
    if (overwrite && canReplace) continue;
    const advice = `name another with column (--column)${canReplace ? ', or replace it with overwrite (--overwrite)' : ''}`;
    throw new GraphArError(
      'ALREADY_EXISTS',
      `the type has this property, of type ${quote(type)}; ${advice}`,
      place,
    );
  }
}

export async function saveResults(
  context: Context,
  graph: StoredGraph,
  results: readonly VertexResult[],
): Promise<void> {
  // Most calls save nothing, and need not load the writer.
  const { updateTables } = await import('../update/index.js');
  const types = new Set(results.map(({ range }) => range.type));
  const changes = [...types].map((type) => changeOf(results.filter(({ range }) => range.type === type)));
  await updateTables(context, graph.info, { signal: context.signal }, async () => {
    // The results go by id, and a write since they were computed may have moved ids.
    await checkIsNewest(graph);
    return changes;
  });
}

async function checkIsNewest({ files }: StoredGraph): Promise<void> {
  if (!(await files.isSuperseded())) return;
  const reason =
    'results are saved only into the newest version, and the one that was read is not, or no longer';
  throw new GraphArError('UNSUPPORTED', reason, { file: files.display('') });
}

function changeOf(results: readonly VertexResult[]): VertexChange {
  const { type, count } = results[0].range;
  const fields = results.map(({ field }) => field);
  async function* pieces() {
    for (let start = 0; start < count; start += PIECE_ROWS)
      yield resultRows(results, start, Math.min(count, start + PIECE_ROWS));
  }
  const table = {
    fields,
    has: (name: string) => name === VERTEX_INDEX || fields.some((field) => field.name === name),
    source: () => ({ rows: count, pieces }),
    findLabels: async () => [],
  };
  return { kind: 'upsert', type, table };
}
