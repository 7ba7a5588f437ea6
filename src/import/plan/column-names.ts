// What the name of a column suggests. The words for the two ends are in info/named-ends.ts.
import { wordsOfName } from '../../info/index.js';
import type { Heading } from '../sources/header.js';

const ID_WORDS = /^(id|key|node|vertex|index|uuid)$/;
const ROW_NUMBER = /^(unnamed \d+|index|index level \d+|level 0|row( nr| number| id)?)$/;
const EDGE_ID = /^(edge|link|rel|relationship) ?(id|key)$/;
const RELATION = /^(edge type|interaction|predicate|rel|relation|relationship)( id| name| type)?$/;
const EDGE_PROPERTY =
  /^(amount|cost|count|date|distance|label|length|rating|score|since|time|timestamp|type|value|weight|year)$/;

/** The name in lower case, with a space between its words. */
function spelled({ name }: Heading): string {
  return wordsOfName(name).join(' ');
}

/** The words of a name other than those for a key, so `user` for `userId`. */
export function stemOf({ name }: Heading): string[] {
  return wordsOfName(name).filter((word) => !ID_WORDS.test(word));
}

/** Whether it is called something like `id`, `node` or `film_id`. */
export function namesKey({ name }: Heading): boolean {
  return wordsOfName(name).some((word) => ID_WORDS.test(word));
}

/** Whether it is called as pandas and Polars call the numbers of their rows. */
export function namesRowNumber(heading: Heading): boolean {
  return ROW_NUMBER.test(spelled(heading));
}

export function namesRelation(heading: Heading): boolean {
  return RELATION.test(spelled(heading));
}

/** Whether it is called as something that an edge has, and not as something that it joins. */
export function namesEdgeProperty(heading: Heading): boolean {
  return [ROW_NUMBER, EDGE_ID, RELATION, EDGE_PROPERTY].some((pattern) => pattern.test(spelled(heading)));
}

/** Whether two names differ only as `node1` and `node2`, `user_a` and `user_b`, or `u` and `v` do. */
export function areTwins(one: Heading, other: Heading): boolean {
  const [first, second] = [spelled(one), spelled(other)];
  const marks = `${first.slice(-1)}${second.slice(-1)}`;
  const isMadeUp = /^f\d+$/.test(first);
  return !isMadeUp && first.slice(0, -1) === second.slice(0, -1) && ['12', 'ab', 'uv', 'ij'].includes(marks);
}
