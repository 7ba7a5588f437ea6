import { type Batch, concatInt32s, firstWhere } from '../../column/index.js';
import { distinct, pick } from '../ids.js';
import type { FollowedEdges } from './followed-edges.js';
import type { LinkOptions } from './options.js';
import type { EdgePool } from './plan.js';
import { checkSampleRows, type ReachedRows } from './reached.js';

/** The edges drawn in one direction. */
export interface DrawnEdges {
  readonly followed: FollowedEdges;
  /** Each edge's vertex, as its row in the frontier. */
  readonly rows: Int32Array;
  readonly neighbors: Int32Array;
  readonly properties: Batch;
}

/** Draws up to `fanOut` edges at each vertex of the frontier, without replacement, and reads only those. */
export async function drawEdges(
  { directions, random }: EdgePool,
  roots: Int32Array,
  frontier: ReachedRows,
  fanOut: number,
  properties: readonly string[],
): Promise<DrawnEdges[]> {
  const ids = distinct(frontier.ids);
  const slots = frontier.ids.map((id) => firstWhere(0, ids.length, (at) => ids[at] >= id));
  const found = await Promise.all(directions.map((followed) => followed.find(ids)));
  const [{ degrees: leading }, second] = found;
  const degrees = second ? leading.map((degree, slot) => degree + second.degrees[slot]) : leading;

  const total = checkSampleRows(slots.reduce((sum, slot) => sum + Math.min(fanOut, degrees[slot]), 0));
  const ranks = new Int32Array(Math.min(fanOut, total));
  const sides = directions.map(() => ({
    rows: new Int32Array(total),
    ranks: new Int32Array(total),
    length: 0,
  }));
  for (let row = 0; row < slots.length; row++) {
    const slot = slots[row];
    const count = Math.min(fanOut, degrees[slot]);
    random.restart(roots[frontier.owners[row]], ids[slot]);
    random.choose(count, degrees[slot], ranks, 0);
    for (let at = 0; at < count; at++) {
      const isLeading = ranks[at] < leading[slot];
      const side = sides[isLeading ? 0 : 1];
      side.rows[side.length] = row;
      side.ranks[side.length++] = isLeading ? ranks[at] : ranks[at] - leading[slot];
    }
  }

  const read = async (followed: FollowedEdges, at: number) => {
    const rows = sides[at].rows.subarray(0, sides[at].length);
    const picks = { owners: pick(slots, rows), ranks: sides[at].ranks.subarray(0, rows.length) };
    await followed.toStoredRanks(found[at], picks);
    const neighbors = await followed.neighbors(found[at], picks);
    return { followed, rows, neighbors, properties: await found[at].read(properties, picks) };
  };
  return Promise.all(directions.map(read));
}

/**
 * Draws for each root among its neighbours, then among the rest of the `count` vertices, and never the root itself.
 * An owner is a root, as its index in the batch.
 */
export async function drawLinks(
  { directions, random }: EdgePool,
  roots: Int32Array,
  count: number,
  { positives = 1, negatives = 1 }: LinkOptions,
): Promise<{ owners: Int32Array; ids: Int32Array; isPositive: Uint8Array }> {
  const lists = await Promise.all(
    directions.map(async (followed) => {
      const found = await followed.find(roots);
      return { degrees: found.degrees, neighbors: await followed.neighbors(found), at: 0 };
    }),
  );
  const edges = lists.reduce((sum, { neighbors }) => sum + neighbors.length, 0);
  const most = checkSampleRows(
    Math.min(edges, roots.length * positives) + roots.length * Math.min(negatives, count),
  );
  const [owners, ids, isPositive] = [new Int32Array(most), new Int32Array(most), new Uint8Array(most)];
  const hasOneType = directions[0].from === directions[0].to;
  let length = 0;
  for (const [owner, root] of roots.entries()) {
    const own = lists.map((list) => {
      list.at += list.degrees[owner];
      return list.neighbors.subarray(list.at - list.degrees[owner], list.at);
    });
    if (hasOneType) own.push(Int32Array.of(root));
    const excluded = distinct(concatInt32s(own));
    const linked = hasOneType ? excluded.filter((id) => id !== root) : excluded;
    const middle = length + Math.min(positives, linked.length);
    const end = middle + Math.min(negatives, count - excluded.length);

    random.restart(root, 0);
    random.choose(middle - length, linked.length, ids, length);
    for (let at = length; at < middle; at++) ids[at] = linked[ids[at]];
    // A negative is drawn as a rank among the vertices that are not excluded, so no draw has to be repeated.
    random.restart(root, 1);
    random.choose(end - middle, count - excluded.length, ids, middle);
    for (let at = middle, skipped = 0; at < end; at++) {
      while (skipped < excluded.length && excluded[skipped] <= ids[at] + skipped) skipped++;
      ids[at] += skipped;
    }
    isPositive.fill(1, length, middle);
    owners.fill(owner, length, end);
    length = end;
  }
  return {
    owners: owners.subarray(0, length),
    ids: ids.subarray(0, length),
    isPositive: isPositive.subarray(0, length),
  };
}
