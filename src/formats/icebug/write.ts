// Version 1 of icebug-disk. A vertex's id is its row in `nodes_NAME`. The edges of vertex `v` are the rows of
// `indices_NAME` from `ptr[v]` up to `ptr[v + 1]`, and `ptr` is the one column of `indptr_NAME`.
import {
  type Batch,
  batchOf,
  getColumn,
  type Int32Column,
  int32Bounds,
  int64Column,
  PIECE_ROWS,
  toInt64,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { DST_INDEX } from '../../info/index.js';
import type {
  CompressionOption,
  KeyedEdges,
  OutgoingEdges,
  OutputFile,
  PlanOutput,
} from '../shared/output.js';
import { parquetBlocks } from '../shared/parquet-blocks.js';
import { type IcebugColumn, icebugSchema, schemaText } from './schema.js';

const TARGET: IcebugColumn = { from: DST_INDEX, name: 'target', type: 'int64', nullable: false };
const PTR: IcebugColumn = { from: 'ptr', name: 'ptr', type: 'int64', nullable: false };
const METADATA = { icebug_disk_version: 'v1' };

export const planIcebug: PlanOutput<CompressionOption> = async (graph, { compression }, context) => {
  const schema = icebugSchema(graph, context);
  const options = { compression, metadata: METADATA };
  const file = (
    stem: string,
    fields: readonly IcebugColumn[],
    rows: () => AsyncIterable<Batch>,
  ): OutputFile => ({
    path: `${stem}.parquet`,
    bytes: () => parquetBlocks(context, stem, inColumns(rows(), fields), { fields, options }),
  });
  const files = [
    ...schema.nodes.map(({ name, columns, table }) => file(`nodes_${name}`, columns, table.rows)),
    ...schema.rels.flatMap(({ name, columns, table }) => [
      file(`indices_${name}`, [TARGET, ...columns], () => edgesBySource(table)),
      file(`indptr_${name}`, [PTR], () => pointers(table)),
    ]),
  ];
  const guide = {
    name: 'schema.cypher',
    text: (_: unknown, location: string) => schemaText(schema, location),
  };
  return { extension: 'parquet', tables: [], files, guide };
};

async function* inColumns(
  batches: AsyncIterable<Batch>,
  columns: readonly IcebugColumn[],
): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    const typed = columns.map(
      ({ from, name, type }) => [name, castColumn(getColumn(batch, from), type)] as const,
    );
    yield batchOf(batch.length, typed);
  }
}

/** The edges of all sources, some sources at a time. */
async function* outgoing(table: KeyedEdges): AsyncGenerator<OutgoingEdges> {
  const count = table.src.vertices?.count ?? 0;
  for (let first = 0; first < count; first += PIECE_ROWS)
    yield table.startingAt(new Int32Array(Math.min(PIECE_ROWS, count - first)).map((_, at) => first + at));
}

async function* edgesBySource(table: KeyedEdges): AsyncGenerator<Batch> {
  const isOrdered = table.info.containAdjList('ordered_by_source');
  const count = table.dst.vertices?.count ?? 0;
  for await (const batch of isOrdered ? table.idRows(table.properties) : lookedUpEdges(table)) {
    // Ladybug would follow an id without checking it.
    const { values } = castColumn(getColumn(batch, DST_INDEX), 'int32') as Int32Column;
    const stray = int32Bounds(values, 0, values.length).find((id) => id < 0 || id >= count);
    if (values.length === 0 || stray === undefined) yield batch;
    else {
      const place = { file: table.subject, column: DST_INDEX, value: String(stray) };
      throw new GraphArError('CORRUPT', 'no vertex has this id; `graphar check` names the chunk', place);
    }
  }
}

async function* lookedUpEdges(table: KeyedEdges): AsyncGenerator<Batch> {
  for await (const { degrees, read } of outgoing(table)) {
    for (let start = 0, end = 0; start < degrees.length; start = end) {
      let count = 0;
      while (end < degrees.length && count < PIECE_ROWS) count += degrees[end++];
      if (count > 0) yield read(start, end);
    }
  }
}

async function* pointers(table: KeyedEdges): AsyncGenerator<Batch> {
  const rowsOf = (values: Float64Array) => batchOf(values.length, [[PTR.from, int64Column(toInt64(values))]]);
  let total = 0;
  yield rowsOf(Float64Array.of(total));
  for await (const { degrees } of outgoing(table)) {
    const ends = new Float64Array(degrees.length);
    for (let at = 0; at < ends.length; at++) {
      total += degrees[at];
      ends[at] = total;
    }
    yield rowsOf(ends);
  }
}
