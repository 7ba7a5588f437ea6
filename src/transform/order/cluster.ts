// Orders vertices by the Louvain method: vertices join clusters, clusters join larger ones, and each stays together.
import { throwIfAborted } from '../../errors.js';
import { pauser } from '../../runtime/index.js';
import { type NeighborSample, SLOTS } from './neighbor-sample.js';

const MAX_SWEEPS = 6;
const MAX_LEVELS = 12;
/** A level ends with the first sweep that moves less than this share of its groups. */
const SETTLED = 0.02;

/** What the sample and the ordering take together. */
export const BYTES_PER_VERTEX = 4 * (SLOTS + 10);

/** Vertices in a row, cut into groups. Group `g` is `order[starts[g]]` up to `order[starts[g + 1]]`. */
interface Grouping {
  readonly order: Int32Array;
  readonly starts: Int32Array;
}

/** The vertices in an order that puts neighbours near each other. If the present order does that better, it stays. */
export async function orderByClusters(sample: NeighborSample, signal?: AbortSignal): Promise<Int32Array> {
  const present = new Int32Array(sample.count).map((_, vertex) => vertex);
  const starts = new Int32Array(sample.count + 1).map((_, group) => group);
  // Within a cluster the vertices keep this order, so that those which most edges name lie close together.
  const bins = new Int32Array(sample.count).map((_, vertex) => Math.clz32(sample.degrees[vertex]));
  let grouping: Grouping = { order: merge({ order: present, starts }, bins, 33).order, starts };
  for (let level = 0; level < MAX_LEVELS; level++) {
    const clusters = await findClusters(sample, grouping, signal);
    const merged = merge(grouping, clusters, clusters.length);
    if (merged.starts.length === grouping.starts.length) break;
    grouping = merged;
  }
  return gapBits(sample, grouping.order) < gapBits(sample, present) ? grouping.order : present;
}

/** Gives each group a cluster. A group goes where it has the most links beyond what chance would give it. */
async function findClusters(
  sample: NeighborSample,
  grouping: Grouping,
  signal?: AbortSignal,
): Promise<Int32Array> {
  const [level, pause] = [new Level(sample, grouping), pauser()];
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let moved = 0;
    for (let group = 0; group < level.clusters.length; group++) {
      if (level.move(group)) moved++;
      if (group % 2 ** 14 === 0) await pause().then(() => throwIfAborted(signal));
    }
    if (moved <= SETTLED * level.clusters.length) break;
  }
  return level.clusters;
}

/** Groups on their way into clusters. At first each is a cluster of its own. */
class Level {
  readonly clusters: Int32Array;
  readonly #clusterOfVertex: Int32Array;
  /** How many links of the sample lead into each group, and into each cluster. */
  readonly #groupLinks: Uint32Array;
  readonly #clusterLinks: Uint32Array;
  /** The links from the group that is being moved, by cluster. */
  readonly #tally: Uint32Array;
  #links = 0;

  constructor(
    private readonly sample: NeighborSample,
    private readonly grouping: Grouping,
  ) {
    const groups = grouping.starts.length - 1;
    this.clusters = new Int32Array(groups);
    this.#clusterOfVertex = new Int32Array(sample.count);
    this.#groupLinks = new Uint32Array(groups);
    this.#tally = new Uint32Array(groups);
    for (let group = 0; group < groups; group++) this.#assign(group, group);
    for (let slot = 0; slot < sample.slots.length; slot++) {
      if (sample.slots[slot] < 0) continue;
      this.#groupLinks[this.#clusterOfVertex[sample.slots[slot]]]++;
      this.#links++;
    }
    this.#clusterLinks = this.#groupLinks.slice();
  }

  /** Says whether the group has changed its cluster. */
  move(group: number): boolean {
    const { order, starts } = this.grouping;
    const [{ slots }, tally, own] = [this.sample, this.#tally, this.clusters[group]];
    // The group's links to itself count for no cluster.
    this.#assign(group, -1);
    this.#clusterLinks[own] -= this.#groupLinks[group];
    const candidates = [own];
    let outgoing = 0;
    for (let at = starts[group]; at < starts[group + 1]; at++) {
      for (let slot = SLOTS * order[at], end = slot + SLOTS; slot < end; slot++) {
        if (slots[slot] < 0) continue;
        outgoing++;
        const cluster = this.#clusterOfVertex[slots[slot]];
        if (cluster >= 0 && tally[cluster]++ === 0) candidates.push(cluster);
      }
    }
    const gainIn = (cluster: number) =>
      tally[cluster] - (outgoing * this.#clusterLinks[cluster]) / this.#links;
    const best = candidates.reduce((best, cluster) => (gainIn(cluster) > gainIn(best) ? cluster : best));
    for (const cluster of candidates) tally[cluster] = 0;
    this.#assign(group, best);
    this.#clusterLinks[best] += this.#groupLinks[group];
    return best !== own;
  }

  #assign(group: number, cluster: number): void {
    const { order, starts } = this.grouping;
    this.clusters[group] = cluster;
    for (let at = starts[group]; at < starts[group + 1]; at++) this.#clusterOfVertex[order[at]] = cluster;
  }
}

/** Makes one group of those in each cluster, in the order of the clusters' numbers, which are below `limit`. */
function merge({ order, starts }: Grouping, clusters: Int32Array, limit: number): Grouping {
  const next = new Int32Array(limit + 1);
  for (let group = 0; group < clusters.length; group++)
    next[clusters[group] + 1] += starts[group + 1] - starts[group];
  for (let cluster = 0; cluster < limit; cluster++) next[cluster + 1] += next[cluster];
  const merged = {
    order: new Int32Array(order.length),
    starts: next.filter((start, at) => start !== next[at + 1]),
  };
  for (let group = 0; group < clusters.length; group++)
    for (let at = starts[group]; at < starts[group + 1]; at++)
      merged.order[next[clusters[group]]++] = order[at];
  return merged;
}

/** The bits that it takes to say how far from its vertex each neighbour lies. */
function gapBits({ slots }: NeighborSample, order: Int32Array): number {
  const positions = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) positions[order[at]] = at;
  let bits = 0;
  for (let slot = 0; slot < slots.length; slot++)
    if (slots[slot] >= 0)
      bits += 32 - Math.clz32(Math.abs(positions[slots[slot]] - positions[Math.floor(slot / SLOTS)]));
  return bits;
}
