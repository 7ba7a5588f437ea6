import { concatColumns, type Int32Column, int32Column } from '../../column/index.js';
import { distinct } from '../ids.js';
import type { LinkOptions } from './options.js';
import type { EdgePool } from './plan.js';
import { checkSampleRows } from './reached.js';

/** Pairs of a root, as its index in the batch, and another vertex. */
export interface LinkPairs {
  readonly owners: Int32Array;
  readonly ids: Int32Array;
  readonly isPositive: Uint8Array;
}

/** Draws for each root among its neighbours, then among the rest of the `count` vertices; never the root itself. */
export async function drawLinks(
  { directions, random }: EdgePool,
  roots: Int32Array,
  count: number,
  { positives = 1, negatives = 1 }: LinkOptions,
): Promise<LinkPairs> {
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
    const excluded = distinct((concatColumns(own.map((ids) => int32Column(ids))) as Int32Column).values);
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
