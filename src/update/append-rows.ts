import { type Field, nullBatch, ownedBy, type Piece, type SourceBatch, weightOf } from '../column/index.js';
import { GraphArError } from '../errors.js';
import {
  DST_INDEX,
  type EdgeInfo,
  edgeChunkSets,
  fieldsOf,
  isSameEdge,
  SRC_INDEX,
  type TypeInfo,
} from '../info/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import { defer, defineTask, force, mapAll } from '../runtime/index.js';
import {
  type EdgeInput,
  type ListPlan,
  type NamedTable,
  type VertexInput,
  type WriteJob,
  type WriteReport,
  writeTables,
} from '../writer/index.js';
import { existingList, existingVertices } from './existing.js';
import type { AppendPlan } from './plan.js';

/** Stages the new vertices and edges, and what they change in the lists of every edge type. */
export async function stageNewRows(
  job: WriteJob,
  stored: StoredGraph,
  { graph, rows }: AppendPlan,
): Promise<WriteReport> {
  const involved = new Set([...rows.vertices.map(({ type }) => type), ...rows.edges.flatMap(typesAtEnds)]);
  const vertices: VertexInput[] = [];
  for (const info of graph.vertices.filter(({ type }) => involved.has(type))) {
    const old = stored.findVertices(info.type);
    const data = rows.vertices.find(({ type }) => type === info.type);
    const input = data
      ? rows.vertexInput(job, info, { ...data, table: withAbsentAsNull(data.table, info) })
      : { info };
    vertices.push({ ...input, existing: old && (await existingVertices(old)) });
  }

  const edges: EdgeInput[] = [];
  for (const info of graph.edges.filter((edge) => typesAtEnds(edge).some((type) => involved.has(type)))) {
    const data = rows.edges.find((one) => isSameEdge(one, info));
    const lists = await planLists(stored, info);
    if (data)
      edges.push({
        ...rows.edgeInput(job, graph, { ...data, table: withAbsentAsNull(data.table, info) }),
        lists,
      });
    else if (lists.every(({ existing }) => existing))
      edges.push({ info, src: { column: SRC_INDEX }, dst: { column: DST_INDEX }, lists });
  }
  const report = await writeTables(job, { vertices, edges });
  await job.flush();
  for (const { info, lists = [] } of edges) for (const list of lists) await completeCounts(job, info, list);
  return report;
}

function typesAtEnds({ srcType, dstType }: { srcType: string; dstType: string }): string[] {
  return [srcType, dstType];
}

function planLists(stored: StoredGraph, info: EdgeInfo): Promise<ListPlan[]> {
  const old = stored.info.edges.find((edge) => isSameEdge(edge, info));
  return mapAll(info.adjLists, async ({ type }) => ({
    type,
    chunkSets: edgeChunkSets(info, type),
    existing: old && (await existingList(stored.list(old, type))),
  }));
}

/** Early archives have no edge count files. An append writes some, so it must write the others too. */
async function completeCounts(job: WriteJob, info: EdgeInfo, { type, existing }: ListPlan): Promise<void> {
  if (!existing?.edgeCounts.length || (await job.stage.base.stat(info.getEdgesNumFilePath(0, type)))) return;
  for (const [part, edges] of existing.edgeCounts.entries())
    await job.putCount(info.getEdgesNumFilePath(part, type), edges);
}

const addNulls = defineTask('addNulls', async ({ piece, fields }: { piece: Piece; fields: Field[] }) => {
  const batch = await force(piece);
  return {
    ...batch,
    columns: new Map([...batch.columns, ...nullBatch(fields, batch.length).columns]),
  } satisfies SourceBatch;
});

/** New rows need not have every property; those that they lack are null. */
function withAbsentAsNull(table: NamedTable, info: TypeInfo): NamedTable {
  const fields = fieldsOf(info).filter(({ name }) => !table.has(name));
  const needed = fields.find(({ nullable }) => nullable === false);
  if (needed && table.fields.length > 0) {
    throw new GraphArError('SCHEMA_MISMATCH', 'the table lacks this property, which is not nullable', {
      file: info.title,
      column: needed.name,
    });
  }
  if (fields.length === 0) return table;
  return {
    fields: table.fields,
    has: (name) => table.has(name),
    findLabels: () => table.findLabels(),
    source(names) {
      const source = table.source(names.filter((name) => !fields.some((field) => field.name === name)));
      async function* pieces(): AsyncGenerator<Piece> {
        for await (const piece of source.pieces())
          yield defer(addNulls, { piece, fields }, weightOf(piece), ownedBy(piece));
      }
      return { pieces, rows: source.rows, fraction: () => source.fraction?.() };
    },
  };
}
