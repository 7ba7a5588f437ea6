import type { Batch } from '../../column/index.js';
import { firstWhere } from '../../column/index.js';
import { distinct, pick } from '../ids.js';
import { checkRows, type MemberList } from './members.js';
import type { Step } from './plan.js';
import type { Way } from './way.js';

/** The edges drawn in one direction. */
export interface Drawn {
  readonly way: Way;
  /** Each edge's vertex, as its row in the frontier. */
  readonly rows: Int32Array;
  readonly neighbors: Int32Array;
  readonly properties: Batch;
}

/** Draws up to `fanOut` edges at each vertex of the frontier, without replacement, and reads only those. */
export async function drawEdges(
  { ways, random }: Step,
  roots: Int32Array,
  frontier: MemberList,
  fanOut: number,
  properties: readonly string[],
): Promise<Drawn[]> {
  const ids = distinct(frontier.ids);
  const slots = frontier.ids.map((id) => firstWhere(0, ids.length, (at) => ids[at] >= id));
  const found = await Promise.all(ways.map((way) => way.find(ids)));
  const [{ degrees: leading }, second] = found;
  const degrees = second ? leading.map((degree, slot) => degree + second.degrees[slot]) : leading;

  const total = checkRows(slots.reduce((sum, slot) => sum + Math.min(fanOut, degrees[slot]), 0));
  const ranks = new Int32Array(Math.min(fanOut, total));
  const sides = ways.map(() => ({ rows: new Int32Array(total), ranks: new Int32Array(total), length: 0 }));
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

  const read = async (way: Way, at: number) => {
    const rows = sides[at].rows.subarray(0, sides[at].length);
    const picks = { owners: pick(slots, rows), ranks: sides[at].ranks.subarray(0, rows.length) };
    await way.toStoredRanks(found[at], picks);
    return {
      way,
      rows,
      neighbors: await way.neighbors(found[at], picks),
      properties: await found[at].read(properties, picks),
    };
  };
  return Promise.all(ways.map(read));
}
