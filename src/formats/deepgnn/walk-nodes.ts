// DeepGNN keeps a node together with the edges that start at it, so both of its formats are written in this order.
import { type Batch, getInt32s, sliceBatch } from '../../column/index.js';
import { locate } from '../../errors.js';
import { DST_INDEX } from '../../info/index.js';
import { nodeId, unfit } from '../shared/learning/output.js';
import type { OutgoingEdges } from '../shared/output.js';
import type { EdgeMembers, NodeMembers } from './members.js';

/** How many nodes and edges, together, are in memory at a time. */
const WINDOW = 2 ** 14;

/** Consecutive vertices of one type, with their edges. */
export interface NodeWindow {
  /** The id of the first vertex. */
  readonly first: number;
  readonly batch: Batch;
  readonly nodeIds: BigInt64Array;
  readonly edges: readonly (readonly OutEdge[])[];
}

export interface OutEdge {
  readonly link: EdgeMembers;
  readonly batch: Batch;
  readonly row: number;
  readonly source: bigint;
  readonly target: bigint;
}

export async function* nodeWindows({ table, ids, outgoing }: NodeMembers): AsyncGenerator<NodeWindow> {
  let first = 0;
  for await (const batch of table.rows()) {
    const vertices = Int32Array.from({ length: batch.length }, (_, row) => first + row);
    const found: OutgoingEdges[] = [];
    for (const { table } of outgoing) found.push(await table.startingAt(vertices));
    for (const [start, end] of ranges(batch.length, found)) {
      const nodeIds = ids.subarray(first + start, first + end);
      const edges = Array.from(nodeIds, (): OutEdge[] => []);
      for (const [at, link] of outgoing.entries()) await addEdges(edges, link, found[at], start, nodeIds);
      yield { first: first + start, batch: sliceBatch(batch, start, end), nodeIds, edges };
    }
    first += batch.length;
  }
}

/** The type of one of a window's nodes. It has none if only edges name it. */
export function nodeTypeAt({ members }: NodeMembers, { batch, edges }: NodeWindow, row: number) {
  const type = members.typeAt(batch, row);
  if (type === undefined && edges[row].length > 0)
    throw unfit('it is null, but a node with edges needs a type', 'node_type');
  return type;
}

/** Gives `use` the edge's type. Its errors get the edge as their place. */
export function withEdge<Result>(edge: OutEdge, use: (type: number | bigint) => Result): Result {
  const { link, batch, row, source, target } = edge;
  try {
    const type = link.members.typeAt(batch, row);
    if (type === undefined) throw unfit('it is null, but an edge needs a type', 'edge_type');
    return use(type);
  } catch (error) {
    throw locate(error, { file: `${link.table.subject} from node ${source} to ${target}` });
  }
}

/** Ranges of nodes that, with their edges, come to about `WINDOW` items each. */
function* ranges(count: number, found: readonly OutgoingEdges[]): Generator<[start: number, end: number]> {
  for (let [start, row, size] = [0, 0, 0]; row < count; row++) {
    size += found.reduce((sum, { degrees }) => sum + degrees[row], 1);
    if (size < WINDOW && row + 1 < count) continue;
    yield [start, row + 1];
    [start, size] = [row + 1, 0];
  }
}

/** Adds each node's edges to its list. `sources` are the nodes' ids, and `start` is the first one's place in `found`. */
async function addEdges(
  lists: OutEdge[][],
  link: EdgeMembers,
  found: OutgoingEdges,
  start: number,
  sources: BigInt64Array,
): Promise<void> {
  const batch = await found.read(start, start + sources.length);
  if (batch.length === 0) return;
  const targets = getInt32s(batch, DST_INDEX);
  let row = 0;
  for (const [node, source] of sources.entries()) {
    for (const end = row + found.degrees[start + node]; row < end; row++)
      lists[node].push({ link, batch, row, source, target: nodeId(link.dst, targets[row]) });
  }
}
