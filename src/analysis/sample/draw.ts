import { type Batch, firstWhere } from '../../column/index.js';
import { distinct, pick } from '../ids.js';
import type { FollowedEdges } from './followed-edges.js';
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
