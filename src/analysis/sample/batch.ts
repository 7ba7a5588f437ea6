// The samples of one batch of roots: a breadth-first search from each, all of them a hop at a time.
import {
  type Batch,
  batchOf,
  type Column,
  concatBatches,
  getInt32s,
  int32Column,
  int64Column,
  nullBatch,
  sortOrder,
  takeBatch,
  widen,
  zipBatches,
} from '../../column/index.js';
import { DST_INDEX, edgeName, SRC_INDEX, VERTEX_INDEX } from '../../info/index.js';
import { takeVertices } from '../../reader/query/index.js';
import { pick } from '../ids.js';
import { type DrawnEdges, drawEdges, drawLinks } from './draw.js';
import { COLUMNS, type SamplePlan } from './plan.js';
import { type ReachedRows, ReachedVertices } from './reached.js';

/** In every table the rows of a root lie together, and the roots are in their order. */
export interface SampleRows {
  readonly roots: Int32Array;
  readonly vertices: ReadonlyMap<string, Batch>;
  readonly edges: ReadonlyMap<string, Batch>;
  readonly links?: Batch;
}

type PlacedEnds = Pick<ReachedRows, 'ids' | 'positions'>;

export async function sampleBatch(plan: SamplePlan, roots: Int32Array): Promise<SampleRows> {
  const reached = new Map([...plan.vertices.keys()].map((type) => [type, new ReachedVertices(roots.length)]));
  const reachedOf = (type: string) => reached.get(type) as ReachedVertices;
  const rootOwners = roots.map((_, owner) => owner);
  reachedOf(plan.rootType).add(rootOwners, roots, 0);
  const links = await addLinks(plan, roots, reachedOf);

  const drawnRows = new Map([...plan.edges.keys()].map((name) => [name, [] as Batch[]]));
  for (const [before, fanOut] of plan.options.fanOut.entries()) {
    const frontiers = new Map([...reached].map(([type, each]) => [type, each.takeFrontier()]));
    for (const pool of plan.pools) {
      const [frontier, name] = [frontiers.get(pool.from), edgeName(pool.directions[0].edge)];
      if (!frontier?.ids.length) continue;
      const properties = plan.edges.get(name)?.properties ?? [];
      for (const drawn of await drawEdges(pool, roots, frontier, fanOut, properties)) {
        if (drawn.rows.length > 0)
          drawnRows.get(name)?.push(drawnEdgeRows(drawn, frontier, reachedOf(drawn.followed.to), before + 1));
      }
    }
  }

  const [vertices, edges] = [new Map<string, Batch>(), new Map<string, Batch>()];
  for (const [type, { properties }] of plan.vertices) {
    const { owners, hops, ids } = reachedOf(type).rows();
    const columns = { [COLUMNS.root]: owners, [COLUMNS.hop]: hops, [VERTEX_INDEX]: ids };
    const rows = byRoot(batchOfNumbers(columns));
    const [stored, { signal }] = [plan.graph.vertices(type), plan.options];
    const values = await takeVertices(stored, getInt32s(rows, VERTEX_INDEX), properties, signal);
    vertices.set(type, zipBatches([withIds(rows, roots), values]));
  }
  for (const [name, { fields }] of plan.edges) {
    const found = drawnRows.get(name) ?? [];
    edges.set(name, found.length > 0 ? withIds(byRoot(concatBatches(found)), roots) : nullBatch(fields, 0));
  }
  return { roots, vertices, edges, links: links && withIds(links, roots) };
}

/** The other ends of the links join the roots at hop 0. */
async function addLinks(
  { graph, link, options }: SamplePlan,
  roots: Int32Array,
  reachedOf: (type: string) => ReachedVertices,
): Promise<Batch | undefined> {
  if (!link || !options.links) return undefined;
  const { to } = link.directions[0];
  const count = await graph.vertices(to).count();
  const { owners, ids, isPositive } = await drawLinks(link, roots, count, options.links);
  const src = { ids: pick(roots, owners), positions: new Int32Array(owners.length) };
  const dst = { ids, positions: reachedOf(to).add(owners, ids, 0) };
  return batchOfNumbers({ [COLUMNS.root]: owners, ...pairColumns(src, dst), [COLUMNS.positive]: isPositive });
}

function drawnEdgeRows(
  { followed, rows, neighbors, properties }: DrawnEdges,
  frontier: ReachedRows,
  reached: ReachedVertices,
  hop: number,
): Batch {
  const owners = pick(frontier.owners, rows);
  const near = { ids: pick(frontier.ids, rows), positions: pick(frontier.positions, rows) };
  const far = { ids: neighbors, positions: reached.add(owners, neighbors, hop) };
  const own = batchOfNumbers({
    [COLUMNS.root]: owners,
    [COLUMNS.hop]: new Int32Array(rows.length).fill(hop),
    ...(followed.isReversed ? pairColumns(far, near) : pairColumns(near, far)),
    [COLUMNS.reversed]: new Uint8Array(rows.length).fill(Number(followed.isReversed)),
  });
  return zipBatches([own, properties]);
}

function pairColumns(src: PlacedEnds, dst: PlacedEnds): Record<string, Int32Array> {
  return {
    [SRC_INDEX]: src.ids,
    [DST_INDEX]: dst.ids,
    [COLUMNS.srcPosition]: src.positions,
    [COLUMNS.dstPosition]: dst.positions,
  };
}

function batchOfNumbers(columns: Record<string, Int32Array | Uint8Array>): Batch {
  const columnOf = (values: Int32Array | Uint8Array): Column =>
    values instanceof Int32Array ? int32Column(values) : { kind: 'bool', length: values.length, values };
  return batchOf(
    columns[COLUMNS.root].length,
    Object.entries(columns).map(([name, values]) => [name, columnOf(values)]),
  );
}

/** Sorts the rows by root. The rows of one root keep their order. */
function byRoot(batch: Batch): Batch {
  const order = sortOrder(getInt32s(batch, COLUMNS.root), new Int32Array(batch.length));
  return order ? takeBatch(batch, order) : batch;
}

/** Replaces each root's index in the batch with its id, and widens all ids to int64, as the readers give them. */
function withIds(batch: Batch, roots: Int32Array): Batch {
  const columns = new Map(batch.columns);
  for (const name of [VERTEX_INDEX, SRC_INDEX, DST_INDEX]) {
    if (columns.has(name)) columns.set(name, int64Column(widen(getInt32s(batch, name))));
  }
  columns.set(COLUMNS.root, int64Column(widen(pick(roots, getInt32s(batch, COLUMNS.root)))));
  return { length: batch.length, columns };
}
