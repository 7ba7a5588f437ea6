import type { Int32Column } from '../../column/index.js';
import { type Batch, getColumn } from '../../column/index.js';
import { castBatch } from '../../convert/index.js';
import { locate } from '../../errors.js';
import type { Exporter } from '../../export/formats.js';
import { DST_INDEX } from '../../info/index.js';
import type { FoundEdges } from '../../reader/query/index.js';
import { lookUpEdges } from '../../reader/query/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { warn } from '../../runtime/index.js';
import { type Links, type Nodes, nodeId, numberedGraph } from '../learning/numbered-graph.js';
import { linesOf, unfit, writeLines } from '../learning/write-lines.js';
import { type Members, planMembers } from './members.js';

interface Outgoing extends Links {
  readonly members: Members;
}

/** How many nodes and edges, together, are turned into text at a time. */
const WINDOW = 2 ** 14;

/** `graph.json`: a line for each vertex, with the edges that start at it. */
export const exportDeepGnn: Exporter = async (graph, out, options) => {
  const { stored, nodes, links, firstNodeIds } = await numberedGraph(graph, options);
  const said = new Set<string>();
  const warnOnce = (message: string) => {
    if (!said.has(message)) warn(options, message);
    said.add(message);
  };
  const nodeMembers = planMembers(
    nodes.map(({ table, fields }) => ({ subject: table.subject, fields })),
    { type: 'node_type', weight: 'node_weight' },
    warnOnce,
  );
  const edgeMembers = planMembers(
    graph.edges.map(({ subject, properties }) => ({ subject, fields: properties })),
    { type: 'edge_type', weight: 'weight' },
    warnOnce,
  );
  const edges = links.map((one, at) => ({ ...one, members: edgeMembers[at] }));
  const table = {
    name: 'graph',
    count: nodes.reduce((sum, { ids }) => sum + ids.length, 0),
    async *rows() {
      for (const [at, one] of nodes.entries()) {
        const outgoing = edges.filter(({ src }) => src === one);
        yield* nodeLines(stored, one, nodeMembers[at], outgoing, options.signal);
      }
    },
  };
  const legend = {
    firstNodeIds,
    vertices: nodeMembers.map(({ legend }) => legend),
    edges: edgeMembers.map(({ legend }) => legend),
  };
  return writeLines(out, { extension: 'json', tables: [table], legend }, options);
};

async function* nodeLines(
  stored: StoredGraph,
  { table, ids }: Nodes,
  members: Members,
  outgoing: readonly Outgoing[],
  signal?: AbortSignal,
): AsyncGenerator<Batch> {
  let first = 0;
  for await (const batch of table.rows()) {
    const vertices = Int32Array.from({ length: batch.length }, (_, row) => first + row);
    const found: FoundEdges[] = [];
    for (const { table } of outgoing)
      found.push(await lookUpEdges(stored.edges(table.info), vertices, 'out', signal));
    for (const [start, end] of windows(batch.length, found)) {
      const sources = ids.subarray(first + start, first + end);
      const edges = Array.from(sources, (): string[] => []);
      for (const [at, one] of outgoing.entries()) await addEdges(edges, one, found[at], start, sources);
      yield linesOf({ subject: table.subject, first: first + start, count: end - start }, (row) => {
        const json = members.jsonAt(batch, start + row);
        if (json !== undefined) return `{"node_id":${sources[row]},${json},"edge":[${edges[row]}]}`;
        if (edges[row].length > 0) throw unfit('it is null, but a node with edges needs a type', 'node_type');
      });
    }
    first += batch.length;
  }
}

function* windows(count: number, found: readonly FoundEdges[]): Generator<[start: number, end: number]> {
  for (let [start, row, size] = [0, 0, 0]; row < count; row++) {
    size += found.reduce((sum, { degrees }) => sum + degrees[row], 1);
    if (size < WINDOW && row + 1 < count) continue;
    yield [start, row + 1];
    [start, size] = [row + 1, 0];
  }
}

/** Adds to `lists` the JSON of the edges of the nodes `sources`, which are those of `found` from `start` on. */
async function addEdges(
  lists: string[][],
  { table, dst, members }: Outgoing,
  found: FoundEdges,
  start: number,
  sources: BigInt64Array,
): Promise<void> {
  const degrees = found.degrees.subarray(start, start + sources.length);
  const count = degrees.reduce((sum, degree) => sum + degree, 0);
  if (count === 0) return;
  const [owners, ranks] = [new Int32Array(count), new Int32Array(count)];
  for (let row = 0, edge = 0; row < degrees.length; row++) {
    for (let rank = 0; rank < degrees[row]; rank++, edge++) {
      owners[edge] = start + row;
      ranks[edge] = rank;
    }
  }
  const read = await found.read([DST_INDEX, ...table.properties.map(({ name }) => name)], { owners, ranks });
  const [targets, batch] = [
    (getColumn(read, DST_INDEX) as Int32Column).values,
    castBatch(read, table.properties),
  ];
  for (let edge = 0; edge < count; edge++) {
    const row = owners[edge] - start;
    const [source, target] = [sources[row], nodeId(dst, targets[edge])];
    try {
      const json = members.jsonAt(batch, edge);
      if (json === undefined) throw unfit('it is null, but an edge needs a type', 'edge_type');
      lists[row].push(`{"src_id":${source},"dst_id":${target},${json}}`);
    } catch (error) {
      throw locate(error, { file: `${table.subject} from node ${source} to ${target}` });
    }
  }
}
